"""Plots of a `Chart`, on the screen and as figures. Begin with widget.py."""
