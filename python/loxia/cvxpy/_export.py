"""A CVXPY problem as a Loxia model or a CBF file."""

import os
from typing import Any

import cvxpy as cp

from loxia._errors import InputError
from loxia._files import Path, write_model
from loxia._model import Model, Sense
from loxia.cvxpy._program import build_model, column_names
from loxia.cvxpy._solver import LOXIA


def to_model(problem: cp.Problem, *, gp: bool = False) -> Model:
    """Returns the conic form of a problem at the current values of its parameters.

    It has the problem's sense and optimal value; with `gp`, the logarithm of that value. Variables
    that CVXPY leaves as they are keep their names, as in x[2,0].
    """
    data = _compile(problem, gp, quadratic=True)
    return build_model(data, _sense(problem), column_names(data))


def write_cbf(problem: cp.Problem, path: Path, *, gp: bool = False) -> None:
    """Writes the conic form of a problem as CBF, gzipped if `path` ends in .cbf.gz."""
    if not os.fspath(path).lower().endswith((".cbf", ".cbf.gz")):
        raise InputError(f"{os.fspath(path)}: the name of a CBF file must end in .cbf or .cbf.gz")
    write_model(build_model(_compile(problem, gp, quadratic=False), _sense(problem)), path)


def _compile(problem: cp.Problem, gp: bool, quadratic: bool) -> dict[str, Any]:
    for parameter in problem.parameters():
        if parameter.value is None:
            raise InputError(f"the parameter {parameter.name()} has no value")
    if not problem.variables():
        raise InputError("the problem has no variables")
    # On a copy, so that the problem keeps what CVXPY has cached for its solves.
    data, _, _ = cp.Problem(problem.objective, problem.constraints).get_problem_data(
        LOXIA(), gp=gp, ignore_dpp=True, solver_opts={"use_quad_obj": quadratic}
    )
    return dict(data)


def _sense(problem: cp.Problem) -> Sense:
    return "maximize" if isinstance(problem.objective, cp.Maximize) else "minimize"
