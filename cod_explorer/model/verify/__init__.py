"""Whether a design is orthogonal, the evidence for it, and what would mend it.

Begin with `check`, which gives a `report`.

1. `as_written` judges the numbers as they stand, within `gram_tolerance`. Its evidence is a `permutation_proof`,
   a `unitary_proof` by the `ladder`, the expansion of `gram`, or random `probes`.
2. If that fails, `decimals` explains how the question is asked again to the digits given. `rounding` and
   `rounding_bounds` say what the digits leave open. `witness_search` looks there for an orthogonal design, by
   `least_squares` on the `witness_equations`.
3. `diagnosis` gathers what would mend the design. `repairs` changes one cell, `weights` rescales, and `snap`
   offers exact values. `joint_repairs` changes several cells: from the `gram_sums` it picks `suspect_cells` to
   blank, and `refill_cells` fills them.
"""
