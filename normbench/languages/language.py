"""What a language plug-in tells the methods."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from normbench.core.case import Casing
from normbench.core.tokens import Tokeniser
from normbench.fst.edit import Edit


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
    wordfreq: str | None = None
    wordfreq_variants: tuple[Edit, ...] = ()
    word_lists: tuple[Path, ...] = ()
    folder: Path | None = None
    definition: Mapping[str, Any] | None = field(default=None, repr=False)
    """The plug-in's files as parsed. Models carry it, so they work without the plug-in."""
