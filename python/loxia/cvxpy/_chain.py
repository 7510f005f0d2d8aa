"""What Loxia needs from the chain of reductions that leads to it.

CVXPY shows a solver only the cone program at the end of that chain. It does not say that the
objective was negated or that `gp=True` dropped an integer, and it offers no hook for asking. So a
chain that ends in Loxia becomes a `_LoxiaChain` when it is made. Other chains are left alone.
"""

from contextvars import ContextVar
from functools import wraps
from typing import Any

import numpy as np
from cvxpy.reductions.dgp2dcp.dgp2dcp import Dgp2Dcp
from cvxpy.reductions.flip_objective import FlipObjective
from cvxpy.reductions.solvers.solving_chain import SolvingChain

from loxia._errors import InputError

# The reductions of the chain that is carrying an answer back.
_reductions: ContextVar[tuple[Any, ...]] = ContextVar("reductions", default=())


class _LoxiaChain(SolvingChain):  # type: ignore[misc]
    def apply(self, problem: Any, verbose: bool = False) -> Any:
        if any(isinstance(reduction, Dgp2Dcp) for reduction in self.reductions):
            _refuse_integers(problem)
        return super().apply(problem, verbose)

    def invert(self, solution: Any, inverse_data: Any) -> Any:
        token = _reductions.set(tuple(self.reductions))
        try:
            return super().invert(solution, inverse_data)
        finally:
            _reductions.reset(token)


def adopt_chains(solver_type: type) -> None:
    """From now on, each new chain that ends in such a solver is a `_LoxiaChain`."""
    initialize = SolvingChain.__init__

    @wraps(initialize)
    def initialize_and_adopt(chain: Any, *args: Any, **kwargs: Any) -> None:
        initialize(chain, *args, **kwargs)
        if type(chain) is not SolvingChain or not isinstance(chain.solver, solver_type):
            return
        chain.__class__ = _LoxiaChain
        # For a solver that takes bounds, CVXPY 1.9 also derives some for its own variables. They
        # can be false: it has 2 * (A @ x + 1) in [0, 0] if x is free. Declared bounds still arrive.
        if context := getattr(chain, "solver_context", None):
            context.solver_supports_bounds = False

    SolvingChain.__init__ = initialize_and_adopt


def in_users_terms(value: float) -> float:
    """Undoes what CVXPY did to the objective: a negation to maximize, a logarithm for `gp`.

    For a solver's `invert`.
    """
    for reduction in reversed(_reductions.get()):
        if isinstance(reduction, FlipObjective):
            value = -value
        elif isinstance(reduction, Dgp2Dcp):
            value = float(np.exp(value))
    return value


def _refuse_integers(problem: Any) -> None:
    """With `gp=True`, CVXPY puts a continuous logarithm in the place of each variable."""
    for variable in problem.variables():
        for attribute in ("integer", "boolean"):
            if variable.attributes[attribute]:
                name = variable.name()
                raise InputError(
                    f"with gp=True, CVXPY drops {attribute}=True from the variable {name}; "
                    f"leave it out and list the values, as in cp.FiniteSet({name}, [1, 2, 3])"
                )
