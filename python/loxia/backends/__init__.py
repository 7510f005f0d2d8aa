"""Other solvers for the conic subproblems and the MILPs, and the interfaces for writing one.

Pass an instance to `loxia.solve` as `conic_solver` or `mip_solver`. Each solver is an optional
extra, such as `loxia[clarabel]`, and is imported only when an instance is made.
"""

from loxia.backends._clarabel import Clarabel
from loxia.backends._conic import (
    ConicBlock,
    ConicProblem,
    ConicSettings,
    ConicSolution,
    ConicSolver,
    ConicStatus,
)
from loxia.backends._ecos import ECOS
from loxia.backends._gurobi import Gurobi
from loxia.backends._mip import (
    MipCallbacks,
    MipCapabilities,
    MipSettings,
    MipSolution,
    MipSolver,
    MipStatus,
)
from loxia.backends._scip import SCIP
from loxia.backends._scs import SCS

__all__ = [
    "ECOS",
    "SCIP",
    "SCS",
    "Clarabel",
    "ConicBlock",
    "ConicProblem",
    "ConicSettings",
    "ConicSolution",
    "ConicSolver",
    "ConicStatus",
    "Gurobi",
    "MipCallbacks",
    "MipCapabilities",
    "MipSettings",
    "MipSolution",
    "MipSolver",
    "MipStatus",
]
