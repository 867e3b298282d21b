"""Scoring words with KenLM, from our own ARPA files or from users' models."""

import math
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Self

import kenlm
import numpy as np

from normbench.core.arrays import Floats
from normbench.core.errors import NormbenchError
from normbench.core.narrow_paths import narrow_temporary_folder
from normbench.lm.arpa import write_arpa
from normbench.lm.characters import SPACE, CharacterModel
from normbench.lm.ngram import NgramModel

_ARPA_NAME, _BINARY_NAME = "lm.arpa", "lm.bin"
_LN_10 = math.log(10)


class KenLMScorer:
    """A KenLM model. It keeps a copy of its file, because KenLM cannot write one back."""

    def __init__(self, path: Path) -> None:
        self._folder = narrow_temporary_folder()
        config = kenlm.Config()
        config.show_progress = False
        config.arpa_complain = kenlm.ARPALoadComplain.NONE
        try:
            with path.open("rb") as stream:
                name = _BINARY_NAME if stream.read(7) == b"mmap lm" else _ARPA_NAME
            self._path = shutil.copyfile(path, Path(self._folder.name) / name)
            self._model = kenlm.Model(str(self._path), config)
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", None) or "KenLM does not accept it"
            raise NormbenchError(
                f"Cannot read the language model {path}: {cause}. "
                "Give an ARPA or KenLM binary file of order 2 to 6."
            ) from error

    @classmethod
    def of(cls, model: CharacterModel) -> Self:
        return cls.of_ngrams(model.ngrams, model.symbol_names)

    @classmethod
    def of_ngrams(cls, model: NgramModel, names: Sequence[str]) -> Self:
        """`names` spells the model's ordinary symbols."""
        with narrow_temporary_folder() as folder:
            write_arpa(model, names, Path(folder) / _ARPA_NAME)
            return cls(Path(folder) / _ARPA_NAME)

    def knows(self, word: str) -> bool:
        return word in self._model

    def knows_whole_words(self, words: Sequence[str]) -> bool:
        """Whether this is a model of words rather than of characters, judged by a sample."""
        return any(len(word) > 1 and word in self._model for word in words)

    def costs(self, words: Sequence[str], *, by_character: bool = True) -> Floats:
        """Negative natural logarithms, like all our costs."""
        score = self._model.score
        if by_character:
            scores = [score(" ".join(word.replace(" ", SPACE))) for word in words]
        else:
            scores = [score(word, bos=False, eos=False) for word in words]
        costs: Floats = np.array(scores) * -_LN_10
        return costs

    def log_probability(self, words: str) -> float:
        """Of words with spaces between them, anywhere in a sentence."""
        return float(self._model.score(words, False, False)) * _LN_10

    def save(self, folder: Path) -> None:
        shutil.copyfile(self._path, folder / self._path.name)

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(folder / (_BINARY_NAME if (folder / _BINARY_NAME).exists() else _ARPA_NAME))
