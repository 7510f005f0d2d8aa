import copy
import pickle
import re

import numpy as np
import pytest
import scipy.sparse as sp
from models import enumerated

import loxia


def test_variables_take_any_shape_and_broadcast():
    model = loxia.Model()
    t = model.add_variables(name="t")
    X = model.add_variables((2, 2), lower=[0, 1], upper=5, integer=[[True], [False]], name="X")
    assert t.shape == () and t == 0
    assert X.tolist() == [[1, 2], [3, 4]]
    assert model.lower.tolist() == [-np.inf, 0, 1, 0, 1]
    assert model.integer.tolist() == [False, True, True, False, False]
    assert model.variable_names == ["t", "X[0,0]", "X[0,1]", "X[1,0]", "X[1,1]"]


@pytest.mark.parametrize(
    "form",
    [
        np.array,
        np.asfortranarray,
        lambda A: np.array(A, dtype=np.float32),
        list,
        sp.csr_array,
        sp.csc_array,
        sp.coo_array,
        sp.csr_matrix,
        lambda A: sp.lil_matrix(np.array(A)),
    ],
)
def test_every_kind_of_matrix_gives_the_same_rows(form):
    model = loxia.Model()
    model.add_variables(3)
    assert model.add_rows(form([[1, 0, 2], [0, -3, 0]]), upper=[4, 5]).tolist() == [0, 1]
    assert model.rows.A.toarray().tolist() == [[1, 0, 2], [0, -3, 0]]
    assert model.rows.upper.tolist() == [4, 5]


def test_variables_choose_the_columns_and_repeats_add_up():
    model = loxia.Model()
    model.add_variables(4)
    model.add_rows([1, 2, 3], lower=1, variables=[3, 0, 3], name="row")
    model.add_quadratic_cost([[2, 1], [3, 4]], variables=[2, 1])
    assert model.rows.A.toarray().tolist() == [[2, 0, 0, 4]]
    assert model.row_names == ["row"]
    assert model.quadratic_cost.toarray()[1:3, 1:3].tolist() == [[4, 2], [2, 2]]


def test_cones_in_bulk_equal_cones_one_by_one():
    A, b, weights = np.arange(12).reshape(6, 2), np.arange(6), [[1, 2], [3, 1]]
    bulk, single = loxia.Model(), loxia.Model()
    for model in bulk, single:
        model.add_variables(2)
    assert bulk.add_cones("power", A, b, sizes=3, weights=weights).tolist() == [0, 1]
    for k in range(2):
        rows = slice(3 * k, 3 * k + 3)
        assert single.add_cone(loxia.ConeKind.POWER, A[rows], b[rows], weights=weights[k]) == k
    assert bulk == single
    cone = bulk.cones[1]
    assert (cone.kind, cone.weights, cone.b.tolist()) == ("power", (3, 1), [3, 4, 5])
    assert cone.A.toarray().tolist() == A[3:].tolist()


@pytest.mark.parametrize(
    ("kind", "weights", "inside", "outside"),
    [
        ("second_order", (), [5, 3, 4], [4.9, 3, 4]),
        ("rotated_second_order", (), [2, 1, 2], [2, 1, 2.1]),
        ("exponential", (), [2.72, 1, 1], [2.7, 1, 1]),
        ("dual_exponential", (), [1, -1, -1], [0.9, -1, -1]),
        ("power", (1, 2), [8, 1, 2], [8, 1, 2.1]),
        ("dual_power", (1, 1), [1, 1, 2], [1, 1, 2.1]),
        ("psd", (), [1, 2, 4], [1, 2.1, 4]),
    ],
)
def test_each_kind_is_the_documented_cone(kind, weights, inside, outside):
    model = loxia.Model()
    model.add_variables(3)
    model.add_cone(kind, np.eye(3), weights=weights, name="here")
    assert loxia.check(model, inside).feasible
    verdict = loxia.check(model, outside)
    assert not verdict.feasible and "here" in verdict.worst


def test_setters_change_the_model_and_properties_refuse_assignment():
    model = loxia.Model()
    x = model.add_variables(3)
    model.set_bounds(x[:2], 0, [1, 2])
    model.set_cost(x[2], 4)
    model.set_integer([1])
    model.sense = "maximize"
    assert model.upper.tolist() == [1, 2, np.inf]
    assert model.cost.tolist() == [0, 0, 4]
    assert repr(model) == "<loxia.Model: maximize, 3 variables (1 integer), 0 rows, 0 cones>"
    with pytest.raises(ValueError, match="read-only"):
        model.lower[0] = 1


