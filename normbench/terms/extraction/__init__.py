"""Finding the phrases of a note that name diseases, medications, symptoms and the like."""
