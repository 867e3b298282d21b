"""Coding phrases to a terminology, and extracting them from notes.

Wherever a file is taken, it may also be a dataset of the registry, as NAME or NAME:PART.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import chain
from os import fspath
from typing import TypeAlias

from normbench.api.clinical import load_clinical
from normbench.api.inputs import PathName, several
from normbench.clinical.abbreviations.tables import read_inventory
from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.model_folder import require_replaceable
from normbench.core.paths import as_path
from normbench.corpora.term_datasets import paths_of
from normbench.languages.clinical_profile import has_profile
from normbench.languages.registry import language_codes, language_of_pairs, load_language
from normbench.languages.term_profile import TermProfile
from normbench.tagging.tagger import Tagger, read_tagger
from normbench.terms.annotated.documents import Document, Span
from normbench.terms.annotated.files import WRITERS, TextSource
from normbench.terms.assertion.assessor import Assessor
from normbench.terms.coding.terminology import CACHE_SIZE, Terminology
from normbench.terms.extraction import models
from normbench.terms.extraction.extractor import Extractor
from normbench.terms.index.building import abbreviation_senses, write_index
from normbench.terms.index.examples import Example, examples_in, read_examples
from normbench.terms.index.store import Index
from normbench.terms.ready.keeping import is_built, ready_index
from normbench.terms.ready.recipe import has_recipe
from normbench.terms.vocabularies.reading import read_vocabularies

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
        lang: The language of the names, which need not have a plug-in.
        encoding: For files that are not Unicode.
    """
    require_replaceable(as_path(output))
    language = language_of_pairs(lang)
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
    return read_documents(sources, types, TextReader(encoding), _LEARNED_FROM)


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
    terminology = None if index is None else as_terminology(index)
    language = load_language(lang or (terminology.index.language if terminology else "en"))
    documents = read_documents(
        annotated, types, TextReader(encoding, language.alphabet), _LEARNED_FROM
    )
    tagger = pos if pos is None or isinstance(pos, Tagger) else read_tagger(as_path(pos))
    return models.train(documents, method, language, terminology, order, tagger)


def coverage_extractor(index: PathName | Terminology) -> Extractor:
    """The thesis's best-coverage search, which needs only an `index`."""
    return models.coverage(as_terminology(index))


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
    return assessor_of(fspath(lang)).assess(text, whole)


@lru_cache(8)
def assessor_of(lang: str) -> Assessor:
    return Assessor(TermProfile.of(load_language(lang)))


def _require_language(lang: PathName | None, code: str, what: str) -> None:
    if lang is not None and load_language(lang).code != code:
        raise NormbenchError(f"{what} is for '{code}', not '{lang}'. Drop --lang.")


def as_terminology(index: PathName | Terminology) -> Terminology:
    return index if isinstance(index, Terminology) else open_index(index)


def read_documents(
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
