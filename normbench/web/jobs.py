"""Long work, in a process of its own: it can be stopped, and the page stays quick."""

import logging
import multiprocessing
import os
import secrets
import signal
import threading
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, Literal, NamedTuple

from normbench.core.errors import NormbenchError

State = Literal["running", "done", "failed", "cancelled"]
Kind = Literal["comparison", "side by side", "retraining", "terminology"]

_MOST_RUNNING, _MOST_KEPT = 2, 20


class Order(NamedTuple):
    """What was asked for. The same order is not worked on twice at once."""

    kind: Kind
    details: str


class Job:
    def __init__(
        self, order: Order, work: Callable[[], Any], finish: Callable[[], None] | None
    ) -> None:
        """`work` is pickled, and gives the `result`. `finish` runs here, before the job is done."""
        self.order = order
        self.id = secrets.token_urlsafe(24)
        self.state: State = "running"
        self.stages: list[str] = []
        self.step = self.error = ""
        self.result: Any = None
        self._started = self._ended = time.monotonic()
        # A fork would copy the locks that this process's other threads hold.
        context = multiprocessing.get_context("spawn")
        reading, writing = context.Pipe(duplex=False)
        self._process = context.Process(target=_work, args=(work, writing), daemon=True)
        self._process.start()
        writing.close()
        self._follower = threading.Thread(target=self._follow, args=(reading, finish), daemon=True)
        self._follower.start()

    @property
    def seconds(self) -> float:
        return (time.monotonic() if self.state == "running" else self._ended) - self._started

    def cancel(self) -> None:
        if self.state == "running":
            self._end("cancelled")
            self._process.terminate()
            self._follower.join(5)

    def _follow(self, messages: Any, finish: Callable[[], None] | None) -> None:
        try:
            while (message := messages.recv())[0] != "done":
                kind, text = message
                if kind == "failed":
                    raise NormbenchError(text)
                self.stages += [text] if kind == "stage" else []
                self.step = "" if kind == "stage" else text
            self.result = message[1]
            if finish:
                finish()
            self._end("done")
        except NormbenchError as error:
            self._end("failed", str(error))
        except (EOFError, OSError):
            self._end("failed", "The work stopped unexpectedly. It may have run out of memory.")
        finally:
            messages.close()
            self._process.join()

    def _end(self, state: State, error: str = "") -> None:
        if self.state == "running":
            self._ended, self.error, self.state = time.monotonic(), error, state


class Jobs:
    def __init__(self) -> None:
        self._jobs: dict[str, Job] = {}
        self._lock = threading.Lock()

    def start(
        self, order: Order, work: Callable[[], Any], finish: Callable[[], None] | None = None
    ) -> Job:
        with self._lock:
            running = {job.order: job for job in self._jobs.values() if job.state == "running"}
            if order in running:
                return running[order]
            if len(running) >= _MOST_RUNNING:
                raise NormbenchError("Two jobs are running already. Wait for one, or stop it.")
            self._forget_old()
            job = Job(order, work, finish)
            self._jobs[job.id] = job
            return job

    def listed(self) -> list[Job]:
        """The latest first."""
        return list(self._jobs.values())[::-1]

    def _forget_old(self) -> None:
        """But not the last one of each kind that has a result."""
        ended = [job for job in self._jobs.values() if job.state != "running"]
        last_done = {job.order.kind: job for job in ended if job.state == "done"}
        for job in ended[:-_MOST_KEPT]:
            if job not in last_done.values():
                del self._jobs[job.id]

    def find(self, identifier: str) -> Job | None:
        return self._jobs.get(identifier)

    def close(self) -> None:
        for job in list(self._jobs.values()):
            job.cancel()


class _Progress(logging.Handler):
    def __init__(self, messages: Connection) -> None:
        super().__init__()
        self._messages = messages

    def emit(self, record: logging.LogRecord) -> None:
        try:
            kind = "stage" if hasattr(record, "heading") else "step"
            self._messages.send((kind, record.getMessage()))
        except OSError:
            # The server is gone, and nobody waits for the result.
            os._exit(1)


def _work(work: Callable[[], Any], messages: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(5)
    logger = logging.getLogger("normbench")
    logger.addHandler(_Progress(messages))
    logger.setLevel(logging.INFO)
    try:
        messages.send(("done", work()))
    except (NormbenchError, OSError) as error:
        messages.send(("failed", str(error)))
    except Exception as error:
        messages.send(("failed", f"normbench failed with {error!r}. This is a bug."))
