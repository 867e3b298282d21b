"""The SPECIALIST lexicon's LRAGR table in Penn Treebank tags, as Shu (2005, Appendix B) maps it."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from normbench.core.decoding import TextReader, display_name
from normbench.core.errors import NormbenchError

log = logging.getLogger(__name__)

UNMAPPED = "?"
"""For a reading that the mapping lacks, such as a complementiser's: it makes a word ambiguous."""

_BY_CATEGORY = {"conj": "CC", "prep": "IN", "det": "DT", "modal": "MD", "pron": "PRP"}
_VERBS = {"infinitive": "VB", "past": "VBD", "past_part": "VBN", "pres_part": "VBG", "pres": "VBP"}
_BY_INFLECTION = {
    "adj": {"positive": "JJ", "comparative": "JJR", "superlative": "JJS"},
    "adv": {"positive": "RB", "comparative": "RBR", "superlative": "RBS"},
    "verb": _VERBS,
    "aux": _VERBS,
}
_PROPER = {"NN": "NNP", "NNS": "NNPS"}
_EXCEPTIONS = {
    (category, word): tags.split()
    for category, tags, words in [
        ("adv", "WRB", "how however when whence whenever where whereby wherein whereof"),
        ("adv", "WRB", "whereupon wherever whither why whyever"),
        ("det", "WDT", "what whatever which whichever"),
        ("det", "DT WDT", "that"),
        ("pron", "PRP$", "hers his its mine my our ours their theirs your yours"),
        ("pron", "PRP PRP$", "her"),
        ("pron", "WP", "that these this those what whatever whatsoever when which whichever"),
        ("pron", "WP", "who whoever whom whomever"),
        ("pron", "WP$", "whose"),
    ]
    for word in words.split()
}


def resembles(sample: Sequence[str]) -> bool:
    first = next((line for line in sample if line.strip()), "")
    return first.count("|") >= 3 and "\t" not in first


def entries(path: Path, lines: Iterable[str], reader: TextReader) -> Iterator[tuple[str, str]]:
    """Each form with each of its tags. Proper nouns come from LRPRP, if that lies beside it."""
    properties = path.with_name(path.name.replace("LRAGR", "LRPRP").replace("lragr", "lrprp"))
    if properties != path and properties.is_file():
        rows = _rows(properties, reader.lines(properties), "EUI|BAS|STR|SCA|FEA")
        proper = {cells[0] for cells in rows if cells[4] == "proper"}
    else:
        proper = set()
        log.warning("No LRPRP lies beside %s, so its proper nouns count as common nouns.", path)
    for entry, word, category, agreement, *_ in _rows(path, lines, "EUI|STR|SCA|AGR|CIT|BAS"):
        for tag in _EXCEPTIONS.get((category, word)) or [_penn_tag(category, agreement)]:
            yield word, _PROPER.get(tag, tag) if entry in proper else tag


def _penn_tag(category: str, agreement: str) -> str:
    inflection, _, persons = agreement.partition(":")[0].partition(";")[0].partition("(")
    if category == "noun":
        return {"thr_sing)": "NN", "thr_plur)": "NNS"}.get(persons, UNMAPPED)
    tag = _BY_CATEGORY.get(category) or _BY_INFLECTION.get(category, {}).get(inflection, UNMAPPED)
    return "VBZ" if tag == "VBP" and persons == "thr_sing)" else tag


def _rows(path: Path, lines: Iterable[str], layout: str) -> Iterator[list[str]]:
    width = layout.count("|") + 1
    for number, line in enumerate(lines, 1):
        if len(cells := line.strip().split("|")) >= width:
            yield cells
        elif line.strip():
            raise NormbenchError(
                f"{display_name(path)}, line {number}: {len(cells)} fields, where this SPECIALIST "
                f"table has {layout}. Mend the row, or download the table again."
            )
