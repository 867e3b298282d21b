"""Texts with marked spans, and one module for each format that they come in."""
