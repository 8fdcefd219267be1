"""What a design is: its numbers, its storage, and the edits that make a new one.

Begin with `design`. Its coefficients are `scalars`, held in a `store` that is `sparse` or `dense`. The order of
the variables decides the class, so an edit that adds or renames one goes through `edits.renamed`, which moves
the coefficients with the names.

The other folders share the `tolerances` and `limits` that decide an answer, the budgets of `work`, `progress`
and cancelling, the checks of `arguments`, the recognising of `roots`, and the `phrases` of sentences.
"""
