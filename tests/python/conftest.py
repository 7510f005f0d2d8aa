import signal

import pytest


def pytest_addoption(parser):
    parser.addoption("--wheel", action="store_true", help="also test what only a wheel has")


@pytest.fixture
def wheel(request):
    if not request.config.getoption("--wheel"):
        pytest.skip("needs an installed wheel: run tests/python/run")


@pytest.fixture(autouse=True)
def default_interrupt_handler():
    """A shell starts a background job with SIGINT ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)
