"""Scoring extraction and coding against gold annotations."""
