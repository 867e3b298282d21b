"""One module for each format that terminologies come in."""
