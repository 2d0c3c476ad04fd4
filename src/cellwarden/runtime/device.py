"""A client of a Cellwarden device's native API, in the terms of docs/device-api.md."""

import asyncio
import json
import math
from collections.abc import Callable
from typing import Any, Self

from aioesphomeapi.client import APIClient
from aioesphomeapi.model import EntityInfo, EntityState, HomeassistantServiceCall, UserService

from cellwarden.errors import CellwardenError
from cellwarden.paths import product_root
from cellwarden.runtime.process import LOOPBACK

PATIENCE_S = 60.0


class RefusedError(CellwardenError):
    """The device refused a command. The message is its own: "<field>: <why>"."""


def _names() -> dict[str, str]:
    table = json.loads((product_root() / "esphome/components/cellwarden/entities.json").read_text("utf-8"))
    return {
        f"{row['key']}_{n}" if row["each"] else row["key"]: row["name"].format(n=n)
        for row in table["entities"]
        for n in range(1, 25 if row["each"] else 2)
    }


class Device:
    """Use it with `async with`. An entity is given by its key in docs/entities.md, or by its name."""

    def __init__(self, port: int, host: str = LOOPBACK) -> None:
        self.client = APIClient(host, port, None, client_info="cellwarden")
        self.entities: dict[str, EntityInfo] = {}
        self.actions: dict[str, UserService] = {}
        self.fault_events: list[dict[str, str]] = []
        self._names = _names()
        self._states: dict[tuple[str, int], Any] = {}
        self._reports: dict[str, str] = {}
        self._news = asyncio.Event()

    async def __aenter__(self) -> Self:
        await self.client.connect(login=True)
        entities, actions = await self.client.list_entities_services()
        self.entities = {entity.name: entity for entity in entities}
        self.actions = {action.name: action for action in actions}
        self.client.subscribe_service_calls(self._on_event)
        self.client.subscribe_states(self._on_state)
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.client.disconnect(force=True)

    def _on_state(self, update: EntityState) -> None:
        value = None if getattr(update, "missing_state", False) else getattr(update, "state", None)
        unknown = isinstance(value, float) and math.isnan(value)
        self._states[type(update).__name__.removesuffix("State"), update.key] = None if unknown else value
        self._news.set()

    def _on_event(self, event: HomeassistantServiceCall) -> None:
        if event.service == "esphome.cellwarden_report":
            self._reports[event.data["topic"]] = event.data["json"]
        elif event.service == "esphome.cellwarden_fault":
            self.fault_events.append(dict(event.data))
        self._news.set()

    def entity(self, key: str) -> EntityInfo:
        return self.entities[self._names.get(key, key)]

    def state(self, key: str) -> Any:
        """The last state received, or None where it is unknown."""
        entity = self.entity(key)
        return self._states.get((type(entity).__name__.removesuffix("Info"), entity.key))

    async def until(self, condition: Callable[[], object], what: Callable[[], str], patience_s: float) -> None:
        """Wait until `condition` holds. It is asked after each state and event."""
        try:
            async with asyncio.timeout(patience_s):
                while not condition():
                    self._news.clear()
                    await self._news.wait()
        except TimeoutError:
            raise CellwardenError(f"waited {patience_s:.0f} s in vain: {what()}") from None

    async def wait_for(self, key: str, wanted: Any, patience_s: float = PATIENCE_S) -> Any:
        """The state, once it equals `wanted`, or is known and satisfies `wanted` where that is a function."""

        def arrived() -> object:
            state = self.state(key)
            return (state is not None and wanted(state)) if callable(wanted) else state == wanted

        await self.until(arrived, lambda: f"{key} is {self.state(key)!r}, not {wanted!r}", patience_s)
        return self.state(key)

    async def call(self, action: str, **arguments: str | float) -> None:
        """Run an action, and raise RefusedError unless the device accepts it."""
        answer = await self.client.execute_service(self.actions[action], dict(arguments), return_response=False)
        if answer is not None and not answer.success:
            raise RefusedError(answer.error_message)

    async def command(self, line: str) -> None:
        await self.call("command", line=line)

    async def report(self, topic: str) -> Any:
        self._reports.pop(topic, None)
        await self.call("report", topic=topic)
        if topic not in self._reports:
            raise CellwardenError(f"the device could not send its {topic} report")
        return json.loads(self._reports[topic])
