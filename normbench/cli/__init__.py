"""The command line. Commands import what they need when they run, so that help is instant."""

import atexit
import gc
import os
import sys
from typing import Annotated

import typer

from normbench.cli import (
    clinical,
    concordance,
    datasets,
    explain,
    languages,
    models,
    normalise,
    pos,
    scoring,
    serve,
    terms,
)
from normbench.cli.options import command_group
from normbench.cli.writing import guard_commands
from normbench.core.errors import NormbenchError
from normbench.core.version import __version__

app = command_group("Turn historical spelling into standard spelling, and compare ways to do it.")
app.command()(scoring.compare)
app.command()(models.train)
app.command()(normalise.normalise)
app.command("normalize", hidden=True)(normalise.normalise)
app.command()(concordance.spellings)
app.command()(concordance.search)
app.command()(scoring.evaluate)
app.command()(explain.explain)
app.command()(datasets.align)
app.command()(models.export)
app.command()(serve.serve)
app.add_typer(datasets.app, name="datasets")
app.add_typer(languages.app, name="languages")
app.add_typer(clinical.app, name="clinical")
app.add_typer(terms.app, name="terms")
app.add_typer(pos.app, name="pos")
guard_commands(app)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"normbench {__version__}")
        raise typer.Exit


@app.callback()
def _start(
    context: typer.Context,
    quiet: Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")] = False,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    from normbench.cli.progress import showing_progress

    context.with_resource(showing_progress(quiet))


def main(arguments: list[str] | None = None) -> None:
    for stream, errors in ((sys.stdout, "strict"), (sys.stderr, "backslashreplace")):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors=errors, newline="\n")
    # Our matrices are small: a pool of linear algebra threads would only spin beside our own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if arguments is None:
        # Looking for cycles among numba's many objects, as it loads and at exit, takes 0.5 s.
        gc.set_threshold(50_000, 20, 20)
        atexit.register(gc.freeze)
    try:
        app(arguments, prog_name="normbench")
    except (NormbenchError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
