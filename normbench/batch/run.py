"""Files in, results out. Only this process touches files, so workers need no shared disk."""

import logging
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path
from typing import IO, Any, NamedTuple

from normbench.batch.journal import Journal, stamp
from normbench.batch.meter import Meter
from normbench.batch.plan import Job, Plan, View
from normbench.core.atomic import atomic_text_file
from normbench.core.collector import collector_paused
from normbench.core.drafts import remove_abandoned
from normbench.core.errors import NormbenchError
from normbench.core.overwriting import WouldLoseWorkError, may_replace, not_ours, result_file
from normbench.core.tokens import Tokeniser
from normbench.core.workers import Workers
from normbench.formats import registry, views
from normbench.formats.base import Editor, Part, Source
from normbench.formats.reading import EXTRACTS, Extraction

log = logging.getLogger(__name__)


@dataclass
class Outcome:
    """What became of each input file."""

    done: list[Path] = field(default_factory=list)
    skipped: list[Path] = field(default_factory=list)
    """Finished by an earlier run with the same model and options."""
    failed: dict[Path, str] = field(default_factory=dict)
    """Each with the reason."""


class _Task(NamedTuple):
    part: Part | None
    """None ends a file."""
    error: str = ""
    file: str | None = None
    located: bool = True
    extraction: Extraction | None = None


class _Result(NamedTuple):
    content: bytes = b""
    size: int = 0
    warnings: Sequence[str] = ()
    error: str = ""
    last: bool = False


class _BadFileError(Exception):
    """Ends one file, where other errors end the run."""


@dataclass(frozen=True)
class _Rewriter:
    """What a worker does."""

    open_editor: Callable[[], Editor]
    view: View

    def __call__(self, task: _Task) -> _Result:
        if task.part is None:
            return _Result(error=task.error, last=True)
        editor = self.open_editor()
        try:
            with collector_paused():
                content, passages, warnings = task.part.rewrite(editor)
        except NormbenchError as error:
            return _Result(error=str(error))
        if task.extraction:
            content = _encoded("".join(task.extraction.lines(passages)))
        elif self.view in ("json", "html"):
            lines = (
                views.page_rows(passages)
                if self.view == "html"
                else views.json_lines(passages, located=task.located, file=task.file)
            )
            content = _encoded("".join(lines))
        return _Result(content, task.part.size, warnings)


