"""The models and terminologies on offer. Those that ship with normbench load on first use."""

import logging
import threading
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Literal

from normbench.api import models, terms
from normbench.api.clinical import load_clinical
from normbench.clinical.base import ClinicalNormaliser
from normbench.core.environment import home_folder
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.model_folder import (
    EXTRACTOR,
    INDEX,
    MANIFEST,
    NORMALISER,
    kind_of,
    read_manifest,
)
from normbench.languages.clinical_profile import has_profile
from normbench.languages.registry import language_codes, load_language
from normbench.normalisers.base import Normaliser
from normbench.review.decisions import RETRAINED, DecisionStore, historical_scope, scope_of
from normbench.review.reviewer import Reviewer
from normbench.web.terminologies import Terminologies

log = logging.getLogger(__name__)

Task = Literal["historical", "clinical"]
Origin = Literal["built-in", "trained", "retrained"]


@dataclass
class Offer:
    id: str
    label: str
    task: Task
    origin: Origin
    language: str
    load: Callable[[], Normaliser]
    """It can be sent to another process."""
    store: DecisionStore
    loaded: Normaliser | None = None
    _reviewer: Reviewer | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def scope(self) -> str:
        if self.task == "clinical":
            return scope_of(self.language)
        return historical_scope(self.language, self.id)

    @property
    def retrained_id(self) -> str:
        return self.id.removesuffix(RETRAINED) + RETRAINED

    @property
    def reviewer(self) -> Reviewer:
        with self._lock:
            if self._reviewer is None:
                normaliser = self.loaded or self.load()
                # The first call loads the compiled inner loops, which takes a second.
                normaliser.normalise("Vnto thee")
                self._reviewer = Reviewer(normaliser, self.store, self.scope)
            return self._reviewer


class Catalogue:
    def __init__(self, paths: Sequence[Path] = ()) -> None:
        """A path is a normaliser, a cleaner, a term index or a term extractor."""
        self.store = DecisionStore()
        # A database that cannot be used is better found now than at the first decision.
        self.store.all("")
        self.offers: dict[str, Offer] = {}
        self.terms = Terminologies()
        self.languages = {code: load_language(code) for code in language_codes()}
        self._add_built_in()
        given = [name for path in paths if (name := self._add_given(path))]
        self.default = given[0] if given else "en"
        for manifest in sorted(retrained_folder().glob(f"[!.]*/{MANIFEST}")):
            try:
                self.add_retrained(manifest.parent)
            except NormbenchError as error:
                log.warning("Not offered: %s", error)

    def offer(self, model: str | None) -> Offer:
        if (name := model or self.default) not in self.offers:
            raise unknown_name("model", name, self.offers)
        return self.offers[name]

    def untaught(self, offer: Offer) -> Offer:
        """The model that a retrained one came from, if that is on offer."""
        return self.offers.get(offer.id.removesuffix(RETRAINED), offer)

    def add_retrained(self, path: Path) -> None:
        manifest, name = read_manifest(path, NORMALISER), path.name
        base = self.offers.get(stem := name.removesuffix(RETRAINED))
        label = f"{base.label if base else stem}, retrained"
        task: Task = "clinical" if manifest["method"] == "clinical" else "historical"
        load = partial(models.load, path)
        offer = Offer(name, label, task, "retrained", manifest["language"], load, self.store)
        # A new table, since other threads may be going through the old one.
        self.offers = {**self.offers, name: offer}

    def _add_built_in(self) -> None:
        for code, language in sorted(self.languages.items(), key=lambda item: item[1].name):
            load = partial(models.built_in, code)
            self._add(Offer(code, language.name, "historical", "built-in", code, load, self.store))
            if has_profile(language):
                name, label = f"clinical-{code}", f"{language.name} notes"
                clean = partial(load_clinical, lang=code)
                self._add(Offer(name, label, "clinical", "built-in", code, clean, self.store))

    def _add(self, offer: Offer) -> None:
        self.offers[offer.id] = offer

    def _add_given(self, path: Path) -> str | None:
        """Loads it now, so that a bad one stops the start. Gives a normaliser's id."""
        stem = path.resolve().name
        if (kind := kind_of(path)) in (INDEX, EXTRACTOR):
            if kind == INDEX:
                opened = terms.load_extractor(index=path)
            else:
                opened = terms.load_extractor(path)
            self.terms.add(_unused(stem, self.terms.given), opened)
            return None
        if kind not in (NORMALISER, None):
            raise NormbenchError(
                f"{path} is a {kind.noun}, which the page cannot show. "
                "Give a normaliser, a cleaner, a term index or a term extractor."
            )
        model, name = models.load(path), _unused(stem, self.offers)
        task: Task = "clinical" if isinstance(model, ClinicalNormaliser) else "historical"
        load = partial(models.load, path.resolve())
        offer = Offer(name, name, task, "trained", model.language.code, load, self.store, model)
        self._add(offer)
        return name


def retrained_folder() -> Path:
    return home_folder() / "retrained"


def _unused(name: str, taken: Collection[str]) -> str:
    names = (f"{name}-{number}" if number > 1 else name for number in range(1, len(taken) + 2))
    return next(numbered for numbered in names if numbered not in taken)
