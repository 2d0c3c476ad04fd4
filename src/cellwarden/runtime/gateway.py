"""Serves the device's page for firmware built for `host`, where ESPHome's `web_server` does not exist.

It has the routes that the page uses, with the payloads of web_server.cpp, and passes them to the native API.
"""

import asyncio
import gzip
import json
import math
import socket
import threading
import time
from contextlib import suppress
from typing import Any, Self

from aioesphomeapi.client import APIClient
from aioesphomeapi.core import APIConnectionError
from aioesphomeapi.model import (
    BinarySensorInfo,
    EntityInfo,
    EntityState,
    SensorInfo,
    SwitchInfo,
    TextInfo,
    TextSensorInfo,
)
from aiohttp import web
from aiohttp.typedefs import Handler

from cellwarden.errors import CellwardenError
from cellwarden.paths import product_root
from cellwarden.runtime.process import LOOPBACK

DOMAINS = {SensorInfo: "sensor", BinarySensorInfo: "binary_sensor", TextSensorInfo: "text_sensor", SwitchInfo: "switch"}
PING_EVERY_S = 10
RECONNECT_AFTER_S = 0.5
MOST_QUEUED_EVENTS = 2000
# ESP-IDF's server refuses a longer address, so the page must get by without one here too.
MOST_URI_BYTES = 512

Payload = dict[str, Any]


def _state(entity: EntityInfo, update: EntityState) -> Payload:
    value = getattr(update, "state", None)
    if isinstance(entity, SensorInfo):
        if getattr(update, "missing_state", False) or value is None or math.isnan(value):
            value, text = None, "NA"
        else:
            text = f"{value:.{max(entity.accuracy_decimals, 0)}f} {entity.unit_of_measurement}".strip()
    else:
        text = ("ON" if value else "OFF") if isinstance(value, bool) else str(value)
    return {"id": f"{DOMAINS[type(entity)]}/{entity.name}", "value": value, "state": text}


def _event(name: str, payload: Payload) -> bytes:
    retry = "retry: 30000\r\n" if name == "ping" else ""
    return f"{retry}event: {name}\r\ndata: {json.dumps(payload, separators=(',', ':'))}\r\n\r\n".encode()


@web.middleware
async def _own_pages_only(request: web.Request, handler: Handler) -> web.StreamResponse:
    """There is no password, so no other site that is open in the browser may reach the device."""
    own = f"http://{request.host}"
    if request.url.host not in (LOOPBACK, "localhost") or request.headers.get("Origin", own) != own:
        raise web.HTTPForbidden
    if len(request.raw_path) > MOST_URI_BYTES:
        raise web.HTTPRequestURITooLong
    return await handler(request)


