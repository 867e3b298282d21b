"""The JSON API, one module a screen."""
