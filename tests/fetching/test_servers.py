import socket

import pytest
import requests

from tests.servers import reply


def test_a_server_starts_without_looking_up_a_name(servers, monkeypatch):
    monkeypatch.setattr(socket, "getfqdn", lambda *_: pytest.fail("looked up the host's name"))
    assert requests.get(servers.start(reply(b"here")), timeout=10).content == b"here"
