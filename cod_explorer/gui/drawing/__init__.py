"""Heatmaps and figures, drawn once with QPainter for the screen and for files."""
