"""The term indexes and extractors on offer: those that --model names, and the ready ones."""

import logging
import threading
from contextlib import suppress
from typing import NamedTuple

from normbench.api import terms
from normbench.core.errors import NormbenchError, unknown_name
from normbench.terms.extraction.extractor import Extractor

log = logging.getLogger(__name__)

_READY = "ready-"


class TermOffer(NamedTuple):
    extractor: Extractor
    lock: threading.Lock


class Terminologies:
    def __init__(self) -> None:
        self.given: dict[str, TermOffer] = {}
        self._ready: dict[str, TermOffer] = {}
        self._lock = threading.Lock()

    def add(self, name: str, extractor: Extractor) -> None:
        self.given[name] = TermOffer(extractor, threading.Lock())

    def offers(self) -> dict[str, TermOffer]:
        """A ready one is offered as soon as it is built, by this server or by a command."""
        with self._lock:
            for language in filter(terms.is_ready_built, self.unbuilt()):
                # A damaged one stays unbuilt, and building it shows the cause.
                with suppress(NormbenchError):
                    extractor = terms.load_extractor(lang=language)
                    self._ready[ready_id(language)] = TermOffer(extractor, threading.Lock())
            return self.given | self._ready

    def unbuilt(self) -> list[str]:
        """The languages whose ready terminology is not on offer yet."""
        return [code for code in terms.ready_languages() if ready_id(code) not in self._ready]

    def offer(self, index: str | None) -> TermOffer:
        offers = self.given | self._ready
        if not offers or (index and index not in offers):
            offers = self.offers()
        if not offers:
            raise NormbenchError(
                "No term index is loaded. Build the ready one on the Term search screen, or make "
                "one with `normbench terms index` and start the server with --model INDEX."
            )
        if (name := index or next(iter(offers))) not in offers:
            raise unknown_name("index", name, offers)
        return offers[name]


def ready_id(language: str) -> str:
    return _READY + language


def build_ready(language: str) -> None:
    """The work of a job. What it builds is kept on disk, where the server finds it."""
    log.info("Building the terminology", extra={"heading": True})
    terms.load_extractor(lang=language)