@dataclass
class Run:
    plan: Plan
    open_editor: Callable[[], Editor]
    """Sent to each worker once, and called there for each part."""
    template: Source
    """How to read; its path is not used."""
    stream: IO[bytes] | None
    format_name: str | None = None
    view: View = None
    workers: Workers = field(default_factory=Workers)
    journal: Journal | None = None
    tokeniser: Tokeniser = field(default_factory=Tokeniser)
    _outcome: Outcome = field(default_factory=Outcome, init=False)
    _abandoned: set[Path] = field(default_factory=set, init=False)
    _stamps: dict[Path, list[Any]] = field(default_factory=dict, init=False)

    def execute(self) -> Outcome:
        """One bad file among several is reported, and the rest are done."""
        if not (jobs := self._unfinished()):
            return self._outcome
        remove_abandoned(job.target for job in jobs if job.target)
        # A progress line would run into results on the same screen.
        on_screen = self.stream is not None and self.stream.isatty()
        meter = Meter([job.source for job in jobs], shown=not on_screen)
        tasks = (task for job in jobs for task in self._tasks(job))
        with closing(self.workers.map(_Rewriter(self.open_editor, self.view), tasks)) as results:
            for job in jobs:
                contents = self._contents(job, results, meter)
                try:
                    self._write(job, contents)
                    self._outcome.done.append(job.source)
                except (_BadFileError, WouldLoseWorkError) as error:
                    if len(self.plan.jobs) == 1 and self.plan.folder is None:
                        raise NormbenchError(str(error)) from None
                    self._abandoned.add(job.source)
                    with suppress(_BadFileError):
                        deque(contents, maxlen=0)
                    log.warning("Failed: %s", error)
                    self._outcome.failed[job.source] = str(error)
                meter.finish_file()
        return self._outcome

    def _unfinished(self) -> list[Job]:
        if self.journal is None:
            return self.plan.jobs
        jobs = []
        for job in self.plan.jobs:
            if job.target and self.journal.is_done(job.source, job.target):
                self._outcome.skipped.append(job.source)
            else:
                jobs.append(job)
        return jobs

    def _tasks(self, job: Job) -> Iterator[_Task]:
        self._stamps[job.source] = stamp(job.source)
        source = replace(
            self.template,
            path=job.source,
            to_file=job.target is not None,
            in_place=job.source == job.target,
        )
        file = source.name if job.target is None and len(self.plan.jobs) > 1 else None
        kind = self.format_name or registry.name_by_suffix(job.source) or "text"
        extraction = self._extraction(job, kind)
        try:
            for part in registry.parts(source, self.format_name):
                if job.source in self._abandoned:
                    break
                yield _Task(part, file=file, located=kind != "text", extraction=extraction)
        except NormbenchError as error:
            yield _Task(None, str(error))
        except OSError as error:
            yield _Task(None, f"Cannot read {source.name}: {error.strerror or error}.")
        else:
            yield _Task(None)

    def _extraction(self, job: Job, kind: str) -> Extraction | None:
        extract = next((name for name in EXTRACTS if name == self.view), None)
        # A treebank has both forms already, and would lose its annotation.
        if extract is None or extract == kind == "conllu":
            return None
        return Extraction(extract, kind, self.tokeniser, job.source.stem.strip("-") or "text")

    def _contents(self, job: Job, results: Iterator[_Result], meter: Meter) -> Iterator[bytes]:
        for result in results:
            if result.error:
                self._abandoned.add(job.source)
                error = result.error
                while not result.last:
                    result = next(results)
                name = replace(self.template, path=job.source).name
                raise _BadFileError(error if name in error else f"{name}: {error}")
            for warning in result.warnings:
                log.warning("%s", warning)
            if result.last:
                return
            yield result.content
            meter.advance(result.size)

    def _write(self, job: Job, contents: Iterator[bytes]) -> None:
        # Before anything is opened: most bad files show themselves at once.
        pieces = self._framed(job, chain([next(contents, b"")], contents))
        if job.target is None:
            _pour(pieces, self.stream)
        elif job.target == job.source:
            # The result becomes the user's only copy, so it is not noted as ours.
            with atomic_text_file(job.target, lambda _: self._require_unchanged(job)) as file:
                _pour(pieces, file.buffer)
        elif may_replace(job.target):
            with result_file(job.target, checked=True) as file:
                _pour(pieces, file.buffer)
        else:
            _require_same(pieces, job.target)
        read = self._stamps.pop(job.source)
        if self.journal and job.target:
            self.journal.record(stamp(job.source) if job.source == job.target else read, job.target)

    def _framed(self, job: Job, contents: Iterator[bytes]) -> Iterator[bytes]:
        if self.view != "html":
            return contents
        title = job.source.name if job.source.name != "-" else "Normalised text"
        top = views.page_top(title, self.template.language)
        return chain([_encoded(top)], contents, [_encoded(views.PAGE_END)])

    def _require_unchanged(self, job: Job) -> None:
        if stamp(job.source) != self._stamps[job.source]:
            raise _BadFileError(f"{job.source} was changed while it was being read. Run again.")


def _pour(pieces: Iterator[bytes], stream: IO[bytes] | None) -> None:
    if stream is not None:
        for piece in pieces:
            stream.write(piece)
            stream.flush()


def _require_same(pieces: Iterator[bytes], target: Path) -> None:
    """A file that is not known to be ours needs no replacing if it is the result already."""
    try:
        with target.open("rb") as old:
            is_same = all(old.read(len(piece)) == piece for piece in pieces) and not old.read(1)
    except OSError:
        is_same = False
    if not is_same:
        raise not_ours(target)


def _encoded(view: str) -> bytes:
    """A view may name a file whose name is not Unicode."""
    return view.encode(errors="replace")
