"""The spaCy component `normbench`, which sets `token.norm_`."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Self

from normbench.api.editor import ModelEditor, Overrides, open_editor, write_files
from normbench.api.models import load
from normbench.core.atomic import atomic_folder
from normbench.core.errors import NormbenchError
from normbench.core.line_breaks import normalise_wrapped
from normbench.core.spans import share_letters

try:
    from spacy.language import Language
    from spacy.tokens import Doc
    from spacy.util import minibatch
except ImportError as error:
    raise NormbenchError(
        'The spaCy component needs spaCy. In your clone of normbench, run: pip install ".[spacy]"'
    ) from error

FORMAT_VERSION = 1
_OVERRIDES = "overrides.json"

Doc.set_extension("normalised", default=None, force=True)


class Component:
    """Opens its model on first use: a saved pipeline brings a copy, and needs no other."""

    def __init__(self, settings: dict[str, Any], lowercase: bool) -> None:
        self._settings, self._lowercase = settings, lowercase
        self._editor: ModelEditor | None = None

    @property
    def editor(self) -> ModelEditor:
        if self._editor is None:
            self._editor = open_editor(**self._settings)
        return self._editor

    def __call__(self, doc: Any) -> Any:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Any], batch_size: int = 128) -> Iterator[Any]:
        for batch in minibatch(docs, batch_size):
            results = normalise_wrapped([doc.text for doc in batch], self.editor.texts)
            for doc, result in zip(batch, results, strict=True):
                # By letters, since spaCy takes an empty norm for none: "my", "self".
                spans = [(token.idx, token.idx + len(token)) for token in doc]
                for token, share in zip(doc, share_letters(result, spans), strict=True):
                    norm = share.text.strip() or token.text
                    token.norm_ = norm.lower() if self._lowercase else norm
                doc._.normalised = result.to_dict()
                yield doc

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        stored = {"format_version": FORMAT_VERSION, **vars(self.editor.overrides)}
        with atomic_folder(Path(path)) as folder:
            write_files(self.editor.files, folder / "model")
            (folder / _OVERRIDES).write_text(json.dumps(stored), "ascii")

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        stored = json.loads(Path(path, _OVERRIDES).read_bytes())
        if stored["format_version"] > FORMAT_VERSION:
            raise NormbenchError(f"{path} was saved by a newer normbench. Upgrade normbench.")
        overrides = Overrides(tuple(stored["keep"]), stored["replace"], stored["min_confidence"])
        self._editor = ModelEditor(load(Path(path, "model")), overrides)
        return self


@Language.factory(  # type: ignore[untyped-decorator]
    "normbench",
    assigns=["token.norm", "doc._.normalised"],
    default_config={"keep": None, "replace": None, "min_confidence": 0.0, "lowercase": False},
)
def make_component(
    nlp: Any,
    name: str,
    model: str,
    keep: str | list[str] | None,
    replace: str | dict[str, str] | None,
    min_confidence: float,
    lowercase: bool,
) -> Component:
    settings = {"model": model, "keep": keep, "replace": replace, "min_confidence": min_confidence}
    return Component(settings, lowercase)
