import pytest


def pytest_addoption(parser):
    parser.addoption("--wheel", action="store_true", help="also test what only a wheel has")


@pytest.fixture
def wheel(request):
    if not request.config.getoption("--wheel"):
        pytest.skip("needs an installed wheel: run tests/python/run")
