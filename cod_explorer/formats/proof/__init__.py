"""Why a design is orthogonal, or is not: O^H O worked out term by term, and what a receiver makes of it.

`entry` and `receiver` do the mathematics. `entry_text` and `receiver_text` put it into formulas and sentences,
in a `spelling`. The window shows those, `excerpts` copies them, and `document` writes them all.
"""
