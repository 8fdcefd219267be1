"""How a design performs as a space-time block code.

Begin with `code`, a design with one of the `constellations`. `measure` and `sweep` give its figures of merit, from
`distance`, `complexity`, `information` and `metrics`.

`simulate` gives its error rates. `runs` shares blocks of codewords among threads, and `chain` takes one block
through the `channel`, the `detectors` and the `slicer`. `intervals` and `theory` add the 95% intervals and the
exact rates.
"""
