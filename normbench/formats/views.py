"""The changes to a document as JSON Lines, or as a page that shows old and new side by side."""

from collections.abc import Iterable, Iterator
from html import escape

from normbench.core.changes import FLAG, Change, Normalised
from normbench.core.json_line import json_line
from normbench.formats.base import Passage

_PAGE_TOP = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
:root {{ color-scheme: light dark; }}
body {{ max-width: 80rem; margin: 2rem auto; padding: 0 1rem; font: 1rem/1.5 system-ui, sans-serif; }}
h1 {{ font-size: 1.3rem; overflow-wrap: anywhere; }}
table {{ width: 100%; margin-top: 1rem; border-collapse: collapse; table-layout: fixed; }}
th, td {{ padding: .2rem .6rem; text-align: left; vertical-align: baseline; overflow-wrap: anywhere; }}
thead th {{ position: sticky; top: 0; background: Canvas; box-shadow: 0 1px GrayText; }}
thead th:first-child {{ width: 8rem; }}
tbody th {{ color: GrayText; font-size: .75rem; font-weight: normal; }}
tbody tr:hover {{ background: #8881; }}
td {{ font-family: Junicode, "Times New Roman", serif; font-size: 1.1rem; white-space: pre-wrap; }}
del, ins {{ border-radius: .2em; text-decoration: none; }}
del {{ background: #e6550040; }}
ins {{ background: #0080ff38; }}
ins.unsure {{ text-decoration: underline dotted; }}
#changed:checked ~ table .same {{ display: none; }}
</style>
</head>
<body>
<h1>{title}</h1>
<p>Point at a change to see its confidence and alternatives. Dotted changes are under 50% sure.</p>
<input type="checkbox" id="changed"> <label for="changed">Show only what changed</label>
<table>
<thead><tr><th>Place</th><th>Original</th><th>Normalised</th></tr></thead>
<tbody lang="{language}">
"""  # noqa: E501
PAGE_END = "</tbody>\n</table>\n</body>\n</html>\n"


def json_lines(passages: Iterable[Passage], *, located: bool, file: str | None) -> Iterator[str]:
    """Plain text needs no `place` or `original`: an object answers to each line of the input."""
    for place, result, *_ in passages:
        extras = {"file": file} if file else {}
        if located:
            extras |= {"place": place, "original": result.original}
        yield json_line(extras | result.to_dict())


def page_top(title: str, language: str) -> str:
    return _PAGE_TOP.format(title=escape(title), language=escape(language))


def page_rows(passages: Iterable[Passage]) -> Iterator[str]:
    for place, result, *_ in passages:
        if result.original.strip():
            old, new = _sides(result)
            kind = "" if result.changes else ' class="same"'
            yield f"<tr{kind}><th>{escape(place)}</th><td>{old}</td><td>{new}</td></tr>\n"


def _sides(result: Normalised) -> tuple[str, str]:
    old, new, position = [], [], 0
    for change in result.changes:
        same = escape(result.original[position : change.start])
        unsure = ' class="unsure"' if change.confidence < 0.5 else ""
        before, after = escape(change.original), escape(change.replacement)
        if change.kind == FLAG:
            hint = escape(f"Left as it is; perhaps {', '.join(change.alternatives)}")
            old += [same, before]
            new += [same, f'<mark title="{hint}">{after}</mark>']
        else:
            old += [same, f"<del>{before}</del>"]
            new += [same, f'<ins{unsure} title="{_hint(change)}">{after}</ins>']
        position = change.end
    rest = escape(result.original[position:])
    return "".join(old) + rest, "".join(new) + rest


def _hint(change: Change) -> str:
    others = f"; or {', '.join(change.alternatives)}" if change.alternatives else ""
    return escape(f"{change.confidence:.0%} sure{others}")
