"""The hidden files and folders in which results are made, and what a killed run leaves of them."""

import os
import re
import shutil
import signal
import sys
import threading
import time
import uuid
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_NAME_LENGTH = 48
_DRAFT = re.compile(r"\.(.+)\.[0-9a-f]{8}\.tmp")
_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_DAY = 24 * 60 * 60


class _Ended(BaseException):
    """A signal has asked the process to end."""


def is_draft(name: str) -> bool:
    return _DRAFT.fullmatch(name) is not None


@contextmanager
def draft_beside(target: Path, *, folder: bool = False) -> Iterator[Path]:
    """An empty file or folder, which goes at the end unless it has been renamed.

    It lies beside the target, because a rename is atomic only within one file system.
    """
    draft = target.with_name(f".{target.name[:_NAME_LENGTH]}.{uuid.uuid4().hex[:8]}.tmp")
    target.parent.mkdir(parents=True, exist_ok=True)
    with _unwinding_on_signals():
        try:
            if folder:
                draft.mkdir()
            else:
                draft.touch(exist_ok=False)
            with _claim(draft):
                yield draft
        finally:
            _remove(draft)


def remove_abandoned(targets: Iterable[Path]) -> None:
    """The drafts of these that no running process is writing."""
    names: defaultdict[Path, set[str]] = defaultdict(set)
    for target in targets:
        names[target.parent].add(target.name[:_NAME_LENGTH])
    for folder, wanted in names.items():
        for draft in folder.glob(".*.tmp"):
            if (found := _DRAFT.fullmatch(draft.name)) and found[1][:_NAME_LENGTH] in wanted:
                with suppress(OSError):
                    _remove_unless_claimed(draft)


def _remove_unless_claimed(draft: Path) -> None:
    is_folder, age = draft.is_dir(), time.time() - draft.stat().st_mtime
    # A writer claims its draft before it puts anything there, but not in the same instant.
    is_empty = not any(draft.iterdir()) if is_folder else not draft.stat().st_size
    if is_empty and age < 1:
        return
    with _claim(draft) as claimed:
        # Where nothing can be locked, only age tells. Windows itself keeps an open file.
        if claimed or (claimed is None and (age > _DAY or not is_folder)):
            _remove(draft)


@contextmanager
def _claim(draft: Path) -> Iterator[bool | None]:
    """Take a lock that ends with the process. False if another has it; None if there is none."""
    claimed = None
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            try:
                descriptor = os.open(draft, os.O_RDONLY)
                stack.callback(os.close, descriptor)
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                claimed = True
            except OSError as error:
                claimed = False if isinstance(error, BlockingIOError) else None
        yield claimed


def _remove(draft: Path) -> None:
    if draft.is_dir():
        shutil.rmtree(draft, ignore_errors=True)
    else:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _unwinding_on_signals() -> Iterator[None]:
    """`kill` and a closed terminal end the process as ever, but only once the block has tidied."""

    def unwind(number: int, _: object) -> None:
        raise _Ended(number)

    in_main_thread = threading.current_thread() is threading.main_thread()
    taken = [n for n in _ENDING_SIGNALS if in_main_thread and signal.getsignal(n) is signal.SIG_DFL]
    try:
        try:
            for number in taken:
                signal.signal(number, unwind)
            yield
        finally:
            for number in taken:
                signal.signal(number, signal.SIG_DFL)
    except _Ended as ended:
        if ended.args[0] in taken:
            signal.raise_signal(ended.args[0])
        raise
