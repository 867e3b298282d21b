"""Who may ask, and how much: checked before a request reaches any route."""

import asyncio
import ipaddress
import logging
import secrets
import traceback
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from normbench.core.limits import megabytes
from normbench.web import limits

log = logging.getLogger(__name__)

FILE_ROUTES = "/api/files/"
"""These take a file as their body. All others take JSON."""

_DISCARDING_SECONDS = 60
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


@dataclass(frozen=True)
class Access:
    token: str | None = None
    loopback_only: bool = True
    """Otherwise the server's names are unknown, and only the token protects it."""


class _Exchange:
    """One request and its answer, which gets our headers."""

    def __init__(self, receive: Receive, send: Send) -> None:
        self._receive, self._send = receive, send
        self.has_begun = self._is_refusal = self._is_received = False

    async def receive(self) -> Message:
        message = await self._receive()
        self._is_received = not message.get("more_body", False)
        return message

    async def send(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            self.has_begun, self._is_refusal = True, message["status"] >= 400
            headers = MutableHeaders(scope=message)
            for name, value in _HEADERS.items():
                headers.setdefault(name, value)
        elif self._is_refusal and not self._is_received and not message.get("more_body"):
            await self._send({**message, "more_body": True})
            await self._discard_request()
            message = {"type": "http.response.body"}
        await self._send(message)

    async def _discard_request(self) -> None:
        """Most clients read no answer until they have sent all, and closing would reset them."""
        with suppress(TimeoutError):
            async with asyncio.timeout(_DISCARDING_SECONDS):
                while not self._is_received:
                    await self.receive()


class Guard:
    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app, self._access = app, access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        exchange = _Exchange(receive, send)
        try:
            self._admit(scope)
            return await self._app(scope, _bounded(scope, exchange.receive), exchange.send)
        except HTTPException as refusal:
            response = JSONResponse({"error": refusal.detail}, refusal.status_code, refusal.headers)
        except Exception as error:
            # Its message might quote a note, so only the place is logged.
            frames = "".join(traceback.format_tb(error.__traceback__))
            log.error("A request failed with %s:\n%s", type(error).__name__, frames)
            response = JSONResponse({"error": "normbench failed. Its terminal says where."}, 500)
        if not exchange.has_begun:
            await response(scope, exchange.receive, exchange.send)
        return None

    def _admit(self, scope: Scope) -> None:
        headers = Headers(scope=scope)
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        if self._access.loopback_only and not is_loopback(_host_name(host)):
            raise HTTPException(403, "The Host header is foreign. Use localhost or 127.0.0.1.")
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            raise HTTPException(403, "The Origin header is foreign. Use this server's own page.")
        if self._access.token and scope["path"].startswith("/api/"):
            given = headers.get("authorization", "").encode("latin-1")
            if not secrets.compare_digest(given, f"Bearer {self._access.token}".encode()):
                cure = "This server needs its token. Send the header Authorization: Bearer TOKEN."
                raise HTTPException(401, cure, {"WWW-Authenticate": "Bearer"})


def _host_name(host: str) -> str:
    try:
        return "" if "@" in host else urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""


def _bounded(scope: Scope, receive: Receive) -> Receive:
    """Refuses a body by its announced size, or else as soon as too much of it has come."""
    is_file, headers = scope["path"].startswith(FILE_ROUTES), MutableHeaders(scope=scope)
    limit, received = limits.FILE_SIZE if is_file else limits.JSON_SIZE, 0
    cause = f"The request is over {megabytes(limit)}. Split it, or use the command line."
    announced = headers.get("content-length", "")
    if announced.isdecimal() and int(announced) > limit:
        raise HTTPException(413, cause)
    if not is_file:
        # curl and urllib call any body a form. Other sites are kept out by their Origin.
        headers["content-type"] = "application/json"

    async def receive_within_limit() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > limit:
            raise HTTPException(413, cause)
        return message

    return receive_within_limit
