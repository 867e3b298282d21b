"""Coding phrases to a terminology, and extracting them from notes.

Wherever a file is taken, it may also be a dataset of the registry, as NAME or NAME:PART.
"""

import logging
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import chain
from os import fspath
from pathlib import Path
from typing import TypeAlias

from normbench.api.inputs import PathName, several
from normbench.clinical.abbreviations.inventory import Inventory
from normbench.clinical.abbreviations.tables import read_inventory
from normbench.core.checksums import fingerprint
from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.model_folder import require_replaceable
from normbench.core.paths import as_path
from normbench.corpora.term_datasets import paths_of
from normbench.evaluation.signature import sign
from normbench.formats.delimited import peek
from normbench.languages.clinical_profile import starter_file
from normbench.languages.language import Language
from normbench.languages.registry import load_language
from normbench.languages.term_profile import TermProfile
from normbench.normalisers.base import Normaliser
from normbench.tagging.tagger import Tagger, read_tagger
from normbench.terms.annotated.documents import Document, Span
from normbench.terms.annotated.files import WRITERS, TextSource
from normbench.terms.assertion.assessor import Assessor
from normbench.terms.coding.results import METHODS, Search
from normbench.terms.coding.terminology import CACHE_SIZE, Terminology
from normbench.terms.extraction import models
from normbench.terms.extraction.extractor import Extractor
from normbench.terms.index.building import write_index
from normbench.terms.index.examples import Example, examples_in, read_examples
from normbench.terms.index.store import Index
from normbench.terms.scoring.counts import aligned
from normbench.terms.scoring.predictions import read_codings
from normbench.terms.scoring.scores import Offer, TermScores
from normbench.terms.vocabularies.reading import read_vocabularies

log = logging.getLogger(__name__)

Files: TypeAlias = PathName | Iterable[PathName]
Annotated: TypeAlias = PathName | Document | Iterable[PathName | Document]

_LEARNED_FROM = ("train", "dev")


def build_index(
    vocabularies: Files,
    output: PathName,
    *,
    examples: Annotated = (),
    abbreviations: Files = (),
    sources: Sequence[str] = (),
    types: Mapping[PathName, str] | None = None,
    lang: PathName = "en",
    encoding: str | None = None,
) -> Terminology:
    """`sources` limits UMLS to some vocabularies; `types` gives all concepts of a file a type."""
    require_replaceable(as_path(output))
    language = load_language(lang)
    reader = TextReader(encoding, language.alphabet)
    paths = [path for it in several(vocabularies) for path in paths_of(it, ["vocabulary"])]
    groups = {paths_of(it, ["vocabulary"])[0]: kind for it, kind in (types or {}).items()}
    if strays := [path for path in groups if path not in paths]:
        raise NormbenchError(f"--type names {strays[0]}, which is not among the vocabularies.")
    if not paths:
        raise NormbenchError("There is nothing to index. Give at least one vocabulary.")
    coded, profile = Counter[Example](), TermProfile.of(language)
    for source in several(examples):
        if isinstance(source, Document):
            coded.update(examples_in([source], profile))
        else:
            for path in paths_of(source, _LEARNED_FROM):
                coded.update(read_examples(path, reader, profile))
    senses = _senses(several(abbreviations), language, reader)
    concepts = read_vocabularies(paths, reader, language.code, several(sources), groups)
    write_index(as_path(output), concepts, coded, profile, senses)
    return open_index(output)


def open_index(
    path: PathName, *, shortcuts: PathName | None = None, cache_size: int = CACHE_SIZE
) -> Terminology:
    """`shortcuts` is the user's file of them, by default the one in NORMBENCH_HOME."""
    return Terminology(Index(as_path(path)), as_path(shortcuts) if shortcuts else None, cache_size)


def read_annotated(
    sources: Annotated, *, types: Mapping[str, str] | None = None, encoding: str | None = None
) -> list[Document]:
    """PubTator, BRAT or BIO. `types` keeps and renames some types; `*` stands for all others."""
    return _read(sources, types, TextReader(encoding), _LEARNED_FROM)


def write_annotated(document: Document, format: str = "brat") -> str:
    """As pubtator, bio, or brat, which is the .ann file that goes beside the text."""
    if format not in WRITERS:
        raise unknown_name("format", format, WRITERS)
    return WRITERS[format](document)


def train_extractor(
    annotated: Annotated,
    *,
    index: PathName | Terminology | None = None,
    method: str = "crf",
    order: int | None = None,
    pos: PathName | Tagger | None = None,
    types: Mapping[str, str] | None = None,
    lang: PathName | None = None,
    encoding: str | None = None,
) -> Extractor:
    """`method` is crf, or the thesis's forward or best-path, which take `order` and `pos`."""
    terminology = None if index is None else _opened(index)
    language = load_language(lang or (terminology.index.language if terminology else "en"))
    documents = _read(annotated, types, TextReader(encoding, language.alphabet), _LEARNED_FROM)
    tagger = pos if pos is None or isinstance(pos, Tagger) else read_tagger(as_path(pos))
    return models.train(documents, method, language, terminology, order, tagger)


