"""Protocols, metrics and the comparison of methods."""
