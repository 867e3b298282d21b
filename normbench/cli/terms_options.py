"""What the terms commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from normbench.cli import options
from normbench.core.errors import NormbenchError

if TYPE_CHECKING:
    from normbench.normalisers.base import Normaliser
    from normbench.terms.annotated.files import TextSource

InputFile = Annotated[str, Argument(metavar="[FILE]", show_default=False)]
IndexFolder = Annotated[Path, Option("--index", metavar="FOLDER", help="What `terms index` wrote.")]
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


def sources_of(file: str, language: str, encoding: str | None) -> list["TextSource"]:
    from normbench.core.decoding import TextReader
    from normbench.corpora.term_datasets import paths_of
    from normbench.languages.registry import language_codes, load_language
    from normbench.terms.annotated.files import TextSource

    alphabet = load_language(language).alphabet if language in language_codes() else ""
    return [TextSource(path, TextReader(encoding, alphabet)) for path in paths_of(file, ["test"])]
