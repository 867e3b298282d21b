"""The words around a word."""


def context(text: str, start: int, end: int, width: int) -> tuple[str, str]:
    """Whole words, to at most `width` characters on each side."""
    before, after = text[max(start - width, 0) : start], text[end : end + width]
    if start > width and not text[start - width - 1].isspace():
        before = before.partition(" ")[2]
    if end + width < len(text) and not text[end + width].isspace():
        after = after.rpartition(" ")[0]
    return before.lstrip().replace("\t", " "), after.rstrip().replace("\t", " ")
