"""How the inner loops are compiled and spread over the cores."""

import logging
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from normbench.core.environment import thread_count

log = logging.getLogger(__name__)

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def kernel(function: _Function) -> _Function:
    """Compile to machine code on first use, keep it on disk, and run without the GIL."""
    return cast(_Function, numba.njit(cache=True, nogil=True)(function))


def lean_kernel(function: _Function) -> _Function:
    """A kernel that allocates nothing, and so need not count references to its arrays."""
    return cast(_Function, numba.njit(cache=True, nogil=True, _nrt=False)(function))  # type: ignore[call-overload]


def inlined(function: _Function) -> _Function:
    """A helper of kernels, pasted into them: a call would count references to its arrays."""
    return cast(_Function, numba.njit(inline="always")(function))


def in_parallel(function: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
    """Map in threads. Results keep their order, so the number of threads never shows in them."""
    items = list(items)
    workers = min(thread_count(), len(items))
    if workers <= 1:
        return [function(item) for item in items]
    with ThreadPoolExecutor(workers) as pool:
        return list(pool.map(function, items))


def in_batches(items: Sequence[_Item], size: int = 512) -> list[Sequence[_Item]]:
    """At least one batch, so that no input still gives a result of the right shape."""
    return [items[start : start + size] for start in range(0, max(len(items), 1), size)]


class _CompilationNotice(event.Listener):
    given = False

    def on_start(self, _: event.Event) -> None:
        if not self.given:
            self.given = True
            log.warning("Compiling the inner loops for this machine. Later runs skip this.")

    def on_end(self, _: event.Event) -> None:
        pass


event.register("numba:compile", _CompilationNotice())
