"""normalise."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from normbench.cli import options
from normbench.cli.opening import open_normaliser
from normbench.cli.output import output_stream
from normbench.core.errors import NormbenchError, unknown_name

_FORMATS = ("text", "tsv")
_MARKED_UP = {".xml", ".tei", ".html", ".docx", ".xlsx", ".csv", ".conllu", ".json", ".jsonl"}


def normalise(
    files: Annotated[
        list[Path] | None, Argument(metavar="[FILE]...", help="Default: standard input.")
    ] = None,
    model: options.Model = None,
    lang: options.Lang = None,
    file_format: Annotated[
        str | None,
        Option("--format", metavar="F", help="text, or tsv (a token a line). Default: by name."),
    ] = None,
    keep: Annotated[
        Path | None, Option(metavar="WORDLIST", help="Words to leave as they are written.")
    ] = None,
    min_confidence: Annotated[
        float, Option(metavar="X", min=0, max=1, help="Make only changes at least this sure.")
    ] = 0.0,
    as_json: options.Json = False,
    output: options.Output = None,
    encoding: options.Encoding = None,
    decoder: options.Decoder = None,
) -> None:
    """Normalise text or a list of tokens."""
    from normbench.core.decoding import STANDARD_INPUT, TextReader
    from normbench.formats import lines
    from normbench.languages.word_sources import read_word_list

    inputs = {path: _format_of(path, file_format, as_json) for path in files or [STANDARD_INPUT]}
    if output and len(inputs) > 1:
        raise NormbenchError("-o takes one file's result. Normalise the files one by one.")
    normaliser = open_normaliser(model, lang, decoder=decoder)
    reader = TextReader(encoding, normaliser.language.alphabet)
    kept = read_word_list(keep, reader) if keep else ()

    def results(path: Path) -> Iterator[str]:
        if inputs[path] == "tsv":
            tokens = partial(normaliser.normalise_tokens, keep=kept, min_confidence=min_confidence)
            return lines.normalise_token_list(reader.lines(path), tokens)
        texts = partial(normaliser.normalise_texts, keep=kept, min_confidence=min_confidence)
        return (lines.text_changes if as_json else lines.normalise_text)(reader.lines(path), texts)

    with output_stream(output, [*inputs, *([keep] if keep else [])]) as stream:
        for path in inputs:
            stream.writelines(results(path))


def _format_of(path: Path, given: str | None, as_json: bool) -> str:
    suffix = path.suffix.lower()
    if given is None and suffix in _MARKED_UP:
        raise NormbenchError(
            f"{path}: normalising {suffix} as plain text would alter its markup. "
            "Extract the text, or insist with --format text."
        )
    chosen = given or ("tsv" if suffix == ".tsv" else "text")
    if chosen not in _FORMATS:
        raise unknown_name("format", chosen, _FORMATS)
    if as_json and chosen != "text":
        raise NormbenchError("--json describes running text. Drop it, or use --format text.")
    return chosen
