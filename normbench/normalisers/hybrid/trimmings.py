"""What is taken off a word before it is respelt, and put back on its forms afterwards."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from normbench.core.changes import Change
from normbench.core.fixed_text import BRACKETS, is_numeral, is_untouchable
from normbench.core.spans import divide
from normbench.core.tokens import has_letter
from normbench.languages.glyphs import Glyphs
from normbench.normalisers.hybrid.table import Table

_NO_WORD = "0"
_STOPS = '.,;:!?/()"“”„«»'
_WITHOUT_BRACKETS = str.maketrans("", "", BRACKETS)


class Trimmer(NamedTuple):
    glyphs: Glyphs
    is_known: Callable[[str], bool]
    """A word that is known as it stands keeps all that it has."""
    elisions: tuple[str, ...] = ()

    def table(self, words: Sequence[str], compute: Callable[[Sequence[str]], Table]) -> Table:
        """The table that `compute` makes of the bare words, as a table of `words`."""
        plain = [self.glyphs.spelt_out(word) for word in words]
        bare = [self._bare(word) for word in plain]
        table = compute(bare)
        forms = list(table.forms)
        for number, (word, core) in enumerate(zip(plain, bare, strict=True)):
            if word != core:
                rows = slice(*table.offsets[number : number + 2])
                forms[rows] = [_trimmed_like(word, core, form) for form in forms[rows]]
        return table._replace(words=words, forms=forms)

    def _bare(self, word: str) -> str:
        if word.isalpha():
            return _NO_WORD if is_numeral(word) and not self.is_known(word) else word
        if not has_letter(word) or self.is_known(word):
            return word
        core = word.strip(_STOPS)
        if is_untouchable(core) or is_numeral(core):
            return _NO_WORD
        core = core.replace("’", "'").translate(_WITHOUT_BRACKETS)
        if self.is_known(core):
            return core
        elided = max(filter(core.startswith, self.elisions), key=len, default="")
        return core.removeprefix(elided).rstrip("'") or core


def _trimmed_like(word: str, core: str, form: str) -> str:
    if core in (_NO_WORD, form):
        return word
    unbracketed = word.replace("’", "'").translate(_WITHOUT_BRACKETS)
    before, _, after = unbracketed.rpartition(core)
    whole = before + form + after
    if len(unbracketed) < len(word):
        whole = _bracketed_like(word, unbracketed, whole)
    return whole.replace("'", "’") if "’" in word else whole


def _bracketed_like(word: str, unbracketed: str, form: str) -> str:
    """The brackets go around the letters that answer to those that they held."""
    brackets = dict.fromkeys([0, len(unbracketed)], "")
    letters = 0
    for character in word:
        if character in BRACKETS:
            brackets[letters] = brackets.get(letters, "") + character
        else:
            letters += 1
    cuts = sorted(brackets)[1:-1]
    pieces = divide(Change(0, letters, unbracketed, form, "spelling", 1.0), cuts)
    return brackets[0] + "".join(piece.replacement + brackets[piece.end] for piece in pieces)
