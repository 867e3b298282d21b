"""Part-of-speech tagging, and its adaptation to a new domain."""
