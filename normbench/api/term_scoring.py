"""Scoring extraction, coding and assertions against gold annotations."""

import logging
from collections.abc import Mapping, Sequence
from os import fspath
from pathlib import Path

from normbench.api.inputs import PathName, several
from normbench.api.terms import Annotated, Files, as_terminology, assessor_of, read_documents
from normbench.core.checksums import fingerprint
from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.corpora.negex import read_negex
from normbench.evaluation.signature import sign
from normbench.formats.delimited import peek
from normbench.normalisers.base import Normaliser
from normbench.terms.annotated.documents import Document, Span
from normbench.terms.annotated.files import WRITERS, TextSource
from normbench.terms.assertion.scores import AssertionScores
from normbench.terms.coding.results import METHODS, Search
from normbench.terms.coding.terminology import Terminology
from normbench.terms.extraction.extractor import Extractor
from normbench.terms.scoring.counts import aligned
from normbench.terms.scoring.predictions import read_codings
from normbench.terms.scoring.scores import Offer, TermScores

log = logging.getLogger(__name__)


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
    documents = read_documents(gold, types, reader, ["test"])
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
        terminology = as_terminology(index)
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
    return AssertionScores.of(dataset, read_negex(dataset), assessor_of("en"))


def _offers(
    terminology: Terminology, document: Document, search: Search, cleaner: Normaliser | None
) -> list[list[Offer]]:
    phrases = [span.text for span in document.spans]
    codings = terminology.code_all(phrases, search, context=document.text, cleaner=cleaner)
    return [
        [Offer(match.concept.ids, match.concept.name, match.stage) for match in coding.candidates]
        for coding in codings
    ]
