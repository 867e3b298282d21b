"""The spellings of a user's corpus: listed with their counts, and found by their modern form."""
