"""Correcting the spelling of notes."""
