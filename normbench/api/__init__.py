"""The functions behind `import normbench` and behind the command line.

Wherever pairs are taken, they may be a benchmark's name, the path of a two-column, Parquet or
Arrow file or of a folder of splits, `hf:owner/name`, a `datasets` object, or a list of
`(original, normalised)` pairs or of sentences of them.
"""

from normbench.api.clinical import discover_abbreviations, load_clinical, train_clinical
from normbench.api.datasets import align, load_dataset
from normbench.api.documents import normalise_files
from normbench.api.mapping import mapper
from normbench.api.models import load, train
from normbench.api.scoring import compare, compare_all, evaluate, render
from normbench.api.tagging import compare_taggers, load_tagger, train_tagger
from normbench.api.terms import (
    build_index,
    coverage_extractor,
    evaluate_terms,
    load_extractor,
    open_index,
    read_annotated,
    train_extractor,
    write_annotated,
)
from normbench.core.changes import Change, Normalised
from normbench.evaluation.comparison import Comparison
from normbench.evaluation.metrics import Scores
from normbench.normalisers.base import Candidate, Normaliser, WordNormaliser
from normbench.normalisers.training_data import TrainingData
from normbench.tagging.comparison import TaggerComparison
from normbench.tagging.tagger import Tagger
from normbench.terms.annotated.documents import Document, Span
from normbench.terms.coding.results import Search
from normbench.terms.coding.terminology import Terminology
from normbench.terms.extraction.extractor import Extractor

__all__ = [
    "Candidate",
    "Change",
    "Comparison",
    "Document",
    "Extractor",
    "Normalised",
    "Normaliser",
    "Scores",
    "Search",
    "Span",
    "Tagger",
    "TaggerComparison",
    "Terminology",
    "TrainingData",
    "WordNormaliser",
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
