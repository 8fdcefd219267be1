"""Ways to build designs, and which sizes they reach.

Begin with `canonical`, the blocks of the theorem. `real`, `nonsquare` and `low_delay` build the other `families`.
`existence` answers for a size: `bounds` gives a no, and `plans` a yes, by the steps of `combine` from the
`base_designs`.
"""
