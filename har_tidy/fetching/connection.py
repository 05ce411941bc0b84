"""Make the HTTP session, and say in a few words why a request failed."""

import ssl
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import certifi
import requests
import truststore
import urllib3
from requests.adapters import HTTPAdapter

from har_tidy.errors import HarTidyError
from har_tidy.fetching.addresses import without_password
from har_tidy.fetching.certificates import bundle_fault, certificate_fault

REQUEST_ERRORS = (OSError, ValueError, urllib3.exceptions.HTTPError)

_DROPPED = (ConnectionResetError, ConnectionAbortedError, BrokenPipeError, ssl.SSLEOFError)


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
    detail = getattr(innermost, "strerror", None) or type(innermost).__name__

    for link in chain:
        if isinstance(link, ssl.SSLCertVerificationError):
            return HarTidyError(certificate_fault(link))
    if _may_come_from_the_bundle(error) and (fault := bundle_fault()):
        return HarTidyError(fault)
    if isinstance(error, requests.exceptions.ProxyError):
        return UnreachableError(proxy_fault(url, getattr(innermost, "strerror", None) or innermost))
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


def _may_come_from_the_bundle(error: BaseException) -> bool:
    """requests reports a missing file of certificates in words, and a bad one as an SSLError."""
    is_ssl_error = any(isinstance(link, urllib3.exceptions.SSLError) for link in _chain(error))
    return is_ssl_error or "CA certificate bundle" in str(error)


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    """requests wraps an error several times over. The innermost one comes last."""
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__
