"""One function over many items: in this process, in several, or on a Dask cluster."""

import logging
import os
import signal
import tempfile
import threading
import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeVar

from normbench.core import environment
from normbench.core.errors import NormbenchError
from normbench.core.version import __version__

log = logging.getLogger(__name__)

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_CONNECTION_SECONDS = 5


@dataclass(frozen=True)
class Workers:
    """Where work runs, as `--jobs` and `--scheduler` say."""

    jobs: int = 1
    """The number of processes; 0 for one on each core."""
    scheduler: str | None = None
    """The address of a Dask scheduler, whose workers then take the place of local processes."""

    @property
    def in_this_process(self) -> bool:
        return self.scheduler is None and self.jobs == 1

    def map(
        self, function: Callable[[_Item], _Result], items: Iterable[_Item], *, ordered: bool = True
    ) -> Generator[_Result, None, None]:
        """The results, in the order of the items or else as they finish.

        `function` is pickled and sent to each worker once, so it can carry a model, and keep what
        it has loaded between calls. Items are drawn only a little ahead of the results taken. A
        cluster repeats the calls that were lost with a worker.
        """
        if self.in_this_process:
            yield from map(function, items)
            return
        with (
            _cluster(self.scheduler, function)
            if self.scheduler
            else _processes(self.jobs or os.cpu_count() or 1, function)
        ) as pool:
            pending: deque[Any] = deque()

            def take() -> _Result:
                future = pending[0] if ordered else pool.first_finished(list(pending))
                pending.remove(future)
                result: _Result = future.result()
                return result

            for item in items:
                pending.append(pool.submit(item))
                # Enough that no worker waits for us, and few enough to keep memory flat.
                while len(pending) >= 3 * pool.size():
                    yield take()
            while pending:
                yield take()


class _Pool(NamedTuple):
    submit: Callable[[Any], Any]
    first_finished: Callable[[list[Any]], Any]
    size: Callable[[], int]


_functions: dict[str, Callable[[Any], Any]] = {}
"""In a worker: the functions that it has been sent, by name."""


def _call(name: str, item: Any) -> Any:
    return _functions[name](item)


@contextmanager
def _processes(count: int, function: Callable[[Any], Any]) -> Iterator[_Pool]:
    import multiprocessing
    from concurrent import futures

    threads = max(1, environment.thread_count() // count)
    # Not forked: a copy of a process that has started OpenMP or numba threads can hang.
    context = multiprocessing.get_context("spawn")
    # A process that is interrupted cannot clear its temporary files away, so we do.
    scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    settings = function, threads, scratch.name
    executor = futures.ProcessPoolExecutor(count, context, _start_process, settings)
    try:
        yield _Pool(
            lambda item: executor.submit(_call, "local", item),
            lambda pending: next(futures.as_completed(pending)),
            lambda: count,
        )
    except futures.BrokenExecutor as error:
        raise NormbenchError(
            "A worker process died, most likely for lack of memory. Try fewer --jobs."
        ) from error
    finally:
        executor.shutdown(cancel_futures=True)
        scratch.cleanup()


def _start_process(function: Callable[[Any], Any], threads: int, scratch: str) -> None:
    tempfile.tempdir = scratch
    _functions["local"] = function
    os.environ["NORMBENCH_THREADS"] = str(threads)
    # Ctrl-C reaches every process, and only the first should speak of it.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    import multiprocessing

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def _cluster(address: str, function: Callable[[Any], Any]) -> Iterator[_Pool]:
    from concurrent.futures import CancelledError

    name = f"normbench-{uuid.uuid4().hex}"
    with _connect(address) as client:
        import distributed

        def size() -> int:
            return max(1, sum(client.nthreads().values()))

        def submit(item: Any) -> Any:
            # Boxed, so that Dask does not search the item for tasks of its own.
            return client.submit(partial(_call, name, item), key=f"normbench-{uuid.uuid4().hex}")

        def first_finished(pending: list[Any]) -> Any:
            return next(distributed.as_completed(pending, loop=client.loop))

        try:
            _deliver(client, name, function)
            if not client.nthreads():
                log.warning("Waiting for a worker. Start one with `dask worker %s`.", address)
            yield _Pool(submit, first_finished, size)
        except distributed.KilledWorker as error:
            raise NormbenchError(
                f"Several workers of {address} died on the same piece of work, most likely for "
                "lack of memory. Raise their --memory-limit."
            ) from error
        except (CancelledError, distributed.comm.CommClosedError) as error:
            raise NormbenchError(
                f"Lost the Dask scheduler at {address}. Start it and run this command again."
            ) from error
        finally:
            with suppress(Exception):
                client.unregister_worker_plugin(name)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise NormbenchError(
            '--scheduler needs Dask. In your clone of normbench, run: pip install ".[dask]"'
        ) from error
    try:
        return Client(address, timeout=_CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise NormbenchError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and give "
            "the address that it prints, such as tcp://127.0.0.1:8786."
        ) from error


def _deliver(client: Any, name: str, function: Callable[[Any], Any]) -> None:
    """As a plug-in, which the scheduler also hands to workers that join or restart later."""
    from distributed import WorkerPlugin

    class Delivery(WorkerPlugin):  # type: ignore[misc]
        def setup(self, worker: Any) -> None:
            _receive(name, function, __version__)

        def teardown(self, worker: Any) -> None:
            _forget(name)

    try:
        client.register_plugin(Delivery(), name=name)
    except (ImportError, AttributeError) as error:
        raise NormbenchError(
            f"A Dask worker cannot run normbench: {error}. Install normbench {__version__} "
            "wherever the scheduler and the workers run."
        ) from error


def _receive(name: str, function: Callable[[Any], Any], version: str) -> None:
    if version != __version__:
        raise ImportError(f"it has version {__version__}")
    _functions[name] = function


def _forget(name: str) -> None:
    _functions.pop(name, None)
