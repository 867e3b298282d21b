"""Options of the commands that read documents: normalise, spellings and search."""

from pathlib import Path
from typing import Annotated

from typer import Option

_FORMATS = "text, tsv, csv, jsonl, conllu, tei, page, alto, xml (any of those three), docx or xlsx"

Format = Annotated[
    str | None, Option("--format", metavar="F", help=f"{_FORMATS}. Default: by extension.")
]
Column = Annotated[
    str | None,
    Option("--column", metavar="NAME", help="A table's column of text, by heading or number."),
]
Replace = Annotated[
    Path | None,
    Option("--replace", metavar="PAIRS", help="Old and new forms that override the model."),
]
MinConfidence = Annotated[
    float,
    Option(
        "--min-confidence", metavar="X", min=0, max=1, help="Make only changes at least this sure."
    ),
]
Skip = Annotated[
    list[str] | None,
    Option(
        "--skip",
        metavar="ELEMENT",
        help="TEI, PAGE, ALTO: leave these as written: stage, 'div[@type=index]'. Repeatable.",
    ),
]
Include = Annotated[
    list[str] | None,
    Option(
        "--include",
        metavar="ELEMENT",
        help="TEI, PAGE, ALTO: normalise these in full too: note, persName. Repeatable.",
    ),
]
Decisions = Annotated[
    bool, Option("--decisions", help="Apply what was decided in the review page.")
]