NAN = float("nan")
MISTAKES = {
    "lower[1] is nan": lambda m: m.add_variables(2, lower=[0, NAN]),
    "lower is inf": lambda m: m.add_variables(2, lower=np.inf),
    "cost[0] is inf": lambda m: m.add_variables(1, cost=[np.inf]),
    "upper has shape (3,), but (2,) is needed": lambda m: m.add_variables(2, upper=[1, 2, 3]),
    "cost is not an array of real numbers": lambda m: m.add_variables(1, cost=1j),
    "integer must hold True or False": lambda m: m.add_variables(2, integer=[0, 2]),
    "shape must be a count": lambda m: m.add_variables(-1),
    "not 2.5": lambda m: m.add_variables(2.5),
    "a sequence of 2 strings": lambda m: m.add_variables(2, name=["a"]),
    "A[1,0] is nan": lambda m: m.add_rows([[1, 1], [NAN, 1]]),
    "A[0,1] is -inf": lambda m: m.add_rows(sp.csc_array([[0, -np.inf]])),
    "A[1] is nan": lambda m: m.add_rows([1, NAN]),
    "A is not an array of real numbers": lambda m: m.add_rows([[1, 1], [1]]),
    "A has shape (1, 1, 2)": lambda m: m.add_rows(np.ones((1, 1, 2))),
    "A has 3 columns, but the model has 2 variables": lambda m: m.add_rows(np.ones((2, 3))),
    "A has 2 columns, but variables has 1": lambda m: m.add_rows([1, 1], variables=[0]),
    "variable 2 does not exist": lambda m: m.add_rows([1], variables=[2]),
    "variable -1 does not exist": lambda m: m.set_cost([0, -1], 1),
    "variables must hold indices": lambda m: m.set_integer([True, False]),
    "variables is ragged": lambda m: m.add_rows([1, 1, 1], variables=[[0, 1], 0]),
    "upper[1] is nan": lambda m: m.set_bounds([0, 1], 0, [1, NAN]),
    "unknown kind of cone 'soc'": lambda m: m.add_cone("soc", np.eye(2)),
    "b[1] is nan": lambda m: m.add_cone("second_order", np.eye(2), [0, NAN]),
    "(k): exponential cones need 3 members": lambda m: m.add_cone(
        "exponential", np.eye(2), name="k"
    ),
    "n (n + 1) / 2 members": lambda m: m.add_cones("psd", np.ones((5, 2)), sizes=[3, 2]),
    "do not split": lambda m: m.add_cones("second_order", np.ones((5, 2)), sizes=2),
    "a power cone needs weights": lambda m: m.add_cone("power", np.ones((3, 2))),
    "weight -1 is not positive": lambda m: m.add_cones(
        "power", np.ones((6, 2)), sizes=3, weights=[[1, 1], [1, -1]]
    ),
    "P[0,0] is nan": lambda m: m.add_quadratic_cost([[NAN, 0], [0, 1]]),
    "a square matrix is needed": lambda m: m.add_quadratic_cost(np.ones((1, 2))),
    "sense must be": lambda m: setattr(m, "sense", "max"),
    "objective_constant is nan": lambda m: setattr(m, "objective_constant", NAN),
    "x has shape (3,), but the model has 2": lambda m: loxia.check(m, [1, 2, 3]),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_is_named_and_changes_nothing(message):
    model = loxia.Model()
    model.add_variables(2)
    before = copy.copy(model)
    with pytest.raises(loxia.InputError, match=re.escape(message)):
        MISTAKES[message](model)
    assert model == before


def test_models_and_results_survive_pickling():
    model = enumerated(0).model
    model.add_variables(name="café \udce9", lower=0, upper=0)
    restored = pickle.loads(pickle.dumps(model))
    assert restored == model and restored.variable_names == model.variable_names
    restored.set_cost(0, 100)
    assert restored != model

    result = loxia.solve(model, fixed_duals=True)
    again = pickle.loads(pickle.dumps(result))
    assert (again.status, again.bound, again.statistics) == (
        result.status,
        result.bound,
        result.statistics,
    )
    assert np.array_equal(again.x, result.x) and np.array_equal(again.duals.rows, result.duals.rows)
    assert isinstance(pickle.loads(pickle.dumps(loxia.InputError("why"))), loxia.InputError)
