"""From bytes to a grid of cells, and from cells to names and values."""
