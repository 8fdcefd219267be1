"""From text in any notation to a Design: find the matrix, cut it into cells, read each cell."""
