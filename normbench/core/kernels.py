"""How the inner loops are compiled and spread over the cores."""

import logging
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import is_jitted

from normbench.core.environment import thread_count
from normbench.core.kernel_cache import KernelCache
from normbench.core.uncompiled import TieredKernel

log = logging.getLogger(__name__)

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def kernel(function: _Function) -> _Function:
    """Compile to machine code on first use, keep it on disk, and run without the GIL."""
    return _compiled(function)


def lean_kernel(function: _Function) -> _Function:
    """A kernel that allocates nothing, and so need not count references to its arrays."""
    return _compiled(function, _nrt=False)


def _compiled(function: _Function, **options: Any) -> _Function:
    compiled: Any = numba.njit(nogil=True, no_cfunc_wrapper=True, **options)(function)  # type: ignore[call-overload]
    if is_jitted(compiled):
        cast(Any, compiled)._cache = KernelCache(function)
    return cast(_Function, compiled)


def python_when_small(measure: str, seconds_each: float) -> Callable[[_Function], _Function]:
    """Goes above a kernel that only Python calls, so that a first small job compiles nothing.

    Both ways must give the same bits. So the kernel and its helpers widen with `as_index` what
    could overflow 32 bits, add or multiply no two 32-bit floats, and use no `exp` or `log`. They
    write to no array inside a tuple, since a call that takes too long is undone and begun again.

    Args:
        measure: The parameter, an array or `Packed`, whose size says how much work a call is.
        seconds_each: What Python takes for one of its elements.
    """

    def tiered(compiled: _Function) -> _Function:
        if not is_jitted(compiled):
            return compiled
        return cast(_Function, TieredKernel(compiled, measure, seconds_each))

    return tiered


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
            log.warning("Compiling inner loops for this machine. Each is compiled only once.")

    def on_end(self, _: event.Event) -> None:
        pass


event.register("numba:compile", _CompilationNotice())
