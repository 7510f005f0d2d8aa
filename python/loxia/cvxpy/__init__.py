"""Loxia for CVXPY: `problem.solve(solver=LOXIA())`. Needs `loxia[cvxpy]`."""

from importlib.util import find_spec

if find_spec("cvxpy") is None:
    raise ModuleNotFoundError('loxia.cvxpy needs CVXPY: pip install "loxia[cvxpy]"', name="cvxpy")

from loxia.cvxpy._export import to_model, write_cbf
from loxia.cvxpy._solver import LOXIA

__all__ = ["LOXIA", "to_model", "write_cbf"]
