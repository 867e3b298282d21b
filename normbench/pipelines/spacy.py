"""The spaCy component `normbench`, which sets `token.norm_`."""

import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path, PureWindowsPath
from typing import Any, Self

from normbench.api.editor import ModelEditor, Overrides, open_editor, write_files
from normbench.api.models import load
from normbench.core.atomic import atomic_folder
from normbench.core.errors import NormbenchError, require_readable_version
from normbench.core.line_breaks import normalise_wrapped
from normbench.core.paths import as_path
from normbench.pipelines.token_forms import token_forms

try:
    import srsly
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

    def __init__(self, settings: dict[str, Any], lowercase: bool, lang: str | None = None) -> None:
        self._settings, self._lowercase, self._lang = settings, lowercase, lang
        self._editor: ModelEditor | None = None

    @property
    def editor(self) -> ModelEditor:
        if self._editor is None:
            if self._lang:
                self._settings["model"] = load(lang=self._lang)
            self._editor = open_editor(**self._settings)
            self._editor.apart = True
        return self._editor

    def __call__(self, doc: Any) -> Any:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Any], batch_size: int = 128) -> Iterator[Any]:
        for batch in minibatch(docs, batch_size):
            results = normalise_wrapped([doc.text for doc in batch], self.editor.texts)
            for doc, result in zip(batch, results, strict=True):
                spans = [(token.idx, token.idx + len(token)) for token in doc]
                for token, form in zip(doc, token_forms(result, spans), strict=True):
                    self._set_norm(token, form)
                doc._.normalised = result.to_dict()
                yield doc

    def _set_norm(self, token: Any, form: str | None) -> None:
        if form is not None:
            # spaCy takes an empty norm for none, and would give the token's own.
            token.norm_ = (form.lower() if self._lowercase else form) or " "
        elif not self._lowercase and token.norm_ == token.lower_:
            token.norm_ = token.text

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        with atomic_folder(as_path(path)) as folder:
            write_files(self.editor.files, folder / "model")
            (folder / _OVERRIDES).write_text(json.dumps(self._stored()), "ascii")

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        folder = as_path(path)
        overrides = _overrides(json.loads((folder / _OVERRIDES).read_bytes()), str(path))
        self._editor = ModelEditor(load(folder / "model"), overrides, apart=True)
        return self

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return bytes(srsly.msgpack_dumps({**self._stored(), "model": self.editor.files}))

    def from_bytes(self, content: bytes, *, exclude: Iterable[str] = ()) -> Self:
        stored = srsly.msgpack_loads(content)
        overrides = _overrides(stored, "The spaCy component")
        # The model is unpacked into a folder, which no name may lead out of.
        for name in map(PureWindowsPath, stored["model"]):
            if name.anchor or ".." in name.parts:
                raise NormbenchError(f"The spaCy component is damaged: it holds the file {name}.")
        self._editor = ModelEditor(dict(stored["model"]), overrides, apart=True).opened()
        return self

    def _stored(self) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION, **vars(self.editor.overrides)}


def _overrides(stored: Mapping[str, Any], subject: str) -> Overrides:
    require_readable_version(subject, stored["format_version"], FORMAT_VERSION)
    return Overrides(tuple(stored["keep"]), stored["replace"], stored["min_confidence"])


@Language.factory(  # type: ignore[untyped-decorator]
    "normbench",
    assigns=["token.norm", "doc._.normalised"],
    default_config={
        "model": None,
        "lang": None,
        "keep": None,
        "replace": None,
        "min_confidence": 0.0,
        "lowercase": False,
    },
)
def make_component(
    nlp: Any,
    name: str,
    model: str | None,
    keep: str | list[str] | None,
    replace: str | dict[str, str] | None,
    min_confidence: float,
    lowercase: bool,
    lang: str | None = None,
) -> Component:
    if bool(model) == bool(lang):
        raise NormbenchError(
            'Give the component either a model\'s folder, as config={"model": "my-model"}, or a '
            'language, as config={"lang": "en"}.'
        )
    settings = {"model": model, "keep": keep, "replace": replace, "min_confidence": min_confidence}
    return Component(settings, lowercase, lang)
