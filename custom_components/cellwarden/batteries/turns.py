"""Lets batteries refresh a few at a time, so that a change in all of them never holds the event loop."""

from collections.abc import Callable

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.singleton import singleton

from ..const import DOMAIN

AT_A_TIME = 4


class Turns:
    """Work that is asked for again while it waits is done once."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._loop = hass.loop
        self._waiting: dict[Callable[[], None], None] = {}
        self._scheduled = False

    def ask(self, work: Callable[[], None]) -> None:
        self._waiting[work] = None
        self._schedule()

    def _schedule(self) -> None:
        if self._waiting and not self._scheduled:
            self._scheduled = True
            self._loop.call_soon(self._run)

    def _run(self) -> None:
        self._scheduled = False
        try:
            for work in list(self._waiting)[:AT_A_TIME]:
                del self._waiting[work]
                work()
        finally:
            self._schedule()


@singleton(f"{DOMAIN}_turns")
@callback
def turns(hass: HomeAssistant) -> Turns:
    return Turns(hass)
