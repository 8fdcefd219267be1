"""The matrix O as an editor: canvas.py shows it, and editing.py answers the mouse and the keyboard."""
