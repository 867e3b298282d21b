"""Reviewing a text word by word, and learning from the decisions."""
