"""Finding abbreviations and choosing among their senses."""
