"""Tables as text, Markdown and LaTeX, and rows as CSV. What a cell holds is never markup."""

import csv
import io
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

from rich.cells import cell_len

WIDTH = 100


class Entry(NamedTuple):
    text: str
    mark: str = ""
    """One sign after the text, which a note explains."""
    strong: bool = False


@dataclass(frozen=True)
class Table:
    """The first column names the rows; the others hold figures."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    preamble: Sequence[str] = ()
    """What must be read before the figures."""
    notes: Sequence[str] = ()
    signatures: Sequence[str] = ()
    """Lines to be copied as they are, and so never wrapped."""
    name: str = "table"
    """What kind of table it is, by which users choose it."""
    subject: str = ""
    """What tells it from others of its kind, such as the dataset."""

    @property
    def label(self) -> str:
        """By which a LaTeX document refers to it."""
        return "tab:" + "-".join(re.findall("[a-z0-9]+", f"{self.name} {self.subject}".lower()))

    def with_columns(self, places: Sequence[int]) -> Self:
        rows = [[row[place] for place in places] for row in self.rows]
        return replace(self, headings=[self.headings[place] for place in places], rows=rows)


def one_line(text: str) -> str:
    """Line ends, terminal codes and bytes of a file name that were not text, spelled out."""
    unprintable = r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]"
    return re.sub(unprintable, lambda match: ascii(match[0])[1:-1], text)


def as_text(table: Table) -> str:
    """Figures are never cut to fit: columns that would pass `WIDTH` go in a further panel."""
    names, *figures = (
        _text_column(heading, [row[index] for row in table.rows], is_first=index == 0)
        for index, heading in enumerate(table.headings)
    )
    blocks = [
        _wrapped([table.title, *table.preamble]),
        *_panels(names, figures),
        [*_wrapped(table.notes), *map(one_line, table.signatures)],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def _text_column(heading: str, entries: Sequence[Entry], is_first: bool) -> list[str]:
    mark_width = max((len(entry.mark) for entry in entries), default=0)
    texts = [one_line(entry.text) + entry.mark.ljust(mark_width) for entry in entries]
    width = max(map(cell_len, [one_line(heading), *texts]))
    lines = [one_line(heading), "─" * width, *texts]
    padded = ((line, " " * (width - cell_len(line))) for line in lines)
    return [line + room if is_first else room + line for line, room in padded]


def _panels(names: list[str], figures: Sequence[list[str]]) -> Iterator[list[str]]:
    def width(columns: Sequence[list[str]], gap: int) -> int:
        return cell_len(names[0]) + sum(cell_len(column[0]) + gap for column in columns)

    panels: list[list[list[str]]] = [[]]
    for column in figures:
        if panels[-1] and width([*panels[-1], column], gap=1) > WIDTH:
            panels.append([])
        panels[-1].append(column)
    for panel in panels:
        gap = "  " if width(panel, gap=2) <= WIDTH else " "
        yield [gap.join(line).rstrip() for line in zip(names, *panel, strict=True)]


def _wrapped(paragraphs: Sequence[str]) -> list[str]:
    wrapper = textwrap.TextWrapper(WIDTH, break_long_words=False, break_on_hyphens=False)
    return [line for paragraph in paragraphs for line in wrapper.wrap(one_line(paragraph))]


def as_markdown(table: Table) -> str:
    def entry(entry: Entry) -> str:
        text = _markdown(entry.text)
        return (f"**{text}**" if entry.strong else text) + _markdown(entry.mark)

    lines = [
        map(_markdown, table.headings),
        [":--", *["--:"] * (len(table.headings) - 1)],
        *(map(entry, row) for row in table.rows),
    ]
    blocks = [
        f"### {_markdown(table.title)}",
        *map(_markdown, table.preamble),
        "\n".join(f"| {' | '.join(line)} |" for line in lines),
        *map(_markdown, table.notes),
        "\n".join(f"    {one_line(signature)}" for signature in table.signatures),
    ]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~#$]|^[-+](?= )", r"\\\g<0>", one_line(text))


_LATEX = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    # After a row's end, these would be read as its options.
    **{char: f"{{{char}}}" for char in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "±": r"$\pm$",
    "†": r"\dag{}",
    "–": "--",
    "→": r"$\rightarrow$",
}


def as_latex(table: Table) -> str:
    """A float for a document that loads booktabs."""

    def entry(entry: Entry) -> str:
        text = rf"\textbf{{{_latex(entry.text)}}}" if entry.strong else _latex(entry.text)
        return text + (rf"\rlap{{\textsuperscript{{{_latex(entry.mark)}}}}}" if entry.mark else "")

    # Every measure side by side must still fit the line of a default article.
    size, padding = (r"\scriptsize", 3) if len(table.headings) > 8 else (r"\footnotesize", 5)
    sentences = [
        f"{text.removesuffix('.')}." for text in (table.title, *table.preamble, *table.notes)
    ]
    lines = [
        *(f"% {one_line(signature)}" for signature in table.signatures),
        r"\begin{table*}",
        rf"\centering{size}\setlength{{\tabcolsep}}{{{padding}pt}}",
        rf"\caption{{{_latex(' '.join(sentences))}}}",
        rf"\label{{{table.label}}}",
        rf"\begin{{tabular}}{{l{'r' * (len(table.headings) - 1)}}}",
        r"\toprule",
        " & ".join(map(_latex, table.headings)) + r" \\",
        r"\midrule",
        *(" & ".join(map(entry, row)) + r" \\" for row in table.rows),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table*}",
    ]
    return "\n".join(lines) + "\n"


def _latex(text: str) -> str:
    # An empty group keeps two hyphens or apostrophes from fusing into one sign.
    pieces = re.split(r"(?<=-)(?=-)|(?<=')(?=')", one_line(text))
    return "{}".join(piece.translate(str.maketrans(_LATEX)) for piece in pieces)


def as_csv(rows: Sequence[Mapping[str, Any]]) -> str:
    """A column for each key of any row, except those that hold nested values."""
    nested = {name for row in rows for name, value in row.items() if isinstance(value, dict | list)}
    names = list(dict.fromkeys(name for row in rows for name in row if name not in nested))
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(names)
    writer.writerows([_csv_cell(row.get(name)) for name in names] for row in rows)
    return stream.getvalue()


def _csv_cell(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    # A spreadsheet would run these as formulas.
    return "'" * value.lstrip().startswith(("=", "+", "-", "@")) + one_line(value)
