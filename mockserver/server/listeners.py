"""Binding the server's sockets."""

import errno
import socket

from mockserver.server.options import StartupError

_ALSO_ON_IPV6_LOOPBACK = ("127.0.0.1", "localhost", "0.0.0.0")
_TRIES_FOR_A_FREE_PORT = 10


def bind(host: str, port: int) -> list[socket.socket]:
    for tries_left in reversed(range(_TRIES_FOR_A_FREE_PORT)):
        try:
            return _bind(host, port)
        except (OSError, UnicodeError, TypeError) as error:
            if getattr(error, "errno", None) != errno.EADDRINUSE:
                raise StartupError(f"cannot listen on {host} port {port}: {error}") from None
            if port or not tries_left:
                break
    raise StartupError(f"port {port} on {host} is already in use; choose another with --port")


def _bind(host: str, port: int) -> list[socket.socket]:
    first = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    if host not in _ALSO_ON_IPV6_LOOPBACK:
        return [first]
    # Many clients resolve localhost to ::1 and do not fall back.
    try:
        return [first, socket.create_server(("::1", first.getsockname()[1]), family=socket.AF_INET6)]
    except OSError as error:
        if error.errno != errno.EADDRINUSE:
            return [first]  # This machine has no IPv6.
        first.close()
        raise
