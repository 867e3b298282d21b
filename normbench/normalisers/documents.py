"""Methods that judge a word by its whole document, and not by its line alone."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from normbench.core.changes import Normalised
from normbench.core.collector import collector_paused
from normbench.core.fixed_text import with_runs_whole
from normbench.core.tokens import Token
from normbench.normalisers.base import OPTIONS, Candidate, Normaliser
from normbench.normalisers.policy import Keep, Policy, Replace

if TYPE_CHECKING:
    from normbench.core.arrays import Bools


class Proposals(NamedTuple):
    candidates: list[list[Candidate]]
    """For each token, in lower case."""
    other_capital: "Bools"
    """Whether each token is to gain or lose its capital."""


class DocumentNormaliser(Normaliser):
    """The sentences of one call are one document; so is each text of `normalise_texts`.

    In running text only an empty line ends a word's context, so wrapping changes nothing.
    """

    @property
    @abstractmethod
    def reads_documents(self) -> bool:
        """False for a stored model that has to read line by line, as it always did."""

    @abstractmethod
    def propose_in_documents(
        self, sentences: Sequence[Sequence[str]], documents: Sequence[int], limit: int
    ) -> Proposals:
        """The tokens have their capitals. `documents` numbers each sentence's; none means one."""

    @abstractmethod
    def is_modern_word(self, form: str) -> bool: ...

    def propose(self, sentences: Sequence[Sequence[str]], limit: int) -> list[list[Candidate]]:
        return self.propose_in_documents(sentences, (), limit).candidates

    def rank(
        self, sentences: Sequence[Sequence[str]], limit: int = 1, replace: Replace = None
    ) -> list[list[Candidate]]:
        if not (self._fitted and self.reads_documents):
            return super().rank(sentences, limit, replace)
        return self._rank_in(sentences, (), limit, replace)

    def normalise_texts(
        self,
        texts: Sequence[str],
        *,
        keep: Keep = (),
        replace: Replace = None,
        min_confidence: float = 0.0,
    ) -> list[Normalised]:
        if not (self._fitted and self.reads_documents):
            overrides = {"keep": keep, "replace": replace, "min_confidence": min_confidence}
            return super().normalise_texts(texts, **overrides)  # type: ignore[arg-type]
        policy = Policy(self.language, keep, replace, min_confidence)
        lines = [list(self._tokenise_lines(text)) for text in texts]
        paragraphs = [list(_paragraphs(its_lines)) for its_lines in lines]
        documents = [number for number, parts in enumerate(paragraphs) for _ in parts]
        ranked = self._rank_in(list(chain(*paragraphs)), documents, OPTIONS, policy.replace)
        return self._text_results(texts, lines, ranked, policy)

    def normalise_passages(
        self, texts: Sequence[str], policy: Policy, apart: bool
    ) -> list[Normalised]:
        """The lines or paragraphs of one document; if `apart`, an empty one begins another."""
        lines, ranked = self.rank_passages(texts, OPTIONS, policy.replace, apart)
        return self._text_results(texts, lines, ranked, policy)

    def rank_passages(
        self, texts: Sequence[str], limit: int, replace: Replace = None, apart: bool = False
    ) -> tuple[list[list[list[Token]]], list[list[Candidate]]]:
        """The tokens of each line of each text, and the candidates of all tokens in one list."""
        lines = [list(self._tokenise_lines(text)) for text in texts]
        paragraphs = list(_paragraphs(list(chain.from_iterable(lines))))
        documents = range(len(paragraphs)) if apart else ()
        return lines, self._rank_in(paragraphs, documents, limit, replace)

    def normalise_sentences_apart(
        self, sentences: Sequence[Sequence[str]], policy: Policy
    ) -> list[Normalised]:
        ranked = self._rank_in(sentences, range(len(sentences)), OPTIONS, policy.replace)
        return self._sentence_results(sentences, ranked, policy)

    @collector_paused()
    def _rank_in(
        self,
        sentences: Sequence[Sequence[str]],
        documents: Sequence[int],
        limit: int,
        replace: Replace,
    ) -> list[list[Candidate]]:
        self._check_request(sentences, limit)
        proposals, other_capital = self.propose_in_documents(sentences, documents, limit)
        tokens, casing = list(chain.from_iterable(sentences)), self.language.casing
        # The token that the capitals are copied from.
        patterns = list(tokens)
        if doubled := {token for token in set(tokens) if casing.has_two_initials(token)}:
            for place, token in enumerate(tokens):
                if token in doubled and self.is_modern_word(proposals[place][0].form):
                    patterns[place] = token[0] + casing.fold(token[1:])
        for place in other_capital.nonzero()[0].tolist():
            patterns[place] = casing.with_other_initial(tokens[place])
        return self._cased(patterns, proposals, limit, replace)

    def _tokenise_lines(self, text: str) -> Iterator[list[Token]]:
        lines = super()._tokenise_lines(text)
        if self._fitted and self.reads_documents:
            return (with_runs_whole(text, tokens) for tokens in lines)
        return lines


def reading_documents(normaliser: Normaliser) -> DocumentNormaliser | None:
    """The same normaliser, if it is one that reads documents."""
    if isinstance(normaliser, DocumentNormaliser) and normaliser.reads_documents:
        return normaliser
    return None


def _paragraphs(lines: list[list[Token]]) -> Iterator[list[str]]:
    words: list[str] = []
    for line in [*lines, []]:
        if words and not line:
            yield words
            words = []
        words += [token.text for token in line]
