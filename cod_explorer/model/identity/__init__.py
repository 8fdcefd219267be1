"""Equivalence up to a change of variables: comparing two designs, identifying one, and its plainest form.

Begin with `compare`, which finds the weakest change that works. The `invariants` give a no, and a search for a
`relabelling` or a `rotation` gives a yes. `identify` and `readable_split` compare with a catalogue.

`simplify` has `plain_form` climb by `ascent`, and `phases` then makes the coefficients real.

Both end in the same way: `fitting` fits U, R and V, `exact_factors` makes them exact, and `transformation` checks
them.
"""
