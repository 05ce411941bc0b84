import pytest

from har_tidy.support.addresses import path_in, without_password
from tests.servers import reply


@pytest.mark.parametrize("start", ["http://me:secret@", "http://me:x/secret@", "me:secret@"])
def test_a_password_is_never_shown(start, servers, failure, cli):
    url = servers.start(reply(status=401)).replace("http://", start)
    message = failure(url)
    assert "***@127.0.0.1" in message and "secret" not in message
    if start.startswith("http"):
        assert "secret" not in cli("run", url).err


def test_a_file_address_is_told_to_pass_the_path(failure, cli):
    assert 'har-tidy run "C:/my data/har.zip"' in failure("file:///C:/my%20data/har.zip")
    assert 'Pass "/data/har.zip"' in cli("run", "file:///data/har.zip").err


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("https://mirror.invalid/data@v1/har.zip", "https://mirror.invalid/data@v1/har.zip"),
        ("http://[::1]:8000/har.zip?by=me@home", "http://[::1]:8000/har.zip?by=me@home"),
        ("https://me:secret@mirror.invalid/a@b.zip", "https://***@mirror.invalid/a@b.zip"),
        ("https://me@home:p@ss@mirror.invalid:8443", "https://***@mirror.invalid:8443"),
        ("https://token@mirror.invalid/har.zip", "https://***@mirror.invalid/har.zip"),
        ("https://me:se#cret@mirror.invalid/har.zip", "https://***@mirror.invalid/har.zip"),
        ("http://name:123/abc@host/", "http://***@host/"),
        ("http://name:123?abc@host/", "http://***@host/"),
        ("http://ann.lee:123/abc@mirror.invalid/har.zip", "http://***@mirror.invalid/har.zip"),
        ("http://ann.lee:1/a/b@localhost", "http://***@localhost"),
        ("http://ann@uni.invalid:1/a@host:81/har.zip", "http://***@host:81/har.zip"),
        ("http://me:p@ss/word@host/har.zip", "http://***@host/har.zip"),
        ("http://mirror.invalid:81/a@v1/har.zip", "http://mirror.invalid:81/a@v1/har.zip"),
        ("http://localhost:81/a@1.0/har.zip", "http://localhost:81/a@1.0/har.zip"),
        ("http://mirror/a@1.0/har.zip", "http://mirror/a@1.0/har.zip"),
        ("https://me:/secret@mirror.invalid/har.zip", "https://***@mirror.invalid/har.zip"),
    ],
)
def test_only_a_login_is_hidden(url, expected):
    assert without_password(url) == expected


def test_an_address_with_an_at_sign_in_its_path_is_shown_whole(servers, failure):
    url = servers.start(reply(status=404)).replace("get", "data@v1/get")
    assert f"{url}: HTTP 404" in failure(url)


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("file://server/share/my%20data.zip", "//server/share/my data.zip"),
        ("file:////server/share/har.zip", "//server/share/har.zip"),
        ("FILE://localhost/data/har.zip", "/data/har.zip"),
        ("file:/data/har.zip", "/data/har.zip"),
        ("file://C:/data/har.zip", "C:/data/har.zip"),
        ("file://C:\\data\\har.zip", "C:\\data\\har.zip"),
        ("files/har.zip", None),
    ],
)
def test_a_file_address_keeps_its_server_or_drive(url, expected):
    assert path_in(url) == expected
