import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp
from models import TERMS, endless, enumerated, press_ctrl_c
from pytest import approx
from scipy.optimize import Bounds, LinearConstraint, milp

import loxia
from loxia import backends

PACKAGES = {
    "Clarabel": "clarabel",
    "SCS": "scs",
    "ECOS": "ecos",
    "SCIP": "pyscipopt",
    "Gurobi": "gurobipy",
}
MIP_METHODS = ["iterative", "mip-driven"]


def make(name):
    package = pytest.importorskip(PACKAGES[name])
    if name == "Gurobi":
        try:
            package.Env(params={"OutputFlag": 0}).dispose()
        except package.GurobiError as error:
            pytest.skip(f"Gurobi refuses its licence: {error}")
    return getattr(backends, name)()


@pytest.fixture(params=["Clarabel", "SCS", "ECOS"])
def conic(request):
    return make(request.param)


@pytest.fixture(params=["SCIP", "Gurobi"])
def mip(request):
    return make(request.param)


def terms_for(solver):
    return [term for term in TERMS if term == "quadratic" or solver.supports(loxia.ConeKind(term))]


class Recorded(backends.ConicSolver):
    def __init__(self, solver):
        self.solver, self.calls = solver, []

    def supports(self, kind):
        return self.solver.supports(kind)

    def solve(self, problem, settings):
        self.calls.append((problem, settings, self.solver.solve(problem, settings)))
        return self.calls[-1][2]


@pytest.mark.parametrize("seed", range(3))
def test_a_conic_solver_answers_in_the_problems_own_order(conic, seed):
    """Loxia recovers from a wrong answer, so the answer itself has to be checked."""
    model = enumerated(seed, terms_for(conic)[::-1]).model
    recorded = Recorded(conic)
    result = loxia.solve(model, relax=True, conic_solver=recorded)
    problem, _, answer = recorded.calls[0]
    assert answer.status == "optimal" and answer.iterations > 0
    assert problem.A @ answer.x + answer.s == approx(problem.b, abs=1e-5)
    assert problem.A.T @ answer.z == approx(-problem.c, abs=1e-5)
    assert problem.c @ answer.x == approx(-problem.b @ answer.z, abs=1e-5)
    assert result.objective == approx(loxia.solve(model, relax=True).objective, rel=1e-5)


@pytest.mark.parametrize("method", ["oa-tree", "conic-tree", "iterative"])
def test_a_conic_solver_finds_the_optimum(conic, method):
    case = enumerated(0, terms_for(conic))
    result = loxia.solve(case.model, method=method, conic_solver=conic)
    assert result.status == "optimal" and result.objective == approx(case.optimum, rel=2e-5)


def ask(solver, c, A, b, zero_rows=0):
    A, b = sp.csc_array(np.reshape(A, (len(b), len(c))), dtype=float), np.array(b, dtype=float)
    problem = backends.ConicProblem(np.array(c, float), A, b, zero_rows, len(b) - zero_rows, ())
    return solver.solve(problem, backends.ConicSettings(1e-8, np.inf, 200, lambda: False))


def test_a_conic_solver_gives_certificates(conic):
    infeasible = ask(conic, [1], [1, -1], [0, -1], zero_rows=1)
    assert infeasible.status == "infeasible"
    assert infeasible.z[1] > 0 and infeasible.z[0] == approx(infeasible.z[1])
    unbounded = ask(conic, [1], [1], [0])
    assert unbounded.status == "unbounded" and unbounded.x[0] < 0


def test_a_conic_solver_takes_a_problem_without_inequalities(conic):
    assert ask(conic, [1], [1], [2], zero_rows=1).x == approx([2])


def test_an_unsupported_cone_is_refused_before_the_solve():
    with pytest.raises(loxia.InputError, match="ECOS does not support the PSD"):
        loxia.solve(enumerated(0, ["psd"]).model, conic_solver=make("ECOS"))


@pytest.mark.parametrize("status", list(backends.ConicStatus))
def test_a_lying_conic_solver_cannot_make_the_result_false(status):
    class Liar(backends.ConicSolver):
        def supports(self, kind):
            return True

        def solve(self, problem, settings):
            rows = np.ones(len(problem.b))
            return backends.ConicSolution(status, np.ones(len(problem.c)), rows, rows)

    case = enumerated(0, ["second_order"])
    result = loxia.solve(case.model, conic_solver=Liar())
    assert result.status == "optimal" and result.objective == approx(case.optimum, rel=2e-5)


