"""What every layer shares: tokens, case, changes, files, model folders and errors."""
