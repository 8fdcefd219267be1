"""Lists every matrix of a paper or a program, each with its verdict.

`scanning` is the way in. It takes the matrices from `texts` or from `formats.pdf`, and `assessment` judges each.
"""
