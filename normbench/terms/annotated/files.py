"""Telling the formats of annotated text apart."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from normbench.core.decoding import STANDARD_INPUT, TextReader, display_name
from normbench.core.errors import NormbenchError
from normbench.core.overwriting import result_folder
from normbench.formats.delimited import peek
from normbench.terms.annotated import bio, brat, pubtator
from normbench.terms.annotated.documents import Document

WRITERS = {"pubtator": pubtator.write_pubtator, "brat": brat.write_brat, "bio": bio.write_bio}

_FEWEST_WIDE_ROWS = 10


class TextSource:
    """A file or folder, which holds either annotated documents or plain lines."""

    def __init__(self, path: Path, reader: TextReader) -> None:
        self.path, self.name = path, display_name(path)
        self.stem = "text" if path == STANDARD_INPUT else path.stem
        self._reader = reader
        self.lines: Iterator[str] = iter(())
        paired = path.suffix == ".txt" and path.with_suffix(".ann").is_file()
        if path.is_dir() or path.suffix == ".ann":
            self.format = "brat"
        else:
            sample, self.lines = peek(reader.lines(path))
            self.format = _format_of(sample, path)
        self.is_annotated = paired or self.format != "text"

    def documents(self) -> Iterator[Document]:
        """A plain text is one document, with the spans of the .ann file beside it, if any."""
        if self.format == "pubtator":
            return pubtator.read_pubtator(self.lines, self.name)
        if self.format == "bio":
            return bio.read_bio(self.lines, self.name, self.stem)
        if not self.is_annotated:
            return iter([Document(self.stem, "".join(self.lines))])
        return (brat.read_brat(path, self._reader) for path in self._brat_files())

    def annotated(self) -> list[Document]:
        if not self.is_annotated:
            raise NormbenchError(
                f"{self.name} is not annotated text. Give a PubTator or BIO file, or BRAT's .ann "
                "files or their folder."
            )
        return list(self.documents())

    def _brat_files(self) -> list[Path]:
        if not self.path.is_dir():
            if not self.path.is_file():
                raise NormbenchError(f"There is no {self.path}. Check the path.")
            return [self.path]
        files = (file for file in self.path.iterdir() if not file.name.startswith("."))
        texts = {file.with_suffix(".txt") for file in files if file.suffix in (".txt", ".ann")}
        if not texts:
            raise NormbenchError(f"{self.path} holds no .txt or .ann file. Name a BRAT folder.")
        return sorted(texts)


def write_brat_folder(path: Path, documents: Iterable[Document]) -> None:
    with result_folder(path) as folder:
        for document in documents:
            name = re.sub(r"[^\w.-]|^\.", "_", document.name)[:100]
            while (folder / f"{name}.txt").exists():
                name += "_"
            (folder / f"{name}.txt").write_bytes(document.text.encode())
            (folder / f"{name}.ann").write_bytes(brat.write_brat(document).encode())


def _format_of(sample: Sequence[str], path: Path) -> str:
    filled = [line for line in sample if line.strip() and not line.startswith("#")]
    if any(pubtator.TEXT_LINE.match(line) for line in filled[:3]):
        return "pubtator"
    tags = [cells[-1] for cells in map(str.split, filled) if len(cells) > 1]
    # "hepatitis B" is a phrase, so letters alone are tags only beside an O.
    tagged = sum(bool(bio.TAG.fullmatch(tag)) for tag in tags) > 0.8 * len(filled)
    typed = any(tag[1:2] == "-" for tag in tags)
    plainly = (typed or ("O" in tags and _in_columns(filled))) and len(filled) > 1
    return "bio" if (tagged and plainly) or path.suffix in (".bio", ".iob") else "text"


def _in_columns(lines: Sequence[str]) -> bool:
    """Tells tokens with bare tags from a few phrases such as "blood group O"."""
    if any("\t" in line for line in lines):
        return True
    widths = {len(line.split()) for line in lines if not line.startswith(bio.DOCUMENT_START)}
    return widths == {2} or (len(widths) == 1 and len(lines) >= _FEWEST_WIDE_ROWS)
