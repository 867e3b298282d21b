"""A trained tagger: base tags, then whatever corrects them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict, dataclass, fields
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, Self, TypeAlias

from normbench.core.collector import collector_paused
from normbench.core.errors import NormbenchError
from normbench.core.model_folder import (
    TAGGER,
    damaged,
    read_json,
    read_manifest,
    write_json,
    writing_model,
)
from normbench.core.paths import as_path
from normbench.core.tokens import Token
from normbench.normalisers.base import Normaliser
from normbench.tagging.crf import Crf
from normbench.tagging.families import WordFamilies
from normbench.tagging.features import Features, Hints, TagCounts
from normbench.tagging.lexicon import TagLexicon
from normbench.tagging.rules import RuleList
from normbench.tagging.tokenising import TreebankTokeniser

"""Of the files and of the features that their weights belong to."""

Words: TypeAlias = Sequence[Sequence[str]]
Tags: TypeAlias = list[list[str]]

_BATCH_TOKENS = 50_000


@dataclass(frozen=True, repr=False, eq=False)
class Parts:
    features: Features
    tokeniser: TreebankTokeniser
    base: Crf | None
    """None where another tagger gives the base tags."""
    source_words: TagCounts
    lexicon: TagLexicon | None = None
    stacked: Crf | None = None
    rules: RuleList | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        """Without `hints`, whose cache cannot be pickled."""
        return Parts, tuple(getattr(self, field.name) for field in fields(self))

    @cached_property
    def hints(self) -> Hints:
        return Hints(self.features, self.source_words, self._listed)

    @property
    def tags(self) -> Sequence[str]:
        """Those that it knows."""
        last = self.rules.generation if self.rules else self.stacked or self.base
        return [tag for tag in last.tags if tag] if last else []

    def _listed(self, word: str) -> str | None:
        return self.lexicon.get(word) if self.lexicon else None

    def steps(self, sentences: Words, base_tags: Words | None = None) -> dict[str, Tags]:
        """The tags after each step, the final ones last."""
        steps: dict[str, Tags] = {}
        for batch in batch_slices(sentences):
            given = base_tags[batch] if base_tags else ()
            with collector_paused():
                # A batch of no sentences would have no margins either.
                for step, tags in self._steps([*sentences[batch], []], [*given, []]):
                    steps.setdefault(step, []).extend(tags[:-1])
        return steps

    def _steps(self, sentences: Words, base_tags: Words) -> Iterator[tuple[str, Tags]]:
        sheet = self.features.of(sentences) if self.base or self.stacked else None
        tags = sheet.tagged_by(self.base) if sheet and self.base else list(map(list, base_tags))
        yield "base", tags
        if sheet and self.stacked:
            yield "stacked", self.hints.added(sheet, tags).tagged_by(self.stacked)
        elif self.lexicon:
            tags = [
                [self.lexicon.get(word) or tag for word, tag in zip(words, own, strict=True)]
                for words, own in zip(sentences, tags, strict=True)
            ]
            yield "lexicon", tags
        if self.rules:
            yield "rules", self.rules.apply(sentences, tags)

    def final(self, sentences: Words, base_tags: Words | None = None) -> Tags:
        return self.steps(sentences, base_tags).popitem()[1]

    def write(self, folder: Path) -> None:
        self.features.families.write(folder)
        write_json(folder / "tokeniser.json", asdict(self.tokeniser))
        write_json(folder / "source-words.json", self.source_words)
        for name, crf in (("base", self.base), ("stacked", self.stacked)):
            if crf:
                crf.write(folder / name)
        if self.lexicon:
            write_json(folder / "lexicon.json", self.lexicon.tags)
        if self.rules:
            self.rules.write(folder)

    @classmethod
    def read(cls, folder: Path, files: Collection[str]) -> Self:
        return cls(
            Features(WordFamilies.read(folder)),
            TreebankTokeniser(**read_json(folder / "tokeniser.json")),
            Crf.read(folder / "base") if "base.npz" in files else None,
            read_json(folder / "source-words.json"),
            TagLexicon(read_json(folder / "lexicon.json")) if "lexicon.json" in files else None,
            Crf.read(folder / "stacked") if "stacked.npz" in files else None,
            RuleList.read(folder) if "rules.txt" in files else None,
        )


def batch_slices(sentences: Words) -> Iterator[slice]:
    """At least one, and small enough that the features of a long text are never all in memory."""
    start = size = 0
    for place, sentence in enumerate(sentences):
        if size >= _BATCH_TOKENS:
            yield slice(start, place)
            start, size = place, 0
        size += len(sentence)
    yield slice(start, None)


class Tagger:
    """A part-of-speech tagger, as `train_tagger` and `load_tagger` give it."""

    def __init__(self, method: str, column: str, language: str, parts: Parts) -> None:
        self.method = method
        self.column = column
        """Where its tags belong in CoNLL-U: "upos" or "xpos"."""
        self.language = language
        self._parts = parts

    def __repr__(self) -> str:
        return f"<Tagger {self.method}, {self.column}, {self.language}>"

    @property
    def needs_base_tags(self) -> bool:
        """Whether it was trained to correct another tagger's output."""
        return self._parts.base is None

    @property
    def rules(self) -> list[str]:
        """ClinAdapt's rules, in the order in which they apply."""
        return list(map(str, self._parts.rules.rules)) if self._parts.rules else []

    def tag(
        self,
        sentences: Words,
        *,
        normaliser: Normaliser | None = None,
        base_tags: Words | None = None,
    ) -> Tags:
        """A tag for each token.

        Args:
            sentences: Each a list of tokens.
            normaliser: With one, a token gets the tag of its normalised form.
            base_tags: Another tagger's tags, for a model that was trained to correct those.
        """
        if any(isinstance(part, str) for part in (sentences, *sentences)):
            raise TypeError("A sentence must be a list of tokens. For a string, call tag_text().")
        if self.needs_base_tags and (normaliser or base_tags is None):
            raise NormbenchError(
                "This model corrects another tagger's output. Give it tokens with that tagger's "
                "tags, and no normaliser."
            )
        if base_tags is not None and not self.needs_base_tags:
            raise NormbenchError("This model has a base tagger of its own. Leave out base_tags.")
        if base_tags is not None and list(map(len, base_tags)) != list(map(len, sentences)):
            raise NormbenchError("base_tags must hold one tag for each token of each sentence.")
        if normaliser:
            return tag_forms(self._parts, sentences, normaliser.normalise_tokens(sentences))
        return self._parts.final(sentences, base_tags)

    def tokenise(self, line: str) -> list[list[Token]]:
        """The sentences of a line, as tokens with their offsets."""
        return self._parts.tokeniser.sentences(line)

    def tag_text(
        self, text: str, *, normaliser: Normaliser | None = None
    ) -> list[list[tuple[str, str]]]:
        """The sentences of raw text, as tokens with their tags.

        Args:
            text: A line end in it ends a sentence.
            normaliser: With one, a token gets the tag of its normalised form.
        """
        found = (tokens for line in text.splitlines() for tokens in self.tokenise(line))
        sentences = [[token.text for token in tokens] for tokens in found]
        tags = self.tag(sentences, normaliser=normaliser)
        return [list(zip(*both, strict=True)) for both in zip(sentences, tags, strict=True)]

    def save(self, path: str | PathLike[str]) -> None:
        """Write the folder `path`, which `load_tagger` opens."""
        description = {
            "tagger_version": TAGGER.version,
            "method": "part-of-speech tagger",
            "settings": {"adapt": self.method, "column": self.column},
            "language": self.language,
        }
        with writing_model(as_path(path), TAGGER, description) as folder:
            self._parts.write(folder)


def parts_of(tagger: Tagger) -> Parts:
    """For the rest of this package; the parts are no public API."""
    return tagger._parts


def read_tagger(path: Path) -> Tagger:
    manifest = read_manifest(path, TAGGER)
    try:
        parts = Parts.read(path, manifest["checksums"])
    except (ValueError, LookupError, TypeError) as error:
        raise damaged(path, str(error)) from error
    settings = manifest["settings"]
    return Tagger(settings["adapt"], settings["column"], manifest["language"], parts)


def tag_forms(parts: Parts, sentences: Words, forms: Words) -> Tags:
    """Tag the forms in place of the tokens. Of several words for a token, the longest counts."""
    expanded: list[list[str]] = []
    heads: list[list[int]] = []
    for sentence, its_forms in zip(sentences, forms, strict=True):
        expanded.append([])
        heads.append([])
        for token, form in zip(sentence, its_forms, strict=True):
            words = form.split() or [token]
            heads[-1].append(len(expanded[-1]) + words.index(max(words, key=len)))
            expanded[-1] += words
    tagged = zip(parts.final(expanded), heads, strict=True)
    return [[tags[place] for place in places] for tags, places in tagged]
