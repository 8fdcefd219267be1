"""One file for each panel. A panel reads a document, and pushes commands to it."""
