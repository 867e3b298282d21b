"""A terminology on disk, in the shape that searches need."""
