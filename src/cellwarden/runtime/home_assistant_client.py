"""A small blocking client for Home Assistant's REST and websocket interfaces."""

import json
from collections.abc import Mapping
from contextlib import ExitStack, closing
from http import HTTPStatus
from http.client import HTTPConnection
from itertools import count
from typing import Any
from urllib.parse import urlencode

from websockets.exceptions import WebSocketException
from websockets.sync.client import connect

from cellwarden.errors import CellwardenError
from cellwarden.runtime.process import LOOPBACK, wait_for

TIMEOUT_S = 120
Json = dict[str, Any]


class RefusedError(CellwardenError):
    """Home Assistant answered with an error."""


def request(port: int, path: str, body: Json | str | None = None, token: str | None = None) -> Any:
    """GET, or POST a JSON body or an encoded form, and return the JSON answer."""
    headers = {"Content-Type": "application/x-www-form-urlencoded" if isinstance(body, str) else "application/json"}
    if token:
        headers["Authorization"] = f"Bearer {token}"
    payload = json.dumps(body) if isinstance(body, dict) else body
    with closing(HTTPConnection(LOOPBACK, port, timeout=TIMEOUT_S)) as connection:
        connection.request("GET" if body is None else "POST", path, payload, headers)
        response = connection.getresponse()
        text = response.read().decode()
    if response.status >= HTTPStatus.BAD_REQUEST:
        raise RefusedError(f"Home Assistant answered {path} with {response.status}: {text}")
    return json.loads(text)


def _log_in(port: int) -> str:
    """An access token, good for half an hour. Home Assistant asks nobody on loopback for a password."""
    address = f"http://{LOOPBACK}:{port}/"
    login = {"client_id": address, "redirect_uri": address, "handler": ["trusted_networks", None]}
    code = request(port, "/auth/login_flow", login)["result"]
    form = urlencode({"grant_type": "authorization_code", "code": code, "client_id": address})
    return str(request(port, "/auth/token", form)["access_token"])


class Client:
    """One connection as the owner."""

    def __init__(self, port: int) -> None:
        self._port, self._token, self._ids = port, _log_in(port), count(1)
        address = f"ws://{LOOPBACK}:{port}/api/websocket"
        self._open = ExitStack()
        self._socket = self._open.enter_context(
            connect(address, proxy=None, max_size=None, open_timeout=TIMEOUT_S, ping_interval=None)
        )
        self._socket.recv(TIMEOUT_S)
        self._socket.send(json.dumps({"type": "auth", "access_token": self._token}))
        if (answer := json.loads(self._socket.recv(TIMEOUT_S)))["type"] != "auth_ok":
            raise RefusedError(f"Home Assistant refused the log-in: {answer}")

    def close(self) -> None:
        self._open.close()

    def rest(self, path: str, body: Json | None = None) -> Any:
        """GET `path`, or POST `body` to it."""
        return request(self._port, path, body, self._token)

    def command(self, kind: str, /, **fields: Any) -> Any:
        """Send one websocket command and return its result."""
        number = next(self._ids)
        try:
            self._socket.send(json.dumps({"id": number, "type": kind, **fields}))
            while (answer := json.loads(self._socket.recv(TIMEOUT_S))).get("id") != number:
                pass
        except WebSocketException as error:
            raise CellwardenError(f"lost Home Assistant during {kind}: {error}") from error
        if not answer["success"]:
            raise RefusedError(f"Home Assistant refused {kind}: {answer['error']['message']}")
        return answer["result"]

    def call(self, action: str, /, **data: Any) -> None:
        """Run an action, such as `switch.turn_on`, and wait for it."""
        domain, service = action.split(".")
        self.command("call_service", domain=domain, service=service, service_data=data)

    def states(self) -> dict[str, Json]:
        return {state["entity_id"]: state for state in self.command("get_states")}

    def state(self, entity_id: str) -> str | None:
        """None while there is no such entity."""
        try:
            return str(self.rest(f"/api/states/{entity_id}")["state"])
        except RefusedError:
            return None

    def wait_for_state(self, entity_id: str, wanted: str) -> None:
        wait_for(lambda: self.state(entity_id) == wanted, f"{entity_id} to be {wanted}")

    def start_flow(self, domain: str) -> Json:
        """The first step of an integration's config flow."""
        return dict(self.rest("/api/config/config_entries/flow", {"handler": domain}))

    def start_options(self, entry_id: str) -> Json:
        """The first step of an entry's options flow."""
        return dict(self.rest("/api/config/config_entries/options/flow", {"handler": entry_id}), options_flow=True)

    def answer(self, step: Json, answers: Mapping[str, Any]) -> Json:
        """Submit a step's form as the frontend does, with what it was pre-filled with, and return the next step."""
        options = step.get("options_flow", False)
        path = f"/api/config/config_entries/{'options/' if options else ''}flow/{step['flow_id']}"
        filled = _filled(step.get("data_schema", []), answers) if step["type"] == "form" else dict(answers)
        return dict(self.rest(path, filled), options_flow=options)

    def add_esphome_device(self, port: int) -> str:
        """Connect the ESPHome integration to a device on loopback, and return the new entry's id."""
        step = self.answer(self.start_flow("esphome"), {"host": LOOPBACK, "port": port})
        if step["type"] != "create_entry":
            raise RefusedError(f"Home Assistant did not accept the device: {step.get('errors') or step}")
        return str(step["result"]["entry_id"])


def _filled(schema: list[Json], answers: Mapping[str, Any]) -> Json:
    """A form's values: `answers`, in whichever section has that field, else the suggested or default value."""
    values: Json = {}
    for field in schema:
        name = field["name"]
        if field.get("type") == "expandable":
            values[name] = _filled(field["schema"], answers)
            continue
        suggested = (field.get("description") or {}).get("suggested_value", field.get("default"))
        if (value := answers.get(name, suggested)) is not None:
            values[name] = value
    return values
