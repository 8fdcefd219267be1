"""Finding and completing designs numerically.

Begin with `sizes`, the search for a design of a given size. It draws `starts`, lowers their `residual` by `lbfgs`
in `batches`, and has `polish` finish the first that comes near zero.

`completion` fills the `gaps` of a design. It solves the `linear` conditions by `elimination`, tries to refute the
`quadratic` ones, and leaves the rest to `gap_search`.
"""
