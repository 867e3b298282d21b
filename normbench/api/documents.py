"""Normalising files and folders."""

import logging
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import IO, Literal

from normbench.api.editor import ModelEditor, Replacements, open_editor
from normbench.api.inputs import PathName, WordList
from normbench.batch.journal import Journal
from normbench.batch.plan import View, make_plan
from normbench.batch.run import Outcome, Run
from normbench.core.checksums import fingerprint
from normbench.core.decoding import STANDARD_INPUT, TextReader
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.overwriting import forcing, is_forced
from normbench.core.paths import as_path
from normbench.core.version import __version__
from normbench.core.workers import Workers
from normbench.formats import registry
from normbench.formats.base import Source
from normbench.formats.markup import Markup, read_selectors
from normbench.formats.reading import EXTRACTS, Extract
from normbench.languages.letter_forms import LetterForms
from normbench.normalisers.base import Normaliser

log = logging.getLogger(__name__)


def normalise_files(
    model: Normaliser | PathName,
    inputs: PathName | Iterable[PathName],
    output: PathName | IO[bytes] | None = None,
    *,
    in_place: bool = False,
    format: str | None = None,
    column: str | None = None,
    into: str | None = None,
    view: Literal["json", "html"] | None = None,
    to: Extract | None = None,
    skip: str | Iterable[str] = (),
    include: str | Iterable[str] = (),
    provenance: bool | str = False,
    redo: bool = False,
    keep: WordList | None = None,
    replace: Replacements = None,
    decisions: bool | PathName = False,
    min_confidence: float = 0.0,
    encoding: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    force: bool = False,
) -> Outcome:
    """Normalise files or folders, as `normalise` does.

    Args:
        model: A normaliser, or the folder of one.
        inputs: Files or folders. A bad file raises an error if it is the only one; among several
            it is listed in the outcome's `failed`.
        output: A file, a folder or a binary stream.
        in_place: Replace each input with its result, in place of an `output`.
        format: The format of all inputs, where their extensions do not tell.
        column: The column of text in tables.
        into: The column for the results.
        view: "json" or "html" for the changes, instead of the document.
        to: "text" for a reading text, or "tsv" or "conllu" for tokens with both forms, instead of
            the document.
        skip: Elements of TEI, PAGE or ALTO to leave as they are, such as "div[@type=index]".
        include: Elements to normalise in full, though they would be left or taken for names.
        provenance: Mark new readings in TEI as the model's, and declare it in the header. A
            string gives the model a name there.
        redo: Make the readings that are so marked anew.
        keep: Words or phrases to leave as they are written, or a file of them.
        replace: Old forms with the forms that they are to get, or a file of them.
        decisions: Apply what was decided in the review page. For a loaded model with no
            language, give its folder here, under whose name its decisions are kept.
        min_confidence: Changes that are less sure are not made.
        encoding: That of files which are not Unicode.
        jobs: Processes; 0 for one on each core.
        scheduler: The address of a Dask scheduler, whose workers do the work.
        force: Replace also files that normbench did not write, or that were changed since.
    """
    if (output is None) != in_place:
        raise NormbenchError("Give either an output (-o) or --in-place, which replaces the inputs.")
    paths = [as_path(path) for path in ([inputs] if isinstance(inputs, str | PathLike) else inputs)]
    target, stream = (
        (as_path(output), None) if isinstance(output, str | PathLike) else (None, output)
    )
    format_name = registry.checked_name(format) if format else None
    shown = _checked_view(view, to) or _view_by_suffix(paths, target, format_name)
    _warn_of_misleading_suffix(paths, target, format_name, shown)
    skipped, included = read_selectors(skip, include)
    lists = [as_path(path) for path in (keep, replace) if isinstance(path, str | PathLike)]
    plan = make_plan(
        paths, target, in_place=in_place, format_name=format_name, view=shown, protected=lists
    )
    sources = [job.source for job in plan.jobs]
    if column:
        registry.require_table(sources, format_name)
    elif into:
        registry.require_usual_column(sources, format_name)
    if skipped or included or provenance or redo:
        registry.require_markup(sources, format_name)
    if stream is not None and stream.isatty() and not shown:
        registry.require_readable(paths, format_name)

    editor = open_editor(model, keep, replace, min_confidence, encoding, decisions)
    editor.flags = view is not None
    language = editor.normaliser.language
    described = _description(editor, model, provenance) if provenance or redo else None
    template = Source(
        STANDARD_INPUT,
        TextReader(encoding, language.alphabet),
        language.code,
        column,
        into,
        force=force or is_forced() or shown is not None,
        markup=Markup(skipped, included, LetterForms.of(language), described, redo),
        wanted="reading" if shown in EXTRACTS else "passages" if shown else "content",
    )
    journal = None
    if plan.folder:
        settings = [__version__, editor.fingerprint, format_name, column, into, shown, encoding]
        markup = [skipped, included, described, redo] if skipped or included or described else []
        journal = Journal(plan.folder, fingerprint(map(repr, [*settings, *markup])))
    workers = Workers(jobs, scheduler)
    run = Run(
        plan,
        editor.opened,
        template,
        stream,
        format_name,
        shown,
        workers,
        journal,
        language.tokeniser,
    )
    with forcing(force):
        return run.execute()


