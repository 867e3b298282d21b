"""What the terms commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from normbench.cli import options
from normbench.core.errors import NormbenchError

if TYPE_CHECKING:
    from normbench.normalisers.base import Normaliser

InputFile = Annotated[str, Argument(metavar="[FILE]", show_default=False)]
IndexFolder = Annotated[
    Path | None, Option("--index", metavar="FOLDER", help="What `terms index` wrote.")
]
ReadyLang = Annotated[
    str | None,
    Option(
        "--lang", metavar="L", help="Use this language's ready terminology; there is one for en."
    ),
]
Column = Annotated[
    str | None, Option(metavar="NAME", help="A table's column of text, by heading or number.")
]
FileFormat = Annotated[
    str | None,
    Option("--format", metavar="F", help="As for `normalise`; note takes a file as one note."),
]
ShortcutsFile = Annotated[
    Path | None,
    Option("--shortcuts", metavar="FILE", help="Default: shortcuts.tsv in NORMBENCH_HOME."),
]
Clean = Annotated[bool, Option("--clean", help="Clean first, with the language's starter lists.")]
CleanModel = Annotated[
    Path | None, Option(metavar="MODEL", help="Clean first, with what `clinical train` wrote.")
]
Types = Annotated[
    str | None,
    Option(metavar="A,B=C", help="Keep only these types, B renamed to C. *=C takes all others."),
]


def renaming(text: str | None) -> dict[str, str]:
    pairs = [entry.partition("=") for entry in options.comma_list(text or "")]
    if any(not old.strip() or (sign and not new.strip()) for old, sign, new in pairs):
        raise NormbenchError(f"--types is '{text}'. Write it like Medication,Sign_symptom=Symptom.")
    return {old.strip(): new.strip() or old.strip() for old, _, new in pairs}


def open_cleaner(clean: bool, model: Path | None, language: str) -> "Normaliser | None":
    from normbench.api.clinical import load_clinical

    return load_clinical(model, lang=language) if clean or model else None
