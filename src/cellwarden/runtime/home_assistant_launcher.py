"""Starts Home Assistant confined to this computer. It runs under Home Assistant's interpreter, not ours.

Home Assistant has no offline setting: it opens mDNS sockets, fetches icons and map tiles, and listens on every
interface when it falls back to recovery mode. This refuses all of that, whatever is clicked in its pages.
"""

import errno
import ipaddress
import socket
import sys
from importlib import import_module
from typing import Any, NoReturn


def is_loopback(host: str) -> bool:
    """Whether a socket address's host is this computer alone. The empty host is every interface."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _refuse(*_: Any, **__: Any) -> NoReturn:
    raise OSError(errno.ENETUNREACH, "this Home Assistant is confined to loopback")


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if event in {"socket.bind", "socket.connect", "socket.sendto", "socket.sendmsg"}:
        sock, address = arguments
        if address and sock.family in {socket.AF_INET, socket.AF_INET6} and not is_loopback(address[0]):
            _refuse()
    elif event == "socket.getaddrinfo" and arguments[0] and not is_loopback(arguments[0]):
        _refuse()


def main() -> int:
    """Take Home Assistant's own arguments and return its exit status."""
    sys.addaudithook(_audit)
    import_module("homeassistant.bootstrap")  # First, as in a normal start: its imports are in a working order.
    # Its resolver is written in C, where no audit hook sees it.
    import_module("homeassistant.helpers.aiohttp_client").HassAsyncDNSResolver.resolve = _refuse
    zeroconf: Any = import_module("homeassistant.components.zeroconf")
    zeroconf._async_get_zc_args = lambda _: {"interfaces": [], "unicast": True}
    return int(import_module("homeassistant.__main__").main())


if __name__ == "__main__":
    sys.exit(main())
