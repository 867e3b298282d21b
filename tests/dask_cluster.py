"""The `dask_cluster` fixture: a real `dask scheduler` and two `dask worker`s on loopback."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

import pytest

_ROOT = Path(__file__).parent.parent
_LOOPBACK_ONLY = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
_PATIENCE_SECONDS = 120


@dataclass
class Cluster:
    folder: Path
    address: str = ""
    scheduler: subprocess.Popen | None = None
    workers: list[subprocess.Popen] = field(default_factory=list)
    """With no nanny, so that `workers[0].kill()` is the end of that worker."""

    def start(self):
        announcement = self.folder / "scheduler.json"
        self.scheduler = self._dask("scheduler", "--port", "0", "--scheduler-file", announcement)
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not self.address:
            try:
                self.address = json.loads(announcement.read_bytes())["address"]
            except (OSError, ValueError):
                if self.scheduler.poll() is not None or time.monotonic() > deadline:
                    pytest.fail((self.folder / "dask.log").read_text())
                time.sleep(0.1)
        self.add_workers(2)

    def add_workers(self, count):
        from distributed import Client

        for _ in range(count):
            self.workers.append(self._dask("worker", self.address, "--no-nanny", "--nthreads", "1"))
        with Client(self.address, set_as_default=False) as client:
            alive = sum(worker.poll() is None for worker in self.workers)
            client.wait_for_workers(alive, timeout=_PATIENCE_SECONDS)

    def stop(self):
        for process in filter(None, [*self.workers, self.scheduler]):
            process.kill()
            process.wait()

    def _dask(self, *arguments):
        with (self.folder / "dask.log").open("ab") as log:
            return subprocess.Popen(
                [sys.executable, "-m", "dask", *map(str, arguments), *_LOOPBACK_ONLY],
                cwd=self.folder,
                env={
                    **os.environ,
                    "PYTHONPATH": str(_ROOT),
                    "DASK_TEMPORARY_DIRECTORY": str(self.folder),
                },
                stdout=log,
                stderr=log,
            )


@pytest.fixture
def dask_cluster(tmp_path_factory):
    """Its workers run in another folder than the test, as they would on another machine."""
    pytest.importorskip("distributed", reason="needs the dask extra")
    cluster = Cluster(tmp_path_factory.mktemp("dask"))
    try:
        cluster.start()
        yield cluster
    finally:
        cluster.stop()
