"""The structure of a note: its sections, orders, lab values and vital signs."""
