"""Language plug-ins and the modern lexicons they name."""