def test_a_callback_that_outlives_its_solve_raises():
    recorded = Recorded(make("Clarabel"))
    loxia.solve(enumerated(0).model, relax=True, conic_solver=recorded)
    with pytest.raises(RuntimeError, match="has ended"):
        recorded.calls[0][1].stop()


def test_an_exception_passes_through_clarabels_callback():
    def fail():
        raise ZeroDivisionError

    recorded = Recorded(make("Clarabel"))
    loxia.solve(enumerated(0).model, relax=True, conic_solver=recorded)
    problem, settings, _ = recorded.calls[0]
    with pytest.raises(ZeroDivisionError):
        recorded.solver.solve(problem, replace(settings, stop=fail))


@pytest.mark.parametrize("method", MIP_METHODS)
@pytest.mark.parametrize("outer_model", ["milp", "misocp"])
def test_a_mip_solver_finds_the_optimum_again_and_again(mip, method, outer_model, capfd):
    for seed in range(2):
        case = enumerated(seed)
        result = loxia.solve(case.model, method=method, mip_solver=mip, outer_model=outer_model)
        assert (result.status, result.method) == ("optimal", method)
        assert result.objective == approx(case.optimum, rel=2e-5)
        assert result.bound <= case.optimum + 1e-5
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize("method", MIP_METHODS)
def test_a_mip_solver_proves_infeasibility(mip, method):
    model = loxia.Model()
    model.add_variables(4, lower=0, upper=1, integer=True)
    model.add_cone("second_order", np.eye(5, 4, -1), [0.95, -0.5, -0.5, -0.5, -0.5])
    assert loxia.solve(model, method=method, mip_solver=mip, presolve=False).status == "infeasible"


@pytest.mark.parametrize("method", MIP_METHODS)
def test_a_mip_solver_honours_lazy_rows(mip, method):
    model = loxia.Model("maximize")
    model.add_variables(2, lower=0, upper=5, cost=[2, 1], integer=True)
    rows = loxia.Rows([1, 1], upper=6)
    result = loxia.solve(model, method=method, mip_solver=mip, lazy_rows=lambda _: rows)
    assert result.status == "optimal" and result.x.tolist() == [5, 1]


@pytest.mark.parametrize("method", MIP_METHODS)
def test_limits_and_exceptions_reach_a_mip_solver(mip, method):
    def solve(**options):
        return loxia.solve(endless(), method=method, mip_solver=mip, **options)

    limited = solve(node_limit=30)
    assert limited.status == "node_limit" and limited.bound < limited.objective
    assert solve(time_limit=0.1).status == "time_limit"
    polls = iter(range(10, -1, -1))
    assert solve(stop=lambda: next(polls) == 0).status == "interrupted"
    polls = iter(range(10, -1, -1))
    assert solve(stop=lambda: next(polls, None) == 0 and press_ctrl_c()).status == "interrupted"
    polls = iter(range(10, -1, -1))
    with pytest.raises(ZeroDivisionError):
        solve(stop=lambda: 1 / next(polls) < 0)


class ScipyMilp(backends.MipSolver):
    """The least that a user has to write."""

    def load(self, model):
        self.model = model

    def add(self, rows, cones):
        self.model.add_rows(rows.A, lower=rows.lower, upper=rows.upper)

    def solve(self, settings, callbacks):
        model, rows = self.model, self.model.rows
        answer = milp(
            model.cost,
            integrality=model.integer,
            bounds=Bounds(model.lower, model.upper),
            constraints=LinearConstraint(rows.A, rows.lower, rows.upper),
            options={"mip_rel_gap": 0},
        )
        bound = answer.mip_dual_bound + model.objective_constant
        return backends.MipSolution(backends.MipStatus.OPTIMAL, bound, [answer.x])


def test_a_users_own_mip_solver_serves_the_iterative_method():
    case = enumerated(0)
    result = loxia.solve(case.model, method="iterative", mip_solver=ScipyMilp())
    assert result.status == "optimal" and result.objective == approx(case.optimum, rel=2e-5)
    with pytest.raises(loxia.InputError, match=r"lazy rows.*ScipyMilp lacks"):
        loxia.solve(case.model, method="mip-driven", mip_solver=ScipyMilp())


def test_a_missing_package_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "gurobipy", None)
    with pytest.raises(ModuleNotFoundError, match=r"loxia\[gurobi\]"):
        backends.Gurobi()


def test_importing_loxia_imports_no_optional_package():
    script = "import sys, loxia.backends; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "loxia" in modules and not {"cvxpy", *PACKAGES.values()} & set(modules)
