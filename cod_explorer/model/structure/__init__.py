"""What a design is made of, and whether two are the same.

Begin with `decompose`, which finds the class, U and V of a square design by `verify.ladder`. `reduction`, `extend`
and `group` are the paper's other results.

`compare` takes any two designs: as written by `equivalence`, and then to the digits given by `rounded_pairs`. U
and V come from a `permutation_search`, or else from the linear system of `intertwine`, which `split` uses too.
`faint_parts` tells when a small residual may still hide a part of a design.
"""
