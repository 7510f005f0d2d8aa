"""Loxia among the other things in a process: signals, threads and other solvers."""

import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

import numpy as np
import pytest
from models import endless, enumerated, press_ctrl_c
from pytest import approx

import loxia


def test_ctrl_c_keeps_the_incumbent():
    found = threading.Event()
    user = threading.Thread(target=lambda: found.wait() and press_ctrl_c())
    user.start()
    result = loxia.solve(endless(), on_incumbent=lambda _: found.set(), time_limit=60)
    user.join()
    assert result.status == "interrupted" and loxia.check(endless(), result.x).feasible
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_inside_a_callback_keeps_the_incumbent():
    found = []

    def press_once(solution):
        found.append(solution)
        if len(found) == 1:
            press_ctrl_c()

    result = loxia.solve(endless(), on_incumbent=press_once, time_limit=60)
    assert result.status == "interrupted" and result.objective == found[-1].objective


def test_a_second_ctrl_c_raises():
    def press_twice(_solution):
        press_ctrl_c()
        press_ctrl_c()

    with pytest.raises(KeyboardInterrupt):
        loxia.solve(endless(), on_incumbent=press_twice, time_limit=60)


def test_a_handler_of_the_users_own_stays_in_place():
    pressed = []
    signal.signal(signal.SIGINT, lambda *_: pressed.append(True))
    result = loxia.solve(endless(), on_incumbent=press_ctrl_c, node_limit=200)
    assert pressed and result.status == "node_limit"


def test_the_gil_is_free_during_a_solve():
    """With switching off, this thread runs again only if the solve itself lets go of the GIL."""
    started, answered = threading.Event(), []
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(
                loxia.solve,
                endless(),
                on_incumbent=lambda _: started.set(),
                stop=lambda: answered,
                time_limit=60,
            )
            started.wait()
            answered.append(True)
    finally:
        sys.setswitchinterval(interval)
    assert running.result().status == "interrupted"


@pytest.mark.parametrize("options", [{}, {"method": "oa-tree", "lp_solver": "highs"}], ids=str)
def test_two_threads_solve_at_once_as_each_would_alone(options):
    models = [endless(), enumerated(0).model]
    both_inside = threading.Barrier(2, timeout=60)

    def solve(model, meet=False):
        waits = iter([both_inside.wait] if meet else [])
        return loxia.solve(
            model, node_limit=200, on_incumbent=lambda _: next(waits, int)(), **options
        )

    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(solve, models, [True, True]))
    for model, result in zip(models, together, strict=True):
        alone = solve(model)
        assert result.nodes == alone.nodes and np.array_equal(result.x, alone.x)


# Each maximizes x + y over the nonnegative integers with 2 x + 2 y <= 7.
USES = {
    "loxia": """
model = loxia.Model("maximize")
model.add_variables(2, lower=0, cost=1, integer=True)
model.add_rows([2, 2], upper=7)
print(loxia.solve(model, method="iterative", mip_solver="highs", presolve=False).objective)
""",
    "highspy": """
model = highspy.Highs()
model.silent()
x, y = model.addIntegral(), model.addIntegral()
model.addConstr(2 * x + 2 * y <= 7)
model.maximize(x + y)
print(model.getObjectiveValue())
""",
    "pyscipopt": """
model = pyscipopt.Model()
model.hideOutput()
x, y = model.addVar(vtype="I"), model.addVar(vtype="I")
model.addCons(2 * x + 2 * y <= 7)
model.setObjective(x + y, "maximize")
model.optimize()
print(model.getObjVal())
""",
}


@pytest.mark.parametrize("order", list(permutations(USES)), ids="-".join)
def test_other_solvers_work_in_any_import_order(order):
    for name in order:
        pytest.importorskip(name)
    script = "".join(f"import {name}\n{USES[name]}" for name in order)
    script += "".join(USES[name] for name in order)
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert [float(line) for line in done.stdout.split()] == approx([3] * 6)
