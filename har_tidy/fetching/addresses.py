"""Addresses as messages show them."""

import re
from urllib.parse import unquote

_WELL_FORMED = re.compile(
    r"(?P<scheme>\w+://)?"
    r"(?P<login>[^/?#]*@)?"
    r"(?P<host>[\w.-]+|\[[\w:.%]+\])(?P<port>:\d+)?"
    r"(?P<path>[/?#].*)?"
)
_FILE_ADDRESS = re.compile(r"(?i)file:(//(?P<host>[^/]*))?(?P<path>/[^?#]*)?([?#].*)?")


def without_password(url: str) -> str:
    """Hide the name and the password in ``https://name:password@host``."""
    address = _WELL_FORMED.fullmatch(url)
    if address and not address["login"]:
        return url  # an @ after the host is part of the path
    if address:
        return url.replace(address["login"], "***@", 1)
    # A password with a slash in it spoils the address, so any @ may be the end of a login.
    return re.sub(r"^(\w+://)?.*@", r"\1***@", url)


def path_in(url: str) -> str | None:
    """The path that a ``file://`` address stands for, or None for any other text."""
    address = _FILE_ADDRESS.fullmatch(url)
    if address is None:
        return None
    host, path = unquote(address["host"] or ""), unquote(address["path"] or "")
    if host.lower() not in ("", "localhost"):
        path = f"//{host}{path}"  # a shared folder on another computer
    return re.sub("^/+(?=[A-Za-z]:)", "", path)  # /C:/data is C:/data
