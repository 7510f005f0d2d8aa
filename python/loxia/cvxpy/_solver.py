"""The solver object that CVXPY calls."""

import math
from typing import Any, ClassVar

import cvxpy.settings as keys
import numpy as np
from cvxpy.constraints import PSD, SOC, ExpCone, NonNeg, PowCone3D, Zero
from cvxpy.error import SolverError
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.defines import SOLVER_MAP_CONIC

from loxia import __version__
from loxia._arrays import Vector
from loxia._errors import InputError
from loxia._result import Result, Status
from loxia._solve import solve
from loxia.cvxpy._chain import adopt_chains, in_users_terms
from loxia.cvxpy._program import build_model, column_names, dual_vector

_NAME = "LOXIA"
_PROVED = {
    Status.OPTIMAL: keys.OPTIMAL,
    Status.INFEASIBLE: keys.INFEASIBLE,
    Status.UNBOUNDED: keys.UNBOUNDED,
}
# After numerical trouble, a point with a smaller gap than this counts as "optimal_inaccurate".
_INACCURATE_GAP = 1e-3


class LOXIA(ConicSolver):  # type: ignore[misc]
    """Loxia as a solver for CVXPY: `problem.solve(solver=LOXIA(), time_limit=60)`.

    The keywords of `loxia.solve` go here or to `problem.solve`, which overrides these. Only
    `method` has to go here, because `problem.solve` keeps that keyword for itself.

    At a limit, the status is "user_limit" with the best point; without a point, `SolverError` is
    raised. `problem.solver_stats.extra_stats` has Loxia's "status", "bound", "gap" and "nodes".
    """

    MIP_CAPABLE = True
    BOUNDED_VARIABLES = True
    EXP_CONE_ORDER = (0, 1, 2)
    # CVXPY splits a general power cone into three-dimensional ones, as Loxia would. Its direct form
    # fails on two such cones of different sizes.
    SUPPORTED_CONSTRAINTS: ClassVar[list[type]] = [Zero, NonNeg, SOC, PSD, ExpCone, PowCone3D]
    MI_SUPPORTED_CONSTRAINTS = SUPPORTED_CONSTRAINTS

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self._options = options

    # CVXPY keeps a compiled problem only for an equal solver, and most callers make a new one for
    # every solve.
    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, LOXIA)
            and type(self) is type(other)
            and self._options.keys() == other._options.keys()
            and all(_same(value, other._options[name]) for name, value in self._options.items())
        )

    def __hash__(self) -> int:
        return hash(frozenset(self._options))

    def __repr__(self) -> str:
        return f"LOXIA({', '.join(f'{name}={value!r}' for name, value in self._options.items())})"

    def name(self) -> str:
        """Returns "LOXIA"."""
        return _NAME

    def import_solver(self) -> None:
        """Does nothing: it has been imported."""

    def cite(self, data: object) -> str:
        """Returns a BibTeX entry."""
        return (
            "@misc{loxia,\n  title = {Loxia: mixed-integer conic optimization},\n"
            f"  note = {{Version {__version__}}}\n}}"
        )

    def supports_quad_obj(self) -> bool:
        """Returns True: a quadratic objective may go with any cones."""
        return True

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """Returns the data of a cone program, and what `invert` needs."""
        data, inverse_data = super().apply(problem)
        data[keys.OFFSET] = inverse_data[keys.OFFSET]
        data["n_ineq"] = data[keys.DIMS].nonneg  # As in CVXPY's QP data, which its tests read.
        return data, inverse_data

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> tuple[Result, Vector | None]:
        """Solves the program from `apply`. Returns the result and the multipliers of its rows."""
        options: dict[str, Any] = {"verbose": verbose} | self._options | solver_opts
        options.pop("use_quad_obj", None)  # CVXPY has acted on it.
        if options.get("relax"):
            raise InputError(
                "CVXPY would round the point of a relaxation; declare continuous variables, or "
                "use loxia.solve(loxia.cvxpy.to_model(problem), relax=True)"
            )
        # Only messages about a quadratic objective name a variable.
        model = build_model(data, names=column_names(data) if keys.P in data else None)
        cache = {} if solver_cache is None else solver_cache
        if warm_start and "start" not in options:
            options["start"] = _starts(data[keys.PARAM_PROB], model.integer, cache.get(_NAME))
        result = solve(model, **options)
        if result.x is not None:
            cache[_NAME] = result.x
        return result, None if result.duals is None else dual_vector(data, result.duals)

    def invert(self, solution: tuple[Result, Vector | None], inverse_data: Any) -> Solution:
        """Returns the answer of `solve_via_data` in CVXPY's terms."""
        result, z = solution
        bound = None if result.bound is None else in_users_terms(result.bound)
        attributes = {
            keys.SOLVE_TIME: result.seconds,
            keys.NUM_ITERS: result.nodes or result.iterations,
            keys.EXTRA_STATS: {
                "status": result.status,
                "bound": bound,
                "gap": result.gap,
                "nodes": result.nodes,
                "result": result,
            },
        }
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        duals = None if z is None else _split(z, constraints)
        if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
            failure = failure_solution(_PROVED[result.status], attributes)
            failure.dual_vars = duals
            return failure
        if result.x is None:
            known = "" if bound is None else f"; its bound is {bound:.9g}"
            raise SolverError(f"Loxia stopped ({result.status}) without a feasible point{known}")
        point = {inverse_data[self.VAR_ID]: result.x.copy()}
        return Solution(_status(result), result.objective, point, duals, attributes)


class _ByName(LOXIA):
    """What CVXPY finds under the name "LOXIA".

    To compile `perspective`, CVXPY looks the solver up by name and reads the constraints that it
    would get. It does not read bounds, so this one asks for them as constraints.
    """

    BOUNDED_VARIABLES = False


SOLVER_MAP_CONIC.setdefault(_NAME, _ByName())
adopt_chains(LOXIA)


def _same(first: object, second: object) -> bool:
    return first is second or (isinstance(first, str | int | float) and first == second) is True


def _status(result: Result) -> str:
    gap = math.inf if result.gap is None else result.gap
    if result.status == Status.NUMERICAL_ERROR and gap < _INACCURATE_GAP:
        return str(keys.OPTIMAL_INACCURATE)
    return str(_PROVED.get(result.status, keys.USER_LIMIT))


def _starts(program: Any, integer: Any, previous: Vector | None) -> list[Vector]:
    """Returns the variables' values, and the previous point unless they repeat it."""
    if not integer.any():
        return []
    values = np.full(len(integer), np.nan)
    for variable in program.variables:
        if variable.value is not None:
            first = program.var_id_to_col[variable.id]
            values[first : first + variable.size] = np.ravel(variable.value, order="F")
    values[np.isinf(values)] = np.nan
    known = integer & ~np.isnan(values)
    if previous is None or len(previous) != len(values):
        return [values] if known.any() else []
    return [previous] if np.array_equal(values[known], previous[known]) else [values, previous]


def _split(z: Vector, constraints: list[Any]) -> dict[int, Any]:
    duals: dict[int, Any] = {}
    for constraint in constraints:
        own, z = z[: constraint.size], z[constraint.size :]
        if isinstance(constraint, PSD):
            duals[constraint.id] = own.reshape(constraint.args[0].shape, order="F")
        else:
            duals[constraint.id] = float(own[0]) if constraint.size == 1 else own
    return duals