def _checked_view(view: View, to: Extract | None) -> View:
    if view not in (None, "json", "html"):
        raise unknown_name("view", view, ("json", "html"))
    if to not in (None, *EXTRACTS):
        raise unknown_name("--to format", str(to), EXTRACTS)
    if view and to:
        raise NormbenchError(f"Give either --{view} or --to, not both.")
    return view or to


def _is_file_to_file(inputs: list[Path], target: Path) -> bool:
    return len(inputs) == 1 and not inputs[0].is_dir() and not target.is_dir()


def _view_by_suffix(inputs: list[Path], target: Path | None, format_name: str | None) -> View:
    """A file named as text must not turn out to hold XML."""
    if target is None or not _is_file_to_file(inputs, target):
        return None
    given = format_name or registry.name_by_suffix(inputs[0])
    if not given or registry.FORMATS[given].streams:
        return None
    if extract := next(
        (name for name in EXTRACTS if name == registry.name_by_suffix(target)), None
    ):
        log.warning(
            "%s gets what --to %s gives, as its extension asks. For the whole document, "
            "give it the extension of one.",
            *(target, extract),
        )
    return extract


def _warn_of_misleading_suffix(
    inputs: list[Path], target: Path | None, format_name: str | None, view: View
) -> None:
    """An extension converts nothing, and Excel will not open a CSV file that is named .xlsx."""
    if target is None or not target.suffix or not _is_file_to_file(inputs, target):
        return
    if view is None and target.suffix.lower() == inputs[0].suffix.lower():
        return
    held = view or format_name or registry.name_by_suffix(inputs[0]) or "text"
    if not registry.fits_suffix("jsonl" if held == "json" else held, target):
        log.warning("%s will hold %s, whatever its extension.", target, held.upper())


def _description(editor: ModelEditor, model: Normaliser | PathName, name: bool | str) -> str:
    normaliser, overrides = editor.normaliser, editor.overrides
    if not isinstance(name, str):
        name = "" if isinstance(model, Normaliser) else as_path(model).resolve().name
    facts = [
        f"method {normaliser.name}",
        f"language {normaliser.language.code}",
        f"words to keep: {len(overrides.keep)}" if overrides.keep else "",
        f"replacements: {len(overrides.replace)}" if overrides.replace else "",
        "an editor's decisions" if editor.corrections else "",
        f"least confidence {overrides.min_confidence:g}" if overrides.min_confidence else "",
        f"fingerprint {editor.fingerprint}",
    ]
    return f"{f'the model {name}' if name else 'a model'} ({'; '.join(filter(None, facts))})"
