"""Text and files, to and from a Design."""