class _Bridge:
    """One connection to the device, shared by every open page."""

    def __init__(self, device_port: int) -> None:
        self._client = APIClient(LOOPBACK, device_port, None, client_info="cellwarden gateway")
        self._title: str | None = None
        self._entities: list[EntityInfo] = []
        self._states: dict[str, Payload] = {}
        self._streams: set[asyncio.Queue[bytes | None]] = set()
        self._started = time.monotonic()
        folder = product_root() / "esphome/web"
        self._index = (folder / "index.html").read_text("utf-8").strip()
        self._script = gzip.compress((folder / "page_generated.js").read_bytes())

    def application(self) -> web.Application:
        application = web.Application(middlewares=[_own_pages_only])
        routes = [web.get("/", self._page), web.get("/0.js", self._js), web.get("/events", self._events)]
        application.add_routes([*routes, web.post("/text/{name}/set", self._set_text)])
        return application

    async def follow(self) -> None:
        """Stays connected, through the device's restarts, until cancelled."""
        lost = asyncio.Event()

        async def on_stop(_expected: bool) -> None:
            lost.set()

        while True:
            try:
                with suppress(APIConnectionError):
                    await self._client.connect(on_stop=on_stop, login=True, log_errors=False)
                    lost.clear()
                    info = await self._client.device_info()
                    self._entities, _ = await self._client.list_entities_services()
                    self._client.subscribe_states(self._on_state)
                    self._title, self._started = info.friendly_name or info.name, time.monotonic()
                    await lost.wait()
            finally:
                self._title = None
                self._states.clear()
                self._broadcast(None)
                await self._client.disconnect(force=True)
            await asyncio.sleep(RECONNECT_AFTER_S)

    def _broadcast(self, event: bytes | None) -> None:
        """None ends the streams. So does falling far behind."""
        for stream in list(self._streams):
            if event is None or stream.qsize() >= MOST_QUEUED_EVENTS:
                self._streams.discard(stream)
            stream.put_nowait(event if stream in self._streams else None)

    def _on_state(self, update: EntityState) -> None:
        kind = type(update).__name__.replace("State", "Info")
        for entity in self._entities:
            if entity.key == update.key and type(entity) in DOMAINS and type(entity).__name__ == kind:
                payload = _state(entity, update)
                self._states[payload["id"]] = payload | {"domain": DOMAINS[type(entity)], "name": entity.name}
                self._broadcast(_event("state", payload))

    def _require_device(self) -> None:
        if self._title is None:
            raise web.HTTPServiceUnavailable(text="The device is not answering.")

    def _uptime(self) -> Payload:
        return {"uptime": int(time.monotonic() - self._started)}

    async def _page(self, _request: web.Request) -> web.Response:
        return web.Response(text=self._index, content_type="text/html")

    async def _js(self, _request: web.Request) -> web.Response:
        return web.Response(body=self._script, content_type="text/javascript", headers={"Content-Encoding": "gzip"})

    async def _events(self, request: web.Request) -> web.StreamResponse:
        self._require_device()
        config = {"title": self._title, "comment": "", "ota": False, "log": False, "lang": "en"} | self._uptime()
        event: bytes | None = _event("ping", config) + b"".join(_event("state", each) for each in self._states.values())
        response = web.StreamResponse(headers={"Content-Type": "text/event-stream", "Cache-Control": "no-cache"})
        stream: asyncio.Queue[bytes | None] = asyncio.Queue()
        self._streams.add(stream)
        try:
            with suppress(ConnectionError):
                await response.prepare(request)
                while event is not None:
                    await response.write(event)
                    try:
                        event = await asyncio.wait_for(stream.get(), PING_EVERY_S)
                    except TimeoutError:
                        event = _event("ping", self._uptime())
        finally:
            self._streams.discard(stream)
        return response

    async def _set_text(self, request: web.Request) -> web.Response:
        self._require_device()
        for entity in self._entities:
            if isinstance(entity, TextInfo) and entity.name == request.match_info["name"]:
                try:
                    self._client.text_command(entity.key, request.query.get("value", ""))
                except APIConnectionError:
                    raise web.HTTPServiceUnavailable from None
                return web.Response()
        raise web.HTTPNotFound


class Gateway:
    """Serves the page at `url`, on loopback and from a thread of its own, for as long as a `with` block lasts.

    The firmware needs `entities: {command: true, reply: true}`. It may start later, and restart.
    """

    def __init__(self, device_port: int, port: int = 0) -> None:
        self._device_port = device_port
        try:
            self._socket = socket.create_server((LOOPBACK, port))
        except OSError as error:
            raise CellwardenError(f"cannot serve the device's page on port {port}: {error.strerror}") from None
        self.url = f"http://{LOOPBACK}:{self._socket.getsockname()[1]}/"
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, name="gateway", daemon=True)

    async def _start(self) -> None:
        bridge = _Bridge(self._device_port)
        self._runner = web.AppRunner(bridge.application(), access_log=None, shutdown_timeout=1)
        await self._runner.setup()
        await web.SockSite(self._runner, self._socket).start()
        self._following = asyncio.create_task(bridge.follow())

    async def _stop(self) -> None:
        self._following.cancel()
        await asyncio.wait([self._following])
        await self._runner.cleanup()

    def __enter__(self) -> Self:
        self._thread.start()
        asyncio.run_coroutine_threadsafe(self._start(), self._loop).result()
        return self

    def __exit__(self, *_: object) -> None:
        asyncio.run_coroutine_threadsafe(self._stop(), self._loop).result()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()
