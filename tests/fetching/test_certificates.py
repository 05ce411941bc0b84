"""HTTPS servers on loopback, with certificates that are trusted, foreign or out of date."""

import ssl
import sys
from datetime import datetime
from pathlib import Path

import pytest
import requests
import trustme

from har_tidy.fetching import mirrors
from har_tidy.fetching.connection import certificate_fault
from tests.servers import closed_port_url, reply, tls_context

VARIABLES = ["REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"]


@pytest.fixture(autouse=True)
def no_bundle(monkeypatch):
    for variable in VARIABLES:
        monkeypatch.delenv(variable, raising=False)


@pytest.fixture
def authority(tmp_path):
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    return authority


def test_a_slow_handshake_is_waited_for(good, servers, downloads, authority, monkeypatch, tmp_path):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "ca.pem"))
    monkeypatch.setattr(mirrors, "CONNECT_SECONDS", 0.5)
    downloads(servers.start(reply(good), tls=tls_context(authority), handshake_delay=0.7))


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
def test_the_systems_certificates_are_trusted_for_our_requests_only(
    good, servers, downloads, authority, monkeypatch, tmp_path
):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))  # where OpenSSL keeps them
    url = servers.start(reply(good), tls=tls_context(authority))
    downloads(url)
    assert ssl.SSLContext.__module__ == "ssl"
    with pytest.raises(requests.exceptions.SSLError):
        requests.get(url, timeout=10)


def test_a_trusted_certificate_for_another_host_is_refused(
    good, servers, failure, authority, monkeypatch, tmp_path
):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "ca.pem"))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("other.invalid").configure_cert(context)
    assert "could not be verified" in failure(servers.start(reply(good), tls=context))


def test_the_certificate_is_blamed_only_when_it_is_the_cause(good, servers, failure, authority):
    assert "REQUESTS_CA_BUNDLE" in failure(servers.start(reply(good), tls=tls_context(authority)))
    message = failure(servers.start(reply(good)).replace("http:", "https:"))
    cause = next(line for line in message.splitlines() if "no secure connection" in line)
    assert "certificate" not in cause and "REQUESTS_CA_BUNDLE" not in message


@pytest.mark.parametrize("variable", VARIABLES)
@pytest.mark.parametrize(
    ("bundle", "expected"),
    [
        ("gone.pem", "names gone.pem, which does not exist"),
        ("ca.cer", "names ca.cer, which is a certificate in DER form. Convert it"),
        ("empty.pem", "names empty.pem, which holds no certificates"),
        ("notes.pem", "names notes.pem, which holds no certificates"),
    ],
)
def test_a_bundle_that_cannot_be_used_is_named_with_its_variable(
    bundle, expected, variable, good, servers, failure, authority, monkeypatch
):
    Path("ca.cer").write_bytes(ssl.PEM_cert_to_DER_cert(authority.cert_pem.bytes().decode()))
    Path("empty.pem").touch()
    Path("notes.pem").write_text("Ask the help desk for the certificate.")
    monkeypatch.setenv(variable, bundle)
    message = failure(servers.start(reply(good), tls=tls_context(authority)))
    assert f"{variable} {expected}" in message
    assert [name for name in VARIABLES if name in message] == [variable]


def test_of_two_bundles_the_one_in_use_is_named(good, servers, failure, authority, monkeypatch):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", "one.pem")
    monkeypatch.setenv("CURL_CA_BUNDLE", "other.pem")
    message = failure(servers.start(reply(good), tls=tls_context(authority)))
    assert "REQUESTS_CA_BUNDLE names one.pem" in message and "CURL" not in message


def test_a_stale_bundle_is_not_blamed_for_another_fault(servers, failure, monkeypatch):
    monkeypatch.setenv("CURL_CA_BUNDLE", "gone.pem")
    assert "BUNDLE" not in failure(closed_port_url())


@pytest.mark.parametrize("year", [2001, 2099])
def test_a_certificate_that_is_out_of_date_is_not_blamed_on_the_network(
    year, good, servers, failure, authority, monkeypatch, tmp_path
):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "ca.pem"))
    dates = {"not_before": datetime(year, 1, 1), "not_after": datetime(year, 2, 1)}
    message = failure(servers.start(reply(good), tls=tls_context(authority, **dates)))
    assert "Check this computer's date" in message and "BUNDLE" not in message


def test_windows_tells_of_an_expired_certificate_by_its_code():
    error = ssl.SSLCertVerificationError()
    error.verify_message = "Ein erforderliches Zertifikat ist nicht mehr gültig."
    error.verify_code = 0x800B0101
    assert "Check this computer's date" in certificate_fault(error)
    assert "BUNDLE" not in certificate_fault(error)
    error.verify_code = 0x800B0109  # an untrusted root
    assert "date" not in certificate_fault(error) and "BUNDLE" in certificate_fault(error)
