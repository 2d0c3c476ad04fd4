"""Lets batteries work a few at a time, so that a change in all of them never holds the event loop."""

import asyncio
from collections.abc import Callable

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.singleton import singleton

from .const import DOMAIN

AT_A_TIME = 4


class Turns:
    """Work that is asked for again while it waits is done once."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._loop = hass.loop
        self._waiting: dict[Callable[[], None], None] = {}
        self._scheduled = False
        self.adding_entities = asyncio.Semaphore(AT_A_TIME)
        """Registering one entity takes as long as several refreshes. Held by an entry while it adds its own."""

    def ask(self, work: Callable[[], None]) -> None:
        self._waiting[work] = None
        self._schedule()

    async def async_wait(self) -> None:
        """Returns when it is the caller's turn."""
        mine = asyncio.Event()
        self.ask(mine.set)
        await mine.wait()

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
