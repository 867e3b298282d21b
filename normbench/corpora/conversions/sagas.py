"""Four sagas, each in an Old Norse and in a modern Icelandic edition."""

from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree

import regex

from normbench.core.pairs import Sentences
from normbench.core.tokens import Tokeniser
from normbench.corpora.conversions import Part
from normbench.corpora.editions import align_editions

_FOLDER = "sveinbjornt/sagadb.org/src"
_SAGAS = (
    ("Egils", "train", "egils_saga"),
    ("Graenlendinga", "train", "graenlendinga_saga"),
    ("Thorsteins", "dev", "thorsteins_saga_hvita"),
    ("Hrafnkels", "test", "hrafnkels_saga_freysgoda"),
)
_BETWEEN_SENTENCES = regex.compile(r"(?<=[.?!][\"“”]?) (?=[\"„]?\p{Lu})")


def parts() -> list[Part]:
    return [
        Part(saga, split, [f"{_FOLDER}/{file}.{side}.xml" for side in ("on", "is")])
        for saga, split, file in _SAGAS
    ]


def read(paths: Sequence[Path], split: str) -> Sentences:
    """The editions divide chapters and paragraphs differently, so they are aligned whole."""
    old, new = map(_sentence_a_line, paths)
    return align_editions(old, new, Tokeniser(inner="-")).sentences


def _sentence_a_line(path: Path) -> str:
    blocks = ElementTree.parse(path).iterfind("content/chapter/*")
    paragraphs = (" ".join(" ".join(block.itertext()).split()) for block in blocks)
    return "\n".join(_BETWEEN_SENTENCES.sub("\n", paragraph) for paragraph in paragraphs)
