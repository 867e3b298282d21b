"""The terminology that a language offers without any file of the user's."""
