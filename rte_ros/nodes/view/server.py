"""The page's web server, in a thread of its own. docs/view.md has its rules of access.

A page asks for each frame once it has drawn the last, so nothing queues up for a slow one.
"""

import asyncio
import ipaddress
import json
import logging
import math
import secrets
import socket
import threading
from collections.abc import Awaitable, Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from importlib.resources import files
from pathlib import PurePath
from typing import Any
from urllib.parse import urlsplit

from aiohttp import WSMsgType, web

from rte_ros.errors import InputError, RteError

LOOPBACK = "127.0.0.1"
MOST_PAGES = 16
MOST_REQUEST_BYTES = 4096
_PING_SECONDS = 20.0
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}

_log = logging.getLogger(__name__)

Frames = Callable[[float], dict[str, Any]]
"""From a time in a recording, in seconds, to the parts of the page."""
Obey = Callable[[dict[str, Any]], "Future[str]"]
"""From a command to what came of it, or an `RteError`."""


class PageServer:
    """Serves the page at `address` until `close`. Without `obey`, it takes no command."""

    def __init__(
        self, frames: Frames, obey: Obey | None = None, *, host: str = LOOPBACK, port: int = 0
    ) -> None:
        self._frames, self._obey = frames, obey
        self._token = secrets.token_urlsafe(18)
        listener = _listen(host or LOOPBACK, port)
        bound, port = listener.getsockname()[:2]
        self.is_private = ipaddress.ip_address(bound).is_loopback
        """Whether only this computer can connect."""
        own = socket.gethostname().lower()
        self._names = {
            "localhost",
            host.lower(),
            *([] if self.is_private else [own, f"{own}.local"]),
        }
        shown = own if ipaddress.ip_address(bound).is_unspecified else bound
        shown = f"[{shown}]" if ":" in shown else shown
        self.address = f"http://{shown}:{port}/?token={self._token}"
        folder = files("rte_ros.nodes.view") / "page"
        self._files = {
            each.name: each.read_bytes()
            for each in folder.iterdir()
            if PurePath(each.name).suffix in _TYPES
        }
        self.pages = 0
        """How many are open."""
        # Frames are made aside, so that a large map never holds up a stop.
        self._maker = ThreadPoolExecutor(1, thread_name_prefix="frames")
        self._closing: Future[None] = Future()
        self._thread = threading.Thread(
            target=lambda: asyncio.run(self._serve(listener)), name="page", daemon=True
        )
        self._thread.start()

    def announce(self) -> None:
        """Print the address. It is never logged, since /rosout would pass the token on."""
        print(f"Watch the robot at {self.address}", flush=True)
        if not self.is_private:
            print("Other computers can reach it, and the connection is not encrypted.", flush=True)

    def close(self) -> None:
        """Drop every page, and free the port."""
        self._closing.set_result(None)
        self._thread.join()
        self._maker.shutdown()

    async def _serve(self, listener: socket.socket) -> None:
        @web.middleware
        async def guard(
            request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
        ) -> web.StreamResponse:
            refusal = self._refusal(request)
            return web.Response(status=403, text=refusal) if refusal else await handler(request)

        async def add_headers(_request: web.Request, response: web.StreamResponse) -> None:
            response.headers.update(_HEADERS)

        app = web.Application(middlewares=[guard], client_max_size=MOST_REQUEST_BYTES)
        app.on_response_prepare.append(add_headers)
        app.router.add_get("/frames", self._send_frames)
        app.router.add_post("/command", self._take_command)
        app.router.add_get("/{name:[a-z.]*}", self._send_file)
        runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.1)
        await runner.setup()
        await web.SockSite(runner, listener).start()
        await asyncio.wrap_future(self._closing)
        await runner.cleanup()

    def _refusal(self, request: web.Request) -> str | None:
        host = request.headers.get("Host", "")
        if not self._is_our_name(host):
            return "This is not a name of the viewer. Open the address that it printed."
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            return "Pages of other sites are refused."
        # Scripts and styles hold nothing of the robot.
        if request.method == "GET" and request.path.endswith((".js", ".css")):
            return None
        given = request.query.get("token", "").encode(errors="replace")
        if not secrets.compare_digest(given, self._token.encode()):
            return "The token is wrong or missing. Open the whole address that the viewer printed."
        return None

    def _is_our_name(self, host: str) -> bool:
        """Another site can point its own name at this computer, but never a number."""
        try:
            name = urlsplit(f"//{host}").hostname or ""
            return bool(name) and (name in self._names or bool(ipaddress.ip_address(name)))
        except ValueError:
            return False

    async def _send_file(self, request: web.Request) -> web.Response:
        name = request.match_info["name"] or "index.html"
        if name not in self._files:
            raise web.HTTPNotFound
        kind = _TYPES[PurePath(name).suffix]
        return web.Response(body=self._files[name], content_type=kind, charset="utf-8")

    async def _send_frames(self, request: web.Request) -> web.StreamResponse:
        if self.pages >= MOST_PAGES:
            return web.Response(status=503, text=f"{MOST_PAGES} pages are open already.")
        page = web.WebSocketResponse(
            max_msg_size=MOST_REQUEST_BYTES, heartbeat=_PING_SECONDS, compress=False
        )
        sent: dict[str, Any] = {}
        self.pages += 1
        try:
            await page.prepare(request)
            _log.info("A page has connected from %s; %d open", request.remote, self.pages)
            with suppress(ConnectionError, ValueError, asyncio.TimeoutError):
                async for asked in page:
                    if asked.type is not WSMsgType.TEXT or not math.isfinite(float(asked.data)):
                        break
                    made = self._maker.submit(self._news, float(asked.data), sent)
                    news = await asyncio.wrap_future(made)
                    await asyncio.wait_for(page.send_str(news), _PING_SECONDS)
        finally:
            self.pages -= 1
        return page

    def _news(self, at: float, sent: dict[str, Any]) -> str:
        frame = self._frames(at)
        news = {name: part for name, part in frame.items() if sent.get(name, ...) != part}
        sent.update(frame)
        return json.dumps(news, separators=(",", ":"))

    async def _take_command(self, request: web.Request) -> web.Response:
        if self._obey is None:
            return web.Response(status=409, text="a recording takes no command")
        try:
            command = json.loads(await request.read())
        except (ValueError, RecursionError):
            command = None
        if not isinstance(command, dict):
            return web.Response(status=400, text="a command is a JSON object")
        try:
            # A page that leaves must not take its stop back.
            said = await asyncio.shield(asyncio.wrap_future(self._obey(command)))
        except RteError as error:
            return web.Response(
                status=400 if isinstance(error, InputError) else 409, text=str(error)
            )
        return web.Response(text=said)


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise InputError(f"cannot listen there: {cause}", source=f"{host}:{port}") from error
