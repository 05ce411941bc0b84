"""Refuse every connection that is not to loopback. Child processes get this by PYTHONPATH."""

import sys

LOOPBACK = (None, "", "localhost", "127.0.0.1", "::1")


class ForbiddenConnection(BaseException):
    """Not an Exception, so that no error handling can swallow it."""


def refuse_remote(event, arguments):
    if event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    elif event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    if host not in LOOPBACK:
        raise ForbiddenConnection(f"The tests may not contact {host}.")


sys.addaudithook(refuse_remote)
