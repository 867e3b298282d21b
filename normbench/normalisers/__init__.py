"""The normaliser interface, its registry and the methods."""
