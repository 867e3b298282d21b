"""`normbench serve`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Option


def serve(
    models: Annotated[
        list[Path] | None,
        Option(
            "--model",
            metavar="FOLDER",
            help="A trained model, term index or term extractor to offer too. Repeatable.",
        ),
    ] = None,
    port: Annotated[
        int, Option(metavar="N", min=0, max=65535, help="0 takes any free one.")
    ] = 8000,
    host: Annotated[
        str, Option(metavar="ADDRESS", help="Any but a loopback address needs a token.")
    ] = "127.0.0.1",
    token: Annotated[
        str | None,
        Option(metavar="SECRET", envvar="NORMBENCH_TOKEN", help="What every request must carry."),
    ] = None,
) -> None:
    """Review, correct and compare in the browser."""
    from normbench.cli.progress import clear_progress
    from normbench.web import server

    def announce(address: str) -> None:
        clear_progress()
        print(address, flush=True)
        print("Open this address in a browser. Ctrl+C stops the server.", file=sys.stderr)

    server.serve(models or [], host, port, token, announce)