def coverage_extractor(index: PathName | Terminology) -> Extractor:
    """The thesis's best-coverage search, which needs only an index."""
    return models.untrained(_opened(index))


def load_extractor(path: PathName, *, shortcuts: PathName | None = None) -> Extractor:
    return models.load(as_path(path), as_path(shortcuts) if shortcuts else None)


def assess_spans(
    text: str, spans: Iterable[Span | tuple[int, int]], *, lang: PathName = "en"
) -> list[Span]:
    """What a note says of spans that were found by any means: assertion, history, section, order.

    Args:
        text: The note.
        spans: `Span`s, or pairs of start and end. Those of the type Medication get their dose,
            route and frequency, or become an Allergy.
        lang: The language whose cues are used.
    """
    whole = [
        span if isinstance(span, Span) else Span(*span, "", text[span[0] : span[1]])
        for span in spans
    ]
    return _assessor(fspath(lang)).assess(text, whole)


@lru_cache(8)
def _assessor(lang: str) -> Assessor:
    return Assessor(TermProfile.of(load_language(lang)))


def evaluate_terms(
    gold: Annotated,
    predicted: Files = (),
    *,
    extractors: Mapping[str, Extractor] | None = None,
    index: PathName | Terminology | None = None,
    methods: Sequence[str] = METHODS,
    top: int = 5,
    types: Mapping[str, str] | None = None,
    cleaner: Normaliser | None = None,
    encoding: str | None = None,
) -> TermScores:
    """Score files of predictions, extractors, and the coding of the gold mentions with `index`."""
    reader, searches = TextReader(encoding), [Search(method, top=top) for method in methods]
    if not (predicted := several(predicted)) and not extractors and index is None:
        raise NormbenchError("There is nothing to score. Give predictions, --model or --index.")
    documents = _read(gold, types, reader, ["test"])
    extracted: dict[str, list[list[Span]]] = {}
    coded: dict[str, list[list[list[Offer]]]] = {}
    for path in map(Path, predicted):
        source = TextSource(path, reader)
        sample, source.lines = peek(source.lines)
        if "".join(sample).lstrip().startswith("{"):
            coded[source.name] = read_codings(source.lines, source.name, documents)
        else:
            extracted[source.name] = aligned(documents, source.annotated(), source.name)
    for name, extractor in (extractors or {}).items():
        log.info("Extracting with %s", name)
        extracted[name] = [extractor.extract(it.text, cleaner=cleaner) for it in documents]
    if index is not None:
        terminology = _opened(index)
        for search in searches:
            coded[search.method] = [_offers(terminology, it, search, cleaner) for it in documents]
    if coded and not any(span.id for document in documents for span in document.spans):
        raise NormbenchError("No gold span has an id, so coding cannot be scored. Drop --index.")
    # A system's spans may already have the new names.
    renaming = {new: new for new in (types or {}).values() if new != "*"} | dict(types or {})
    extracted = {
        name: [list(Document("", "", tuple(own)).retyped(renaming).spans) for own in spans]
        for name, spans in extracted.items()
    }
    names = [fspath(it) for it in several(gold) if not isinstance(it, Document)]
    data = fingerprint(map(WRITERS["pubtator"], documents))
    signature = sign({"gold": data, "cleaned": "yes" if cleaner else None})
    return TermScores(", ".join(names) or "the gold", documents, extracted, coded, top, signature)


def _offers(
    terminology: Terminology, document: Document, search: Search, cleaner: Normaliser | None
) -> list[list[Offer]]:
    phrases = [span.text for span in document.spans]
    codings = terminology.code_all(phrases, search, context=document.text, cleaner=cleaner)
    return [
        [Offer(it.concept.ids, it.concept.name, it.stage) for it in coding.candidates]
        for coding in codings
    ]


def _opened(index: PathName | Terminology) -> Terminology:
    return index if isinstance(index, Terminology) else open_index(index)


def _read(
    sources: Annotated, types: Mapping[str, str] | None, reader: TextReader, parts: Sequence[str]
) -> list[Document]:
    documents = []
    for source in several(sources):
        if isinstance(source, Document):
            documents.append(source)
        else:
            files = (TextSource(path, reader).annotated() for path in paths_of(source, parts))
            documents += chain.from_iterable(files)
    if not documents:
        raise NormbenchError("There are no documents. Give PubTator, BRAT or BIO files.")
    present = {span.type for document in documents for span in document.spans}
    if missing := [kind for kind in types or () if kind not in {"*", *present}]:
        raise unknown_name("type", missing[0], present)
    return [document.retyped(types or {}) for document in documents]


def _senses(tables: list[PathName], language: Language, reader: TextReader) -> dict[str, list[str]]:
    starter = starter_file(language, "abbreviations.tsv")
    inventory = Inventory.merge(
        [read_inventory(as_path(table), reader) for table in tables],
        read_inventory(starter, TextReader()) if language.folder and starter.is_file() else (),
    )
    return {key: [sense.text for sense in senses] for key, senses in inventory.items()}
