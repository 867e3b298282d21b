"""The interface that every method shares."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, chain, islice
from os import PathLike
from pathlib import Path
from typing import Any, Self

from normbench.core.changes import Normalised
from normbench.core.collector import collector_paused
from normbench.core.errors import NormbenchError
from normbench.core.model_folder import NORMALISER, writing_model
from normbench.core.overwriting import result_folder
from normbench.core.paths import as_path
from normbench.core.tokens import MAX_TOKEN_LENGTH, Token, is_roman_numeral
from normbench.languages.language import Language
from normbench.normalisers.candidate import Candidate as Candidate
from normbench.normalisers.joins import Joins
from normbench.normalisers.line_changes import text_changes, token_changes
from normbench.normalisers.policy import Keep, Policy, Replace, replacements_in
from normbench.normalisers.training_data import TrainingData, may_become

OPTIONS = 5
"""A change has its replacement and up to four alternatives."""


class Normaliser(ABC):
    """Fits on training data, ranks candidates for tokens, and saves itself.

    A method implements `learn`, `propose`, `write` and `read`, all on case-folded tokens. It takes
    its settings as keyword arguments and keeps each in an attribute of the same name.
    """

    name: str
    language = Language()
    joins = Joins()
    """The runs of tokens that become one word in running text."""
    _fitted = False

    @abstractmethod
    def learn(self, data: TrainingData) -> None: ...

    @abstractmethod
    def propose(self, sentences: Sequence[Sequence[str]], limit: int) -> list[list[Candidate]]:
        """For each token of each sentence in turn, the best candidates; none for no opinion."""

    @abstractmethod
    def write(self, folder: Path) -> None:
        """Store what was learned in an empty folder."""

    @abstractmethod
    def read(self, folder: Path) -> None:
        """Restore what `write` stored."""

    def evidence(self, word: str, forms: Sequence[str]) -> list[Mapping[str, float]]:
        """What speaks for each form, for `explain` to show."""
        return [{} for _ in forms]

    def write_standard_formats(self, folder: Path) -> None:
        """Store the parts that other tools can read, if there are any."""
        return

    @property
    def settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.setting_names()}

    @property
    def revision(self) -> str:
        """Changes whenever something outside the saved model may change its results."""
        return ""

    @classmethod
    def setting_names(cls) -> list[str]:
        return list(inspect.signature(cls).parameters)

    def fit(self, data: TrainingData) -> Self:
        self.language = data.language
        self.learn(data)
        self._fitted = True
        return self

    def restore(self, folder: Path, language: Language) -> Self:
        self.language = language
        self.read(folder)
        self._fitted = True
        return self

    def save(self, path: str | PathLike[str]) -> None:
        """Write the model, for `normbench.load` to open.

        Args:
            path: A folder. It appears whole or not at all.
        """
        self._require_fitted()
        description = {
            "method": self.name,
            "language": self.language.code,
            "settings": self.settings,
            "plugin": self.language.definition,
        }
        with writing_model(as_path(path), NORMALISER, description) as folder:
            self.write(folder)

    def __reduce__(self) -> str | tuple[Any, ...]:
        from normbench.normalisers import pickling

        if self._fitted and pickling.can_be_reopened(self):
            return pickling.from_files, (pickling.saved_files(self),)
        return object.__new__, (type(self),), self.__getstate__()

    def __copy__(self) -> Self:
        """Without this, a shallow copy would go through the files too."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def export(self, path: str | PathLike[str]) -> list[Path]:
        """Write the OpenFst machine and the language model to a new folder, and list them.

        Args:
            path: The folder.
        """
        self._require_fitted()
        with result_folder(as_path(path)) as folder:
            self.write_standard_formats(folder)
            if not any(folder.iterdir()):
                raise NormbenchError(
                    f"This '{self.name}' model has no transducer to export. "
                    "Train 'smt' or 'hybrid' on pairs."
                )
        return sorted(as_path(path).iterdir())

    def explain(self, word: str, limit: int = 10) -> list[tuple[Candidate, Mapping[str, float]]]:
        """The candidates for a word on its own, each with what speaks for it.

        Args:
            word: In its old spelling.
            limit: The most candidates to give.
        """
        (candidates,), fold = self.candidates([word], limit), self.language.casing.fold
        evidence = self.evidence(fold(word), [fold(candidate.form) for candidate in candidates])
        return list(zip(candidates, evidence, strict=True))

    def candidates(self, tokens: Sequence[str], limit: int = 5) -> list[list[Candidate]]:
        """For each token of a sentence, at least one candidate, best first and in its case.

        Args:
            tokens: Those of one sentence.
            limit: The most candidates for one token.
        """
        return self.rank([tokens], limit)

    @collector_paused()
    def rank(
        self,
        sentences: Sequence[Sequence[str]],
        limit: int = 1,
        replace: Replace = None,
    ) -> list[list[Candidate]]:
        """Like `candidates` on each sentence, but faster, and in one list for all tokens.

        Args:
            sentences: Each a list of tokens.
            limit: The most candidates for one token.
            replace: Old forms with their new ones, or the path of such a list.
        """
        self._check_request(sentences, limit)
        tokens = list(chain.from_iterable(sentences))
        folded = self._folded(tokens)
        proposals = self.propose([[folded[token] for token in part] for part in sentences], limit)
        return self._cased(tokens, proposals, limit, replace)

    def _check_request(self, sentences: Sequence[Sequence[str]], limit: int) -> None:
        self._require_fitted()
        if any(isinstance(part, str) for part in (sentences, *sentences)):
            raise TypeError("A sentence must be a list of tokens. For a string, call normalise().")
        if limit < 1:
            raise ValueError("limit must be at least 1")

    def _folded(self, tokens: Sequence[str]) -> dict[str, str]:
        # An over-long token stays as it is; cut short, it costs a method no time either.
        fold = self.language.casing.fold
        return {token: fold(token)[: MAX_TOKEN_LENGTH + 1] for token in set(tokens)}

    def _cased(
        self, tokens: Sequence[str], proposals: list[list[Candidate]], limit: int, replace: Replace
    ) -> list[list[Candidate]]:
        """The proposals with the capitals of their tokens, and the user's replacements first."""
        casing, folded = self.language.casing, self._folded(tokens)
        replacements = {
            casing.fold(old): new for old, new in replacements_in(replace, self.language).items()
        }

        def cased(token: str, candidates: list[Candidate]) -> list[Candidate]:
            word = folded[token]
            if word in replacements:
                return [Candidate(casing.restore(token, replacements[word]), 1.0)]
            if casing.is_plain(token, word) and len(word) <= MAX_TOKEN_LENGTH:
                return [c for c in candidates if c.form][:limit] or [Candidate(token, 1.0)]
            if is_roman_numeral(token):
                return [Candidate(token, 1.0)]
            restored = (
                Candidate(casing.restore(token, form), confidence)
                for form, confidence in candidates
                if may_become(word, form)
            )
            return list(islice(restored, limit)) or [Candidate(token, 1.0)]

        # Methods give one list for all the like tokens of a text, so it is cased only once.
        done: dict[tuple[str, int], list[Candidate]] = {}
        ranked = []
        for token, candidates in zip(tokens, proposals, strict=True):
            if (result := done.get(key := (token, id(candidates)))) is None:
                result = done[key] = cased(token, candidates)
            ranked.append(result)
        return ranked

    def normalise_tokens(
        self,
        sentences: Sequence[Sequence[str]],
        *,
        keep: Keep = (),
        replace: Replace = None,
        min_confidence: float = 0.0,
    ) -> list[list[str]]:
        """One result for each token. A result may hold several words; tokens are never joined.

        Args:
            sentences: Each a list of tokens.
            keep: Words or phrases to leave, or the path of a list of them.
            replace: Old forms with their new ones, or the path of such a list.
            min_confidence: Changes that are less sure are not made.
        """
        policy = Policy(self.language, keep, replace, min_confidence)
        ranked, results = iter(self.rank(sentences, 1, policy.replace)), []
        for sentence in sentences:
            kept = policy.kept(sentence)
            results.append(
                [
                    token if place in kept or best.confidence < min_confidence else best.form
                    for (place, token), (best,) in zip(enumerate(sentence), ranked, strict=False)
                ]
            )
        return results

    def normalise(
        self,
        text: str,
        *,
        keep: Keep = (),
        replace: Replace = None,
        min_confidence: float = 0.0,
    ) -> Normalised:
        """Normalise running text.

        Args:
            text: Any number of lines.
            keep: Words or phrases to leave, matched as written, or the path of a list of them.
            replace: Old forms with the new ones that they are to get, or the path of such a list.
            min_confidence: Changes that are less sure are not made.
        """
        return self.normalise_texts(
            [text], keep=keep, replace=replace, min_confidence=min_confidence
        )[0]

    def normalise_texts(
        self,
        texts: Sequence[str],
        *,
        keep: Keep = (),
        replace: Replace = None,
        min_confidence: float = 0.0,
    ) -> list[Normalised]:
        """Like `normalise` on each text, but much faster.

        Args:
            texts: Each of any number of lines.
            keep: Words or phrases to leave, or the path of a list of them.
            replace: Old forms with their new ones, or the path of such a list.
            min_confidence: Changes that are less sure are not made.
        """
        policy = Policy(self.language, keep, replace, min_confidence)
        lines = [list(self._tokenise_lines(text)) for text in texts]
        words = [[token.text for token in line] for line in chain.from_iterable(lines)]
        return self._text_results(texts, lines, self.rank(words, OPTIONS, policy.replace), policy)

    def _text_results(
        self,
        texts: Sequence[str],
        lines: list[list[list[Token]]],
        all_ranked: list[list[Candidate]],
        policy: Policy,
    ) -> list[Normalised]:
        ranked, results = iter(all_ranked), []
        for text, its_lines in zip(texts, lines, strict=True):
            changes = []
            for line in its_lines:
                candidates = list(islice(ranked, len(line)))
                changes += text_changes(text, line, candidates, policy, self.joins)
            results.append(Normalised(text, tuple(changes)))
        return results

    def normalise_sentences(
        self,
        sentences: Sequence[Sequence[str]],
        *,
        keep: Keep = (),
        replace: Replace = None,
        min_confidence: float = 0.0,
    ) -> list[Normalised]:
        """Like `normalise_tokens`, but as changes to the tokens with a space between them.

        Args:
            sentences: Each a list of tokens.
            keep: Words or phrases to leave, or the path of a list of them.
            replace: Old forms with their new ones, or the path of such a list.
            min_confidence: Changes that are less sure are not made.
        """
        policy = Policy(self.language, keep, replace, min_confidence)
        ranked = self.rank(sentences, OPTIONS, policy.replace)
        return self._sentence_results(sentences, ranked, policy)

    def _sentence_results(
        self, sentences: Sequence[Sequence[str]], all_ranked: list[list[Candidate]], policy: Policy
    ) -> list[Normalised]:
        ranked, results = iter(all_ranked), []
        for sentence in sentences:
            starts = accumulate((len(word) + 1 for word in sentence), initial=0)
            tokens = [Token(w, at, at + len(w)) for w, at in zip(sentence, starts, strict=False)]
            candidates = list(islice(ranked, len(tokens)))
            changes = token_changes(tokens, candidates, policy)
            results.append(Normalised(" ".join(sentence), tuple(changes)))
        return results

    def _tokenise_lines(self, text: str) -> Iterator[list[Token]]:
        start = 0
        for line in text.split("\n"):
            yield self.language.tokeniser.split(text, start, start + len(line))
            start += len(line) + 1

    def _require_fitted(self) -> None:
        if not self._fitted:
            raise NormbenchError(f"This '{self.name}' has learned nothing yet. Call fit() first.")


class WordNormaliser(Normaliser):
    """A method that ignores context, and so is asked about each distinct word once."""

    @abstractmethod
    def propose_words(self, words: Sequence[str], limit: int) -> list[list[Candidate]]: ...

    def propose(self, sentences: Sequence[Sequence[str]], limit: int) -> list[list[Candidate]]:
        words = list(dict.fromkeys(chain.from_iterable(sentences)))
        proposals = dict(zip(words, self.propose_words(words, limit), strict=True))
        return [proposals[token] for sentence in sentences for token in sentence]
