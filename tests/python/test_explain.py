import pytest

import loxia


def no_integer_in_reach():
    model = loxia.Model()
    model.add_variables(2, lower=[-9, 1.2], upper=9, integer=True, name="x")
    model.add_rows([[1, 1]], upper=7)
    model.add_cone("second_order", [[0, 0], [1, 0], [0, 1]], [1.5, 0, 0], name="disc")
    return model


def test_the_set_is_named_and_irreducible():
    lines = []
    explanation = loxia.explain_infeasible(no_integer_in_reach(), log=lines.append)
    assert explanation.status == "infeasible" and explanation.irreducible and lines
    assert explanation.constraints == (
        loxia.ConstraintRef("cone", 0, "disc"),
        loxia.ConstraintRef("lower_bound", 1, "x[1]"),
        loxia.ConstraintRef("integrality", 1, "x[1]"),
    )


def test_without_a_proof_there_is_no_set():
    model = no_integer_in_reach()
    assert loxia.explain_infeasible(model, relax=True) == loxia.Explanation("optimal", (), False)
    assert loxia.explain_infeasible(model, stop=lambda: True).status == "interrupted"
    with pytest.raises(loxia.InputError, match="time_limit"):
        loxia.explain_infeasible(model, time_limit=-1)
