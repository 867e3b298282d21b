"""Which files are read, and where the result of each goes."""

import logging
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from normbench.core.decoding import STANDARD_INPUT
from normbench.core.errors import NormbenchError
from normbench.core.model_folder import is_model, require_no_model_part
from normbench.formats import registry
from normbench.formats.reading import EXTRACTS, Extract

log = logging.getLogger(__name__)

View: TypeAlias = Literal["json", "html"] | Extract | None

_VIEW_SUFFIXES = {None: "", "json": ".jsonl", "html": ".html"}


class Job(NamedTuple):
    source: Path
    target: Path | None
    """None for the output stream."""


class Plan(NamedTuple):
    jobs: list[Job]
    folder: Path | None = None
    """Where a run over several files writes. Such a run can be resumed."""


def make_plan(
    inputs: Sequence[Path],
    output: Path | None,
    *,
    in_place: bool,
    format_name: str | None,
    view: View,
    protected: Sequence[Path] = (),
) -> Plan:
    """`protected` are other files that were read, such as the list of words to keep."""
    several = len(inputs) > 1 or any(map(_is_folder, inputs))
    if in_place and (view or STANDARD_INPUT in inputs):
        raise NormbenchError("--in-place takes files or folders, and no --json, --html or --to.")
    if output and output.exists() and not output.is_dir() and several:
        raise NormbenchError(f"{output} is a file. For several inputs, give -o a folder.")
    if output and several and view in EXTRACTS and _names_a_file(output):
        raise NormbenchError(
            f"For several inputs, give -o a folder, not {output}. Without -o, they follow one "
            "another on standard output."
        )
    lists = {_identity(path) for path in protected} - {None}
    named = set(inputs)
    files = [
        (file, name)
        for file, name in _named_files(inputs, output, format_name)
        if file in named or _identity(file) not in lists
    ]
    if in_place:
        for file, _ in files:
            require_no_model_part(file)
        folder = Path(os.path.commonpath([path.resolve() for path in inputs]))
        unique = {file.resolve(): Job(file, file) for file, _ in files}
        return Plan(list(unique.values()), folder if several else None)
    if output is None:
        _require_one_stream(inputs, format_name, view)
        return Plan([Job(file, None) for file, _ in files])
    if several or output.is_dir():
        if STANDARD_INPUT in inputs:
            raise NormbenchError("Standard input has no name for its result. Give -o a file.")
        names = _result_names([name for _, name in files], view)
        jobs = [Job(file, output / name) for (file, _), name in zip(files, names, strict=True)]
    else:
        jobs = [Job(inputs[0], output)]
    _require_no_loss(jobs, protected)
    return Plan(jobs, output if several else None)


def _names_a_file(path: Path) -> bool:
    return not path.is_dir() and registry.name_by_suffix(path) is not None


def _result_names(names: Sequence[Path], view: View) -> list[Path]:
    """An extract's extension replaces the file's, unless that alone tells two files apart."""
    if view is None or view not in EXTRACTS:
        return [Path(f"{name}{_VIEW_SUFFIXES[view]}") for name in names]
    suffix = registry.FORMATS[view].suffixes[0]
    uses = Counter(name.with_suffix(suffix) for name in names)
    return [
        name.with_suffix(suffix) if uses[name.with_suffix(suffix)] == 1 else Path(f"{name}{suffix}")
        for name in names
    ]


def _is_folder(path: Path) -> bool:
    return path != STANDARD_INPUT and path.is_dir()


def _named_files(
    inputs: Sequence[Path], output: Path | None, format_name: str | None
) -> Iterator[tuple[Path, Path]]:
    """Each file, with its name in the output folder."""
    for path in dict.fromkeys(inputs):
        if not _is_folder(path):
            yield path, Path(path.name)
            continue
        top = Path(path.resolve().name if len(inputs) > 1 else "")
        for file in _documents(path, output, format_name):
            yield file, top / file.relative_to(path)


def _documents(folder: Path, output: Path | None, format_name: str | None) -> list[Path]:
    files = sorted(_walk(folder, output.resolve() if output else None))
    if format_name:
        suffixes = registry.FORMATS[format_name].suffixes
        known = [file for file in files if file.suffix.lower() in suffixes] or files
    else:
        known = list(filter(registry.name_by_suffix, files))
    if not known:
        raise NormbenchError(
            f"{folder} holds no file with an extension that normbench knows. "
            "If they are all of one kind, name it with --format."
        )
    if others := sorted(set(files).difference(known)):
        log.warning(
            "Passing over %s file(s) of other kinds, such as %s", f"{len(others):,}", others[0]
        )
    return known


def _walk(folder: Path, output: Path | None) -> Iterator[Path]:
    """Not hidden files, Word's lock files, models, or the results of an earlier run."""

    def refuse(error: OSError) -> None:
        raise NormbenchError(f"Cannot read {error.filename}: {error.strerror}. Check its rights.")

    for parent, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = [
            name
            for name in folders
            if not name.startswith(".")
            and Path(parent, name).resolve() != output
            and not is_model(Path(parent, name))
        ]
        yield from (Path(parent, name) for name in files if not name.startswith((".", "~$")))


def _require_one_stream(inputs: Sequence[Path], format_name: str | None, view: View) -> None:
    if view == "json" or view in EXTRACTS:
        return
    names = {format_name or registry.name_by_suffix(path) or "text" for path in inputs}
    follow_on = view is None and all(registry.FORMATS[name].streams for name in names)
    if any(map(_is_folder, inputs)) or (len(inputs) > 1 and not follow_on):
        raise NormbenchError("Each of these files needs a result of its own. Give -o a folder.")


def _identity(path: Path) -> tuple[int, int] | None:
    """The same for all names of one file, links included."""
    if path == STANDARD_INPUT or not path.is_file():
        return None
    status = path.stat()
    return status.st_dev, status.st_ino


def _require_no_loss(jobs: Sequence[Job], protected: Sequence[Path]) -> None:
    read = {_identity(path) for path in (*protected, *(job.source for job in jobs))} - {None}
    written: dict[Path | None, Path] = {}
    for source, target in jobs:
        if target and _identity(target) in read:
            raise NormbenchError(
                f"Writing {target} would replace an input. Choose another name, "
                "or ask for that with --in-place."
            )
        if target:
            require_no_model_part(target)
        if written.setdefault(target, source) != source:
            raise NormbenchError(
                f"{written[target]} and {source} would both be written to {target}. "
                "Give the folder that holds them both."
            )
