"""Where compiled kernels are kept. No fault of the cache is worth more than compiling again."""

import logging
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, NullCache
from numba.extending import is_jitted

from normbench.core.checksums import fingerprint
from normbench.core.environment import cache_folder, private_temporary_folder

log = logging.getLogger(__name__)

_config: Any = numba.config


def helpers_of(function: Callable[..., Any]) -> dict[str, Any]:
    """The kernels that a kernel calls, by their names in its module."""
    names, known = function.__code__.co_names, function.__globals__
    return {name: known[name] for name in names if name in known and is_jitted(known[name])}


class KernelCache(NullCache):
    """Stands in for numba's cache, which raises if it has no folder or finds a cut-off file."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    @cached_property
    def _files(self) -> Any:
        chosen = _config.CACHE_DIR
        try:
            for folder in _folders(chosen):
                _config.CACHE_DIR = folder
                with suppress(RuntimeError, OSError):
                    return _FilesOfFunction(self._function)  # type: ignore[no-untyped-call]
        finally:
            _config.CACHE_DIR = chosen
        return NullCache()

    @property
    def has_code(self) -> bool:
        with suppress(Exception):
            return bool(self._files._cache_file._load_index())
        return False

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            compiled = self._files.load_overload(signature, context)
        except Exception as error:
            log.debug("Discarding the compiled %s: %r", self._function.__name__, error)
            self.flush()
            return None
        # Two processes that saved at once may each have taken the other's file for their own.
        return compiled if compiled and compiled.signature.args == tuple(signature) else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            self._files.save_overload(signature, compiled)
        except Exception as error:
            log.debug("Cannot keep the compiled %s: %r", self._function.__name__, error)

    def flush(self) -> None:
        with suppress(OSError):
            self._files.flush()


def _folders(chosen: str) -> Iterator[str]:
    """Given no folder, numba tries the package's own, and then one in the user's home."""
    yield chosen
    yield str(cache_folder() / "kernels")
    if folder := private_temporary_folder():
        yield str(folder / "kernels")


class _FilesOfFunction(FunctionCache):
    """numba watches a kernel's own file, and would miss an upgrade of a helper in another."""

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        files = sorted(_source_files(self._py_func))
        sources = fingerprint(Path(file).read_text("utf-8") for file in files)
        return *super()._index_key(signature, codegen), sources  # type: ignore[no-untyped-call]


def _source_files(function: Callable[..., Any]) -> set[str]:
    helpers = (helper.py_func for helper in helpers_of(function).values())
    return {function.__code__.co_filename}.union(*map(_source_files, helpers))
