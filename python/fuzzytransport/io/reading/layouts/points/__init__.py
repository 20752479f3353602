"""Two tables of places with their coordinates, which with a rate are a whole problem."""
