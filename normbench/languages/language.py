"""What a language plug-in tells the methods."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from normbench.core.case import Casing
from normbench.core.tokens import Tokeniser
from normbench.fst.edit import Edit
from normbench.languages.contexts import EndingRule, WordRule
from normbench.languages.glyphs import Glyphs


@dataclass(frozen=True)
class Recipe:
    """What `languages build` makes a model from."""

    datasets: tuple[str, ...] = ()
    hunspell: tuple[str, ...] = ()
    """The names of dictionaries."""
    changes_modern_words: bool = True
    """False where the datasets also modernise grammar, which other editors would not."""


@dataclass(frozen=True)
class Language:
    """The defaults describe no language in particular, and serve when none is named."""

    code: str = "und"
    name: str = "unspecified"
    alphabet: str = ""
    compounds: bool = False
    benchmarks: tuple[str, ...] = ()
    tokeniser: Tokeniser = field(default_factory=Tokeniser)
    casing: Casing = field(default_factory=Casing)
    rules: tuple[Edit, ...] = ()
    words: Mapping[str, str] = field(default_factory=dict)
    """Abbreviations and other old forms that have one modern form, whatever the lexicon holds."""
    glyphs: Glyphs = field(default_factory=Glyphs)
    archaic: frozenset[str] = frozenset()
    """Words that have gone out of use, in their right spelling."""
    contexts: tuple[WordRule, ...] = ()
    endings: tuple[EndingRule, ...] = ()
    titles: frozenset[str] = frozenset()
    """Modern words that announce a name."""
    articles: frozenset[str] = frozenset()
    """Modern words after which a capital marks a noun rather than a name."""
    prefixes: tuple[str, ...] = ()
    """Words that were written apart from the word that they are now a part of."""
    elisions: tuple[str, ...] = ()
    """Shortened words that cling to the next one, which is respelt without them."""
    capitalised: frozenset[str] = frozenset()
    """Modern words that get a capital even where their old spelling has none."""
    capital_nouns: bool = False
    quotes_latin: bool = False
    dictionary: str | None = None
    """The language's code in simplemma."""
    superseded: tuple[Edit, ...] = ()
    """From spellings that the dictionary still has to those that a reform put in their place."""
    spellchecker: str | None = None
    """A Hunspell dictionary that comes with the installation."""
    regional: tuple[Edit, ...] = ()
    """From the spellings of other countries to those of the spellchecker."""
    archaic_endings: tuple[Edit, ...] = ()
    enclitics: tuple[str, ...] = ()
    """Pronouns as they are joined to a verb, whose lemma ends in `infinitive`."""
    infinitive: str = ""
    recipe: Recipe = field(default_factory=Recipe)
    wordfreq: str | None = None
    wordfreq_variants: tuple[Edit, ...] = ()
    accents_dropped: float = 0.0
    """The share of a word's uses in wordfreq that are typed without its accents."""
    word_lists: tuple[Path, ...] = ()
    folder: Path | None = None
    definition: Mapping[str, Any] | None = field(default=None, repr=False)
    """The plug-in's files as parsed. Models carry it, so they work without the plug-in."""
