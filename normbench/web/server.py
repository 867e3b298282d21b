"""Binding an address, and serving until interrupted."""

import logging
import socket
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import uvicorn

from normbench.core.errors import NormbenchError
from normbench.core.uncompiled import TieredKernel
from normbench.web.app import create_app
from normbench.web.guard import Access, is_loopback
from normbench.web.workbench import Workbench

_SHORTEST_TOKEN = 16


def access_for(host: str, token: str | None) -> Access:
    make = 'Make one with: python -c "import secrets; print(secrets.token_urlsafe())"'
    if not token and not is_loopback(host):
        raise NormbenchError(
            f"Other machines could reach '{host}', so it needs a token in NORMBENCH_TOKEN "
            f"or --token. {make}"
        )
    if token and (len(token) < _SHORTEST_TOKEN or not all("!" <= char <= "~" for char in token)):
        raise NormbenchError(
            f"A token needs {_SHORTEST_TOKEN} or more ASCII characters, and no spaces. {make}"
        )
    return Access(token or None, is_loopback(host))


def serve(
    models: Sequence[Path], host: str, port: int, token: str | None, announce: Callable[[str], None]
) -> None:
    """`announce` gets the page's address once requests to it will be answered."""
    access = access_for(host, token)
    with _listening(host, port) as listener:
        workbench = Workbench(models)
        # Progress is for the page to show, and the paths of requests hold the names of files.
        logging.getLogger("normbench").setLevel(logging.WARNING)
        config = uvicorn.Config(
            create_app(workbench, access),
            access_log=False,
            log_level="warning",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
            ws="none",
        )
        TieredKernel.compiles_at_once = True
        threading.Thread(target=_prepare, args=(workbench,), daemon=True).start()
        name = {"0.0.0.0": socket.gethostname(), "::": socket.gethostname()}.get(host, host)
        announce(f"http://{f'[{name}]' if ':' in name else name}:{listener.getsockname()[1]}/")
        uvicorn.Server(config).run([listener])


def _prepare(workbench: Workbench) -> None:
    # The first request for it meets the same error, and can show it.
    with suppress(NormbenchError):
        _ = workbench.catalogue.offer(None).reviewer


def _listening(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        raise NormbenchError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. "
            "Choose another --port; 0 takes any free one."
        ) from error
    # Connections inherit this. Without it each answer waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
