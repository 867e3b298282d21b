"""Bounds on input, far above real use, so that a freak file is refused before memory runs out."""

LINE_LENGTH = 10_000_000
"""Characters in a line, or in a table's row."""

NESTING = 200
"""Levels of XML elements."""

DOCUMENT_SIZE = 256 << 20
"""Bytes of an XML file, or of a DOCX or XLSX file once unpacked. These are held in memory."""

DOCUMENT_NODES = 20_000_000
"""Tags, lines and entity references in an XML file or part, each of which takes memory."""

ENTITY_TEXT = 1_000_000
"""Characters by which an XML file's entities may make it longer."""


def megabytes(size: int) -> str:
    return f"{size >> 20:,} MB"
