"""The mathematics: no Qt, no files, no text formats."""
