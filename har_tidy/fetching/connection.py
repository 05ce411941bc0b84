"""Make the HTTP session, and say in a few words why a request failed."""

import os
import re
import ssl
import sys
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import certifi
import requests
import truststore
import urllib3
from requests.adapters import HTTPAdapter

from har_tidy.errors import HarTidyError
from har_tidy.support.addresses import without_password

REQUEST_ERRORS = (OSError, ValueError, urllib3.exceptions.HTTPError)

_DROPPED = (ConnectionResetError, ConnectionAbortedError, BrokenPipeError, ssl.SSLEOFError)
_BUNDLE_VARIABLES = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE")  # requests takes the first that is set
# Windows words its message in the user's language, so only this code, CERT_E_EXPIRED, tells.
_EXPIRED_ON_WINDOWS = 0x800B0101


class UnfinishedError(HarTidyError):
    """The mirror is there but did not send the whole file, so another try may succeed."""


class UnreachableError(HarTidyError):
    """No connection was made at all, as when there is no network."""


class _TrustingTheSystem(HTTPAdapter):
    """Trusts the system's certificates too, as a campus network that inspects traffic needs.

    requests adds REQUESTS_CA_BUNDLE to them. No other program's connections are affected.
    """

    @cached_property
    def _context(self) -> ssl.SSLContext:
        context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.load_verify_locations(certifi.where())
        return context

    def build_connection_pool_key_attributes(self, *arguments: Any, **options: Any) -> Any:
        host, pool = super().build_connection_pool_key_attributes(*arguments, **options)
        return host, {**pool, "ssl_context": self._context}


def new_session() -> requests.Session:
    session = requests.Session()
    session.mount("https://", _TrustingTheSystem())
    return session


def explained(error: BaseException, url: str) -> HarTidyError:
    """Our error for one of requests'. Its own text is not used, as that may hold a password."""
    chain = list(_chain(error))
    innermost = chain[-1]
    system_message = getattr(innermost, "strerror", None)  # such as "Connection refused"
    detail = system_message or type(innermost).__name__

    for link in chain:
        if isinstance(link, ssl.SSLCertVerificationError):
            return HarTidyError(certificate_fault(link))
    if _may_come_from_the_bundle(error) and (fault := _bundle_fault()):
        return HarTidyError(fault)
    if isinstance(error, requests.exceptions.ProxyError):
        return UnreachableError(proxy_fault(url, system_message or innermost))
    if isinstance(error, requests.ConnectTimeout):
        return UnreachableError("no answer in time")
    if any(isinstance(link, TimeoutError) for link in chain):
        return UnfinishedError("no answer in time")
    if any(isinstance(link, _DROPPED) for link in chain):
        return UnfinishedError("connection closed before the reply")
    if isinstance(error, requests.exceptions.SSLError):
        return HarTidyError(f"no secure connection ({getattr(innermost, 'reason', detail)})")
    if isinstance(error, requests.ConnectionError):
        return UnreachableError(f"could not connect ({detail})")
    if isinstance(error, requests.TooManyRedirects):
        return HarTidyError("too many redirects")
    if isinstance(error, requests.exceptions.InvalidProxyURL) or "SOCKS" in str(error):
        return HarTidyError(proxy_fault(url, "its address cannot be used"))
    if isinstance(error, ValueError):
        return HarTidyError("not a valid http or https address")
    return HarTidyError(without_password(str(error)))


def proxy_fault(url: str, detail: object) -> str:
    proxy = requests.utils.select_proxy(url, requests.utils.get_environ_proxies(url))
    name = f"the proxy {without_password(proxy)}" if proxy else "the proxy"
    return f"{name} failed ({detail}). Check HTTPS_PROXY, HTTP_PROXY or the system's proxy settings"


def certificate_fault(error: ssl.SSLCertVerificationError) -> str:
    reason = getattr(error, "verify_message", None) or str(error)
    fault = f"its certificate could not be verified ({reason})"
    is_expired_on_windows = getattr(error, "verify_code", None) == _EXPIRED_ON_WINDOWS
    if is_expired_on_windows or re.search("expired|not yet valid", reason):
        return f"{fault}. Check this computer's date. If that is right, try again another day"
    return (
        f"{fault}. If your network has a certificate of its own, set {_bundle_variable()} to the "
        "path of its .pem file"
    )


def _bundle_fault() -> str | None:
    """Why the user's file of certificates cannot be used. None if it can, or if there is none."""
    variable = _bundle_variable()
    bundle = os.environ.get(variable)
    if not bundle or Path(bundle).is_dir():
        return None
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(bundle)
    except ssl.SSLError:
        if _is_der(Path(bundle)):
            return (
                f"{variable} names {bundle}, which is a certificate in DER form. Convert it to PEM "
                f"with `{_conversion_command(bundle)}`, and set {variable} to the new file"
            )
        problem = "holds no certificates in PEM form"
    except FileNotFoundError:
        problem = "does not exist"
    except OSError as error:
        problem = f"cannot be read ({error.strerror})"
    else:
        return None
    return f"{variable} names {bundle}, which {problem}. Correct {variable}, or unset it"


def _bundle_variable() -> str:
    """The variable that is in use, or else the one to recommend."""
    for variable in _BUNDLE_VARIABLES:
        if os.environ.get(variable):
            return variable
    return _BUNDLE_VARIABLES[0]


def _is_der(bundle: Path) -> bool:
    """DER is the binary form of a certificate, which Windows exports unless told otherwise."""
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cadata=bundle.read_bytes())
    except (OSError, ValueError):
        return False
    return True


def _conversion_command(bundle: str) -> str:
    if sys.platform == "win32":
        return f'certutil -encode "{bundle}" certificate.pem'
    return f'openssl x509 -inform der -in "{bundle}" -out certificate.pem'


def _may_come_from_the_bundle(error: BaseException) -> bool:
    """requests reports a missing file of certificates in words, and a bad one as an SSLError."""
    is_ssl_error = any(isinstance(link, urllib3.exceptions.SSLError) for link in _chain(error))
    return is_ssl_error or "CA certificate bundle" in str(error)


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    """requests wraps an error several times over. The innermost one comes last."""
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__
