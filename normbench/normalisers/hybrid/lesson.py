"""What one set of pairs adds to all that was known before it."""

import zlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, Self, TypeAlias

import numpy as np

from normbench.core.arrays import Bools, Floats, Ints, load_arrays, save_arrays
from normbench.normalisers.hybrid.arbiter import Dispute
from normbench.normalisers.hybrid.background import Background
from normbench.normalisers.hybrid.model import Model
from normbench.normalisers.hybrid.opinion import Opinion
from normbench.normalisers.hybrid.text import Text

Kind: TypeAlias = Literal["list", "text", "public"]
"""A user's list of words, a user's running text, or other people's editions."""

_LISTED = 0.9
_OVERRULED = 0.02
_ABROAD, _MARGIN = 1.5, 0.02


@dataclass(frozen=True)
class Lesson:
    model: Model
    kind: Kind
    weights: Floats
    weights_abroad: Floats
    """Those of the arbiter, for documents of the pairs' own kind and for others."""
    calibration: Floats
    remembered: Ints
    """Hashes of the places in the training text where only the pair itself gives the right form."""
    usual_unseen: float = 1.0
    """The share of held-out words that the pairs lacked, if there were very many pairs."""
    suffices: bool = False
    """Whether they need no help from the rules on a document of their own kind."""

    def is_at_home(self, text: Text) -> bool:
        return self.suffices and text.is_long and not self._is_abroad(text)

    def is_untried_on(self, text: Text) -> bool:
        """Whether the text is of another edition, and no held-out pairs were."""
        return self._is_abroad(text) and not np.array_equal(self.weights, self.weights_abroad)

    def _is_abroad(self, text: Text) -> bool:
        """Whether a document has so many new words that it must be of another edition."""
        if self.usual_unseen == 1 or not text.is_long or text.in_list.all():
            return self.kind == "public"
        table = self.model.shortlists(text.words)
        unseen = table.seen[table.offsets[:-1]][text.numbers] == 0
        return bool(unseen[text.is_word].mean() > _ABROAD * self.usual_unseen + _MARGIN)

    def refine(self, text: Text, known: Opinion | None) -> Opinion:
        is_abroad = self._is_abroad(text)
        taught = self.model.opinion(text, is_abroad)
        if known is not None:
            weights = self.weights_abroad if is_abroad else self.weights
            return Dispute(known, taught, text.numbers, text).settled(weights)
        if self.kind != "list":
            return taught
        # With no lexicon, nothing tells an old spelling from a right word that resembles one.
        trusted = (self.settles(taught) | text.in_list)[taught.tokens]
        unchanged = _OVERRULED * taught.shares + taught.sign("unchanged")
        return taught.with_shares(np.where(trusted, taught.shares, unchanged))

    def settles(self, opinion: Opinion) -> Bools:
        """The tokens on which the user has spoken, given this lesson's opinion."""
        return (opinion.total(opinion.sign("pair seen")) > 0) & (self.kind != "public")

    def true_to_pairs(self, text: Text, opinion: Opinion) -> Opinion:
        """A word that the pairs give one form gets it, unless it is also a word in its own right.

        The pair (the, thee) does not make every "the" a "thee". It holds where the word stands as
        it stood in the pairs, alone, or in a list; elsewhere the arbiter has decided.
        """
        in_pairs = opinion.sign("pair seen")
        overruled = (opinion.total(in_pairs) == 1) & (in_pairs[opinion.best] == 0)
        if self.kind == "public" or not overruled.any():
            return opinion
        binding = text.in_list.copy()
        # Very many pairs hold slips, which the rest of them can outvote.
        if self.usual_unseen == 1:
            binding |= ~(opinion.is_right | opinion.is_in_doubt)
        if self.kind == "list":
            listed = text.in_document(self.settles(opinion) & text.is_word)
            binding |= listed >= _LISTED * text.in_document(text.is_word)
        tokens = np.flatnonzero(overruled)
        binding[tokens] |= np.isin(places_hashed(text, tokens), self.remembered)
        bound = (overruled & binding)[opinion.tokens]
        return opinion.with_shares(np.where(bound, in_pairs + 0.5 * opinion.shares, opinion.shares))

    def against(self, background: Background) -> Self:
        """The same lesson over another lexicon."""
        sources = self.model.sources.against(background)
        return replace(self, model=replace(self.model, sources=sources))

    def save(self, folder: Path) -> None:
        folder.mkdir()
        self.model.save(folder)
        parts = {name: value for name, value in vars(self).items() if name != "model"}
        save_arrays(folder / "lesson.npz", **parts)

    @classmethod
    def load(cls, folder: Path, background: Background) -> Self:
        parts = load_arrays(folder / "lesson.npz")
        values = {name: part if part.ndim else part.item() for name, part in parts.items()}
        return cls(Model.load(folder, background), **values)


def places_hashed(text: Text, tokens: Ints) -> Ints:
    """Each token with its two neighbours."""
    words = [*text.words, ""]
    beyond = len(text.words)
    sides = (
        text.beside(text.numbers, distance, beyond)[tokens].tolist() for distance in (-1, 0, 1)
    )
    runs = ("\t".join(words[number] for number in run) for run in zip(*sides, strict=True))
    return np.array([zlib.crc32(run.encode(errors="replace")) for run in runs], np.int64)
