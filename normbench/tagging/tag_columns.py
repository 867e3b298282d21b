"""The two columns of tags in CoNLL-U."""

from normbench.formats import conllu

COLUMNS = {"xpos": conllu.XPOS, "upos": conllu.UPOS}
UNIVERSAL_TAGS = frozenset(
    {"ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN"}
    | {"PUNCT", "SCONJ", "SYM", "VERB", "X"}
)


def tag_of(word: conllu.Node, column: str) -> str | None:
    """None if the column is empty."""
    return _filled(word.cell(COLUMNS[column]))


def correct_form(word: conllu.Node) -> str | None:
    """The spelling that the treebank gives for a typo."""
    return _filled(word.misc.get("CorrectForm", ""))


def _filled(value: str) -> str | None:
    return None if value in ("", conllu.EMPTY) else value
