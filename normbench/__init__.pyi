# The public API. `__init__.py` reads this file, and imports each name on first use.

from .api.building import build_language
from .api.clinical import discover_abbreviations, load_clinical, train_clinical
from .api.concordance import search, spellings
from .api.datasets import align, load_dataset
from .api.documents import normalise_files
from .api.findings import extract_findings
from .api.mapping import mapper
from .api.models import load, train
from .api.review import Review, open_review
from .api.scoring import compare, compare_all, evaluate, render
from .api.tagger_comparison import compare_taggers
from .api.tagging import load_tagger, train_tagger
from .api.term_scoring import evaluate_terms
from .api.terms import (
    assess_spans,
    build_index,
    coverage_extractor,
    load_extractor,
    open_index,
    read_annotated,
    train_extractor,
    write_annotated,
)
from .concordance.search import Concordance
from .concordance.spellings import SpellingTable
from .core.changes import Change, Normalised
from .core.errors import NormbenchError
from .core.version import __version__
from .evaluation.comparison import Comparison
from .evaluation.metrics import Scores
from .normalisers.base import Candidate, Normaliser, WordNormaliser
from .normalisers.training_data import TrainingData
from .review.decisions import Decision
from .review.retraining import Retrained
from .tagging.comparison import TaggerComparison
from .tagging.tagger import Tagger
from .terms.annotated.documents import Document, Span
from .terms.coding.results import Search
from .terms.coding.terminology import Terminology
from .terms.extraction.extractor import Extractor

__all__ = [
    "Candidate",
    "Change",
    "Comparison",
    "Concordance",
    "Decision",
    "Document",
    "Extractor",
    "Normalised",
    "Normaliser",
    "NormbenchError",
    "Retrained",
    "Review",
    "Scores",
    "Search",
    "Span",
    "SpellingTable",
    "Tagger",
    "TaggerComparison",
    "Terminology",
    "TrainingData",
    "WordNormaliser",
    "__version__",
    "align",
    "assess_spans",
    "build_index",
    "build_language",
    "compare",
    "compare_all",
    "compare_taggers",
    "coverage_extractor",
    "discover_abbreviations",
    "evaluate",
    "evaluate_terms",
    "extract_findings",
    "load",
    "load_clinical",
    "load_dataset",
    "load_extractor",
    "load_tagger",
    "mapper",
    "normalise_files",
    "open_index",
    "open_review",
    "read_annotated",
    "render",
    "search",
    "spellings",
    "train",
    "train_clinical",
    "train_extractor",
    "train_tagger",
    "write_annotated",
]
