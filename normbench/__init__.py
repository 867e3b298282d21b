"""normbench turns historical spelling into standard spelling.

The names in `__all__` are the public API. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from normbench.core.errors import NormbenchError
from normbench.core.version import __version__

if TYPE_CHECKING:
    from normbench.api import (
        Candidate,
        Change,
        Comparison,
        Document,
        Extractor,
        Normalised,
        Normaliser,
        Scores,
        Search,
        Span,
        Tagger,
        TaggerComparison,
        Terminology,
        TrainingData,
        WordNormaliser,
        align,
        build_index,
        compare,
        compare_all,
        compare_taggers,
        coverage_extractor,
        discover_abbreviations,
        evaluate,
        evaluate_terms,
        load,
        load_clinical,
        load_dataset,
        load_extractor,
        load_tagger,
        mapper,
        normalise_files,
        open_index,
        read_annotated,
        render,
        train,
        train_clinical,
        train_extractor,
        train_tagger,
        write_annotated,
    )

__all__ = [
    "Candidate",
    "Change",
    "Comparison",
    "Document",
    "Extractor",
    "Normalised",
    "Normaliser",
    "NormbenchError",
    "Scores",
    "Search",
    "Span",
    "Tagger",
    "TaggerComparison",
    "Terminology",
    "TrainingData",
    "WordNormaliser",
    "__version__",
    "align",
    "build_index",
    "compare",
    "compare_all",
    "compare_taggers",
    "coverage_extractor",
    "discover_abbreviations",
    "evaluate",
    "evaluate_terms",
    "load",
    "load_clinical",
    "load_dataset",
    "load_extractor",
    "load_tagger",
    "mapper",
    "normalise_files",
    "open_index",
    "read_annotated",
    "render",
    "train",
    "train_clinical",
    "train_extractor",
    "train_tagger",
    "write_annotated",
]


def __getattr__(name: str) -> Any:
    """Import the API on first use, so that `normbench --help` need not wait for it."""
    if name in __all__:
        return getattr(import_module("normbench.api"), name)
    raise AttributeError(f"module 'normbench' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
