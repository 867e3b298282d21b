"""Running a kernel as Python, which for a few words is far quicker than compiling it."""

import inspect
import math
import threading
import time
from collections.abc import Callable
from functools import cache, update_wrapper
from types import FunctionType
from typing import Any

import numpy as np

from normbench.core.kernel_cache import helpers_of

SECONDS_BEFORE_COMPILING = 0.6
"""A process runs each kernel as Python for so long at most. Runs never compile what they can do
in this time, so it must not be much more than numba takes to start."""
SECONDS_BEFORE_LOADING = 0.05
"""The same for a kernel whose machine code is on disk."""
SECONDS_BEFORE_GIVING_UP = 3.0
"""A search can take a thousand times its usual time. Then it starts again as machine code."""

_running = threading.local()


class TieredKernel:
    """Python while there is little work, and machine code from then on."""

    compiles_at_once = False
    """Set by a process that will run for long, and would rather wait at its start than midway."""

    def __init__(self, compiled: Any, measure: str, seconds_each: float) -> None:
        update_wrapper(self, compiled.py_func)
        self.compiled, self._seconds_each, self._spent = compiled, seconds_each, 0.0
        self._measure = list(inspect.signature(compiled.py_func).parameters).index(measure)

    def __call__(self, *arguments: Any) -> Any:
        if self.compiled.overloads or self.compiles_at_once or self._is_worth_compiling(arguments):
            return self.compiled(*arguments)
        arrays = [(array, array.copy()) for array in arguments if _is_writable_array(array)]
        try:
            return self.in_python(*arguments, patience=SECONDS_BEFORE_GIVING_UP)
        except TimeoutError:
            for array, before in arrays:
                array[...] = before
            return self.compiled(*arguments)

    def in_python(self, *arguments: Any, patience: float = math.inf) -> Any:
        started, _running.deadline = time.thread_time(), time.monotonic() + patience
        # Hashes are meant to wrap around.
        with np.errstate(all="ignore"):
            result = _as_python(self.compiled.py_func)(*map(_widened, arguments))
        self._spent += time.thread_time() - started
        return result

    def seconds_for(self, arguments: tuple[Any, ...]) -> float:
        work = arguments[self._measure]
        size = sum(part.size for part in work) if isinstance(work, tuple) else work.size
        return float(size * self._seconds_each)

    def _is_worth_compiling(self, arguments: tuple[Any, ...]) -> bool:
        seconds = self._spent + self.seconds_for(arguments)
        if seconds <= SECONDS_BEFORE_LOADING:
            return False
        return seconds > SECONDS_BEFORE_COMPILING or bool(self.compiled._cache.has_code)


@cache
def _as_python(function: Any) -> Callable[..., Any]:
    """A copy that calls its helpers as Python too."""
    code, known = function.__code__, function.__globals__
    used = {name: _widened(known[name]) for name in code.co_names if name in known}
    helpers = {
        name: _watched(_as_python(helper.py_func)) for name, helper in helpers_of(function).items()
    }
    return FunctionType(code.replace(co_consts=_widened(code.co_consts)), known | used | helpers)


def _watched(helper: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        if time.monotonic() > _running.deadline:
            raise TimeoutError
        return helper(*arguments)

    return call


def _is_writable_array(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.flags.writeable


def _widened(value: Any) -> Any:
    """numba gives a plain number 64 bits, where numpy would narrow it to fit the other operand."""
    if type(value) is float:
        return np.float64(value)
    if type(value) is int and 2**31 <= abs(value) < 2**63:
        return np.int64(value)
    if isinstance(value, tuple):
        return getattr(type(value), "_make", tuple)(map(_widened, value))
    return value
