"""The term indexes and extractors on offer: those that --model names, and the ready ones."""

import logging
import threading
from typing import NamedTuple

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
        return self.given

    def offer(self, index: str | None) -> TermOffer:
        if not (offers := self.offers()):
            raise NormbenchError(
                "No term index is loaded. Build the ready one on the Term search screen, or make "
                "one with `normbench terms index` and start the server with --model INDEX."
            )
        if (name := index or next(iter(offers))) not in offers:
            raise unknown_name("index", name, offers)
        return offers[name]
