"""Cleaning clinical notes: spelling, abbreviations, and learning from decisions."""
