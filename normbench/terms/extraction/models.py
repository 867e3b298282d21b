"""Training an extractor, and loading one."""

import logging
import weakref
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from shutil import rmtree
from tempfile import mkdtemp
from typing import Any

from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.model_folder import EXTRACTOR, MANIFEST, damaged, read_json, read_manifest
from normbench.languages.language import Language
from normbench.languages.term_profile import TermProfile
from normbench.normalisers import registry
from normbench.tagging.tagger import Tagger
from normbench.terms.annotated.documents import Document
from normbench.terms.coding.terminology import Terminology
from normbench.terms.concepts import Concept, split_ids
from normbench.terms.extraction.coverage_finder import CoverageFinder
from normbench.terms.extraction.crf_finder import CrfFinder
from normbench.terms.extraction.extractor import CLEANER_FOLDER, Extractor, Finder
from normbench.terms.extraction.gazetteer import Gazetteer
from normbench.terms.extraction.lookup_finder import LookupFinder
from normbench.terms.extraction.ngram_finder import ORDERS, NgramFinder
from normbench.terms.extraction.notes import Note
from normbench.terms.index.building import write_index
from normbench.terms.index.examples import examples_in
from normbench.terms.index.store import Index
from normbench.terms.profiles import stored_profile

log = logging.getLogger(__name__)

METHODS = ("crf", "forward", "best-path")


def lookup(terminology: Terminology, finds_unlisted: bool = False) -> Extractor:
    finder, settings = LookupFinder(terminology, finds_unlisted), {"unlisted": finds_unlisted}
    return Extractor(finder, "lookup", terminology.index.profile, settings, terminology)


def coverage(terminology: Terminology) -> Extractor:
    profile = terminology.index.profile
    return Extractor(CoverageFinder(terminology), "coverage", profile, {}, terminology)


def train(
    documents: Sequence[Document],
    method: str,
    language: Language,
    terminology: Terminology | None,
    order: int | None,
    pos: Tagger | None,
) -> Extractor:
    _check(method, order, pos)
    profile = TermProfile.of(language)
    notes = [Note(document.text, profile, document.spans) for document in documents]
    types = Counter(mark.type for note in notes for mark in note.marks)
    if not types:
        raise NormbenchError("The training documents hold no spans. Give annotated ones.")
    if lost := sum(len(document.spans) for document in documents) - types.total():
        log.warning("%d spans overlap an earlier or longer one, and are not learned from.", lost)
    gazetteer = Gazetteer(terminology.index) if terminology else None
    settings: dict[str, Any] = {"documents": len(notes), "spans": dict(types.most_common())}
    settings["terminology_features"] = gazetteer is not None
    finder: Finder
    if method == "crf":
        finder = CrfFinder.train(notes, language, profile, gazetteer)
    else:
        settings |= {"order": (order := order or ORDERS[0]), "pos": pos is not None}
        finder = NgramFinder.train(notes, order, method == "best-path", profile, gazetteer, pos)
    terminology = terminology or _terminology_of(documents, profile)
    return Extractor(finder, method, profile, settings, terminology)


def _check(method: str, order: int | None, pos: Tagger | None) -> None:
    if method not in METHODS:
        cure = "Looking names up needs no training: give `terms extract` an --index and no --model."
        raise unknown_name("extraction method", method, METHODS, cure)
    if method == "crf" and (order is not None or pos):
        raise NormbenchError("--order and --pos are for --method forward and best-path only.")
    if order not in (None, *ORDERS):
        raise NormbenchError(f"--order is {order}. Give 2, 3 or 4.")


def _terminology_of(documents: Sequence[Document], profile: TermProfile) -> Terminology | None:
    """With no index, the concepts are those that the training spans are coded to."""
    phrases, groups = defaultdict[str, Counter[str]](Counter), {}
    for span in (span for document in documents for span in document.spans):
        for identifier in split_ids(span.id):
            phrases[identifier][span.text] += 1
            groups[identifier] = span.type
    if not phrases:
        return None
    concepts = [
        Concept(identifier, own.most_common(1)[0][0], group=groups[identifier])
        for identifier, own in phrases.items()
    ]
    folder = Path(mkdtemp())
    write_index(folder / "index", concepts, examples_in(documents, profile), profile, {})
    terminology = Terminology(Index(folder / "index"))
    weakref.finalize(terminology.index, rmtree, folder, ignore_errors=True)
    return terminology


def load(path: Path, shortcuts: Path | None = None) -> Extractor:
    manifest = read_manifest(path, EXTRACTOR)
    method, settings = manifest["method"], manifest["settings"]
    profile = stored_profile(path, manifest)
    terminology = None
    if f"index/{MANIFEST}" in manifest["checksums"]:
        index = Index(path / "index", read_json(path / "index" / MANIFEST))
        terminology = Terminology(index, shortcuts)
    if method == "coverage" and terminology:
        return coverage(terminology)
    if method == "lookup" and terminology:
        extractor = lookup(terminology, settings.get("unlisted", False))
        if f"{CLEANER_FOLDER}/{MANIFEST}" in manifest["checksums"]:
            extractor.cleaner = registry.load(path / CLEANER_FOLDER)
        return extractor
    used = terminology if settings["terminology_features"] else None
    gazetteer = Gazetteer(used.index) if used else None
    finder: Finder
    try:
        if method == "crf":
            finder = CrfFinder.read(path, profile, gazetteer)
        else:
            finder = NgramFinder.read(path, method == "best-path", profile, gazetteer)
    except (ValueError, LookupError, TypeError) as error:
        raise damaged(path, str(error)) from error
    return Extractor(finder, method, profile, settings, terminology)
