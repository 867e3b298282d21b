"""Terminologies: coding phrases to their concepts, and finding such phrases in notes."""
