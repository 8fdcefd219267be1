"""Text and files, to and from a Design.

`files` is the way in, and `saving` the way out. `file_types` lists what can be written.
"""
