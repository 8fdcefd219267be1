"""The Why view: an entry of OᴴO worked out term by term, and the receiver's equations. Begin with view.py."""
