"""Finds the matrices on the pages of a PDF: geometry goes in, and LaTeX for the text reader comes out.

`document.PdfDocument` is the way in. It asks `worker`, a process of its own, which alone loads PDFium.

In the worker, `matrices` takes these steps:

1. `page` gives pixels and glyphs, and `brackets` finds pairs of tall brackets in the pixels.
2. `ink` finds what is drawn between them besides the glyphs.
3. `characters` decides which character each glyph or blot is, or that only the user can tell.
4. `formulas` attaches scripts, and makes each bar a root, a fraction, an overline or a minus.
5. `grid` finds the rows and columns, and `surroundings` the factor, the exponent and the equation's number.

`designs` hands the LaTeX that comes back to the text reader.
"""
