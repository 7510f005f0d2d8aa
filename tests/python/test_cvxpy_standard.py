"""The tests that CVXPY holds its own solver interfaces to."""

import inspect

import pytest
from cvxpy.tests import solver_test_helpers

from loxia.cvxpy import LOXIA

STANDARD_TESTS = {
    f"{suite_name}.{name}": getattr(suite, name)
    for suite_name, suite in inspect.getmembers(solver_test_helpers, inspect.isclass)
    if suite_name.startswith("StandardTest")
    for name in dir(suite)
    if name.startswith("test_")
}


def test_the_suites_were_found():
    suites = {name.split(".")[0].removeprefix("StandardTest") for name in STANDARD_TESTS}
    assert suites >= {"LPs", "QPs", "SOCPs", "ECPs", "PCPs", "SDPs", "MixedCPs"}


@pytest.mark.filterwarnings("ignore:.*backend")
@pytest.mark.parametrize("name", STANDARD_TESTS)
def test_standard(name):
    if name == "StandardTestLPs.test_lp_7":
        pytest.skip("it runs only on SDPA's multiple-precision build, whatever the solver")
    STANDARD_TESTS[name](LOXIA())
