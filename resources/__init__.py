"""The gallery, the icons and the font."""
