"""The bench firmware behind the gateway, driven from blocking tests."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from urllib.parse import urlsplit

from cellwarden.runtime.device import Device
from cellwarden.runtime.firmware import Firmware
from cellwarden.runtime.process import wait_for


class Rig(Firmware):
    url = ""

    def _ask(self, question):
        async def ask():
            async with Device(self.port) as device:
                return await question(device)

        # Playwright has this thread's event loop.
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(asyncio.run, ask()).result()

    def command(self, line):
        self._ask(lambda device: device.command(line))

    def report(self, topic):
        return self._ask(lambda device: device.report(topic))

    def settings(self):
        return self.report("settings")["settings"]

    def status(self, method, path, headers=None):
        connection = HTTPConnection(urlsplit(self.url).netloc, timeout=60)
        connection.request(method, path, headers=headers or {})
        status = connection.getresponse().status
        connection.close()
        return status

    def wait_for_gateway(self):
        wait_for(lambda: self.status("GET", "/events") == 200 or None, "the gateway's link to the firmware")
