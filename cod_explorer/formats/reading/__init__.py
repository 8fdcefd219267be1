"""From text in any notation to a Design. `reader.py` tells the whole path."""
