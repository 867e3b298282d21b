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

from normbench.api.clinical import load_clinical
from normbench.api.inputs import PathName, several
from normbench.clinical.abbreviations.tables import read_inventory
from normbench.core.checksums import fingerprint
from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.model_folder import require_replaceable
from normbench.core.paths import as_path
from normbench.corpora.negex import read_negex
from normbench.corpora.term_datasets import paths_of
from normbench.evaluation.signature import sign
from normbench.formats.delimited import peek
from normbench.languages.clinical_profile import has_profile
from normbench.languages.registry import language_codes, load_language
from normbench.languages.term_profile import TermProfile
from normbench.normalisers.base import Normaliser
from normbench.tagging.tagger import Tagger, read_tagger
from normbench.terms.annotated.documents import Document, Span
from normbench.terms.annotated.files import WRITERS, TextSource
from normbench.terms.assertion.assessor import Assessor
from normbench.terms.assertion.scores import AssertionScores
from normbench.terms.coding.results import METHODS, Search
from normbench.terms.coding.terminology import CACHE_SIZE, Terminology
from normbench.terms.extraction import models
from normbench.terms.extraction.extractor import Extractor
from normbench.terms.index.building import abbreviation_senses, write_index
from normbench.terms.index.examples import Example, examples_in, read_examples
from normbench.terms.index.store import Index
from normbench.terms.ready.keeping import is_built, ready_index
from normbench.terms.ready.recipe import has_recipe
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
    """Index vocabularies for coding and extraction.

    Args:
        vocabularies: OBO, MEDIC, tables or UMLS RRF files.
        output: The folder to write.
        examples: Coded mentions, as annotated documents or a table of phrase and id.
        abbreviations: Inventories, which join the language's starter list.
        sources: Of UMLS, only these source vocabularies.
        types: For some of the files, the type of all their concepts.
        lang: The language of the names.
        encoding: For files that are not Unicode.
    """
    require_replaceable(as_path(output))
    language = load_language(lang)
    reader = TextReader(encoding, language.alphabet)
    paths = [path for name in several(vocabularies) for path in paths_of(name, ["vocabulary"])]
    groups = {paths_of(name, ["vocabulary"])[0]: kind for name, kind in (types or {}).items()}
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
    tables = [read_inventory(as_path(table), reader) for table in several(abbreviations)]
    senses = abbreviation_senses(language, tables)
    concepts = read_vocabularies(paths, reader, language.code, several(sources), groups)
    write_index(as_path(output), concepts, coded, profile, senses)
    return open_index(output)


def open_index(
    path: PathName | None = None,
    *,
    lang: PathName | None = None,
    shortcuts: PathName | None = None,
    cache_size: int = CACHE_SIZE,
) -> Terminology:
    """Open an index, or a language's ready one, which is downloaded and built on first use.

    Args:
        path: What `build_index` wrote.
        lang: The language, if there is no path.
        shortcuts: The user's file of them, by default the one in NORMBENCH_HOME.
        cache_size: How many phrases to remember.
    """
    if path is not None:
        index = Index(as_path(path))
        _require_language(lang, index.language, f"The index {path}")
    elif lang is not None:
        index = ready_index(load_language(lang))
    else:
        raise NormbenchError("Give --lang en for the ready terminology, or --index for your own.")
    return Terminology(index, as_path(shortcuts) if shortcuts else None, cache_size)


def ready_languages() -> list[str]:
    return [code for code in language_codes() if has_recipe(load_language(code))]


def is_ready_built(lang: PathName) -> bool:
    """Whether the ready terminology of `lang` opens with no download and no build."""
    return is_built(load_language(lang))


def read_annotated(
    sources: Annotated, *, types: Mapping[str, str] | None = None, encoding: str | None = None
) -> list[Document]:
    """Read annotated documents.

    Args:
        sources: PubTator, BRAT or BIO.
        types: Keep only these types, renamed. `*` stands for all others.
        encoding: For files that are not Unicode.
    """
    return _read(sources, types, TextReader(encoding), _LEARNED_FROM)


