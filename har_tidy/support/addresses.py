"""Addresses as messages show them."""

import re
from urllib.parse import unquote

_ADDRESS = re.compile(
    r"(?P<scheme>\w+://)?"
    r"(?P<login>[^/?#]*@)?"
    r"(?P<host>[\w.-]+|\[[\w:.%]+\])(?P<port>:\d+)?"
    r"(?P<path>[/?#].*)?"
)
_NUMERIC_OR_LOCAL_HOST = re.compile(r"\d+(\.\d+){3}|\[.*\]|localhost")
# As in @mirror.org/, @mirror.org:8000 or @localhost, but not in @v1/har.zip or @v1.zip.
_HOST_AFTER_AN_AT = re.compile(r"@([^/?#]*[.:][^/?#]*(?<!\.zip)|localhost)([/?#]|$)")
_FILE_ADDRESS = re.compile(r"(?i)file:(//(?P<host>[^/]*))?(?P<path>/[^?#]*)?([?#].*)?")


def without_password(url: str) -> str:
    """Hide the name and the password in ``https://name:password@host``."""
    address = _ADDRESS.fullmatch(url)
    if address is None or _login_may_run_on(address):
        return re.sub(r"^(\w+://)?.*@", r"\1***@", url)  # up to the last @
    return url.replace(address["login"], "***@", 1) if address["login"] else url


def _login_may_run_on(address: re.Match[str]) -> bool:
    """Whether an @ in the path may really be the end of a password that has a slash in it.

    By the rules, ``http://me:123/abc@mirror.org`` is the host ``me`` with the port 123.
    """
    if not address["login"] and not address["port"]:
        return False  # there is no colon, so no password has begun
    if _NUMERIC_OR_LOCAL_HOST.fullmatch(address["host"]):
        return False
    return "." not in address["host"] or bool(_HOST_AFTER_AN_AT.search(address["path"] or ""))


def path_in(url: str) -> str | None:
    """The path that a ``file://`` address stands for, or None for any other text."""
    address = _FILE_ADDRESS.fullmatch(url)
    if address is None:
        return None
    host, path = unquote(address["host"] or ""), unquote(address["path"] or "")
    if host.lower() not in ("", "localhost"):
        path = f"//{host}{path}"  # a shared folder on another computer
    return re.sub("^/+(?=[A-Za-z]:)", "", path)  # /C:/data is C:/data
