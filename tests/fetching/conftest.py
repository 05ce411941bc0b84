import pytest

import har_tidy as har
from tests.helpers import files_in


@pytest.fixture
def downloads(good, tiny, servers):
    def check(*urls):
        servers.use(*urls)
        assert files_in(har.download()) == tiny.files("")

    return check


@pytest.fixture
def failure(good, servers, cli):
    def message(url):
        servers.use(url)
        result = cli("download")
        assert result.status == 2
        return result.err

    return message
