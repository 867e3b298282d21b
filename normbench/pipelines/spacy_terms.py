"""The spaCy component `normbench_terms`, which sets `doc.ents`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, Self

from normbench.api.terms import load_extractor
from normbench.core.errors import NormbenchError
from normbench.terms.extraction.extractor import Extractor

try:
    from spacy.language import Language
    from spacy.tokens import Span
    from spacy.util import filter_spans
except ImportError as error:
    raise NormbenchError(
        'The spaCy component needs spaCy. In your clone of normbench, run: pip install ".[spacy]"'
    ) from error

SPAN_GROUP = "findings"

_DETAILS = (
    *("assertion", "negated", "subject", "history", "section", "name", "score", "dose", "route"),
    "frequency",
)
for _detail in _DETAILS:
    # Another package, such as medspaCy, may have made one of the same name.
    if not Span.has_extension(_detail):
        Span.set_extension(_detail, default=None)


class Component:
    """Opens its extractor on first use: a saved pipeline brings a copy, and needs no other."""

    def __init__(self, settings: dict[str, Any]) -> None:
        self._settings = settings
        self._extractor: Extractor | None = None

    @property
    def extractor(self) -> Extractor:
        if self._extractor is None:
            self._extractor = load_extractor(**self._settings)
        return self._extractor

    def __call__(self, doc: Any) -> Any:
        """A finding grows to whole tokens. Entities that it overlaps give way."""
        findings = []
        for found in self.extractor.extract(doc.text):
            span = doc.char_span(
                found.start, found.end, found.type, kb_id=found.id, alignment_mode="expand"
            )
            values = found.to_dict()
            for detail in _DETAILS:
                span._.set(detail, values[detail])
            findings.append(span)
        taken = {token.i for span in findings for token in span}
        others = [entity for entity in doc.ents if taken.isdisjoint(token.i for token in entity)]
        doc.spans[SPAN_GROUP] = findings
        doc.ents = filter_spans([*findings, *others])
        return doc

    def __getstate__(self) -> dict[str, Any]:
        """Each process of `nlp.pipe` opens the extractor for itself."""
        return {"_settings": self._settings, "_extractor": None}

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        self.extractor.save(path)

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        self._settings = {"path": Path(path)}
        self._extractor = load_extractor(path)
        return self


@Language.factory(  # type: ignore[untyped-decorator]
    "normbench_terms",
    assigns=["doc.ents", "doc.spans", "token.ent_type", "token.ent_iob", "token.ent_kb_id"],
    default_config={"lang": None, "model": None, "index": None},
)
def make_component(
    nlp: Any, name: str, lang: str | None, model: str | None, index: str | None
) -> Component:
    """With none of the three, it is the ready extractor of the pipeline's language."""
    if not (lang or model or index):
        lang = nlp.lang
    return Component({"path": model, "index": index, "lang": lang})