def write_annotated(document: Document, format: str = "brat") -> str:
    """A document as the text of a file.

    Args:
        document: A text and its spans.
        format: `pubtator`, `bio`, or `brat`, which is the .ann file that goes beside the text.
    """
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
    """Learn to find spans.

    Args:
        annotated: The documents to learn from.
        index: Gives features, and the spans their ids.
        method: `crf`, or the thesis's `forward` or `best-path`.
        order: For the thesis's methods: 2, 3 or 4.
        pos: For the thesis's methods: a part-of-speech tagger.
        types: Keep only these types, renamed. `*` stands for all others.
        lang: By default the index's, or else English.
        encoding: For files that are not Unicode.
    """
    terminology = None if index is None else _opened(index)
    language = load_language(lang or (terminology.index.language if terminology else "en"))
    documents = _read(annotated, types, TextReader(encoding, language.alphabet), _LEARNED_FROM)
    tagger = pos if pos is None or isinstance(pos, Tagger) else read_tagger(as_path(pos))
    return models.train(documents, method, language, terminology, order, tagger)


def coverage_extractor(index: PathName | Terminology) -> Extractor:
    """The thesis's best-coverage search, which needs only an `index`."""
    return models.coverage(_opened(index))


def load_extractor(
    path: PathName | None = None,
    *,
    index: PathName | Terminology | None = None,
    lang: PathName | None = None,
    shortcuts: PathName | None = None,
) -> Extractor:
    """A saved extractor, or one that looks up the names of an index and needs no training.

    Args:
        path: What `Extractor.save` wrote.
        index: Or an index. One of format version 1 is searched for best coverage, as it was.
        lang: Or a language, for its ready terminology.
        shortcuts: The user's file of them, by default the one in NORMBENCH_HOME.
    """
    if (path is None) == (index is None) and (path is not None or lang is None):
        raise NormbenchError(
            "Give one of --lang en, --model, or --index to extract without training."
        )
    if path is not None:
        extractor = models.load(as_path(path), as_path(shortcuts) if shortcuts else None)
        _require_language(lang, extractor.language, f"The model {path}")
        return extractor
    is_ready = index is None
    if not isinstance(index, Terminology):
        index = open_index(index, lang=lang, shortcuts=shortcuts)
    if index.index.is_first_format:
        return models.coverage(index)
    extractor = models.lookup(index, finds_unlisted=is_ready)
    if lang is None and extractor.language in language_codes():
        lang = extractor.language
    if lang is not None and has_profile(load_language(lang)):
        # The finder corrects spelling itself, since the cleaner would make rare names common ones.
        extractor.cleaner = load_clinical(lang=lang, spelling=False)
    return extractor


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
    """Score extraction and coding against gold annotations.

    Args:
        gold: Annotated documents.
        predicted: Files of annotated documents, or of what `terms code --json` printed.
        extractors: By name, to run on the gold texts.
        index: To code the gold mentions with.
        methods: The coding methods to try.
        top: The k of top-k accuracy.
        types: Keep only these types, renamed. `*` stands for all others.
        cleaner: Cleans each text or mention first.
        encoding: For files that are not Unicode.
    """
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
        extracted[name] = [extractor.extract(one.text, cleaner=cleaner) for one in documents]
    if index is not None:
        terminology = _opened(index)
        for search in searches:
            coded[search.method] = [_offers(terminology, one, search, cleaner) for one in documents]
    if coded and not any(span.id for document in documents for span in document.spans):
        raise NormbenchError("No gold span has an id, so coding cannot be scored. Drop --index.")
    # A system's spans may already have the new names.
    renaming = {new: new for new in (types or {}).values() if new != "*"} | dict(types or {})
    extracted = {
        name: [list(Document("", "", tuple(own)).retyped(renaming).spans) for own in spans]
        for name, spans in extracted.items()
    }
    names = [fspath(source) for source in several(gold) if not isinstance(source, Document)]
    data = fingerprint(map(WRITERS["pubtator"], documents))
    signature = sign({"gold": data, "cleaned": "yes" if cleaner else None})
    return TermScores(", ".join(names) or "the gold", documents, extracted, coded, top, signature)


def evaluate_assertions(dataset: str) -> AssertionScores:
    """Score the English cues on the given spans of `dataset`: `negex`, or `negex:dev`."""
    return AssertionScores.of(dataset, read_negex(dataset), _assessor("en"))


def _require_language(lang: PathName | None, code: str, what: str) -> None:
    if lang is not None and load_language(lang).code != code:
        raise NormbenchError(f"{what} is for '{code}', not '{lang}'. Drop --lang.")


def _offers(
    terminology: Terminology, document: Document, search: Search, cleaner: Normaliser | None
) -> list[list[Offer]]:
    phrases = [span.text for span in document.spans]
    codings = terminology.code_all(phrases, search, context=document.text, cleaner=cleaner)
    return [
        [Offer(match.concept.ids, match.concept.name, match.stage) for match in coding.candidates]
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
