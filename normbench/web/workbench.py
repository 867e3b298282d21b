"""All that a running server holds."""

import tempfile
import threading
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from normbench.api.models import load
from normbench.core.changes import Normalised
from normbench.core.checksums import fingerprint
from normbench.review.desk import Desk
from normbench.review.documents import DocumentStore
from normbench.web.catalogue import Catalogue
from normbench.web.datasets import Datasets
from normbench.web.jobs import Jobs

_METHODS_IN_MEMORY = 8


class Workbench:
    def __init__(self, models: Sequence[Path] = ()) -> None:
        self.catalogue, self.datasets, self.jobs = Catalogue(models), Datasets(), Jobs()
        self.desk = Desk(DocumentStore(self.catalogue.store.database))
        self._scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._load, self._lock = lru_cache(_METHODS_IN_MEMORY)(load), threading.Lock()

    def method_folder(self, dataset: str, method: str) -> Path:
        """Where a method trained for the side-by-side view stays until the server stops."""
        return Path(self._scratch.name, fingerprint([dataset, method]))

    def through_method(self, dataset: str, method: str, text: str) -> Normalised:
        with self._lock:
            return self._load(self.method_folder(dataset, method)).normalise(text)

    def close(self) -> None:
        self.jobs.close()
        self._load.cache_clear()
        self._scratch.cleanup()
