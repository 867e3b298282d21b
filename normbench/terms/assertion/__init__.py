"""What a note says of each finding: whether it is there, whose it is, and when."""
