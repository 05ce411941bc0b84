import pytest

from har_tidy.tables import name_claims


@pytest.fixture(scope="session", autouse=True)
def no_cached_claims():
    """mutmut forks a process that has run these tests, whose cached answers would hide a fault."""
    for function in vars(name_claims).values():
        if hasattr(function, "cache_clear"):
            function.cache_clear()
