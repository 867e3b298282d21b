"""From a phrase to the concepts that it may mean."""
