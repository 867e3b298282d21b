"""The workbench in the browser: a JSON API, and the page that calls it."""
