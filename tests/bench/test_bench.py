import math

import numpy as np
import pytest

from bench import ablations, families, techniques
from bench.__main__ import main
from bench.cbf import read_program
from bench.check import fault
from bench.comparison import NODES, SECONDS, Comparison, category, shifted_geometric_mean
from bench.runner import REPOSITORY, Loxia, Run, Scip, run_one
from examples.generators.cbf_writer import Model


def optimal(value, **fields):
    return Run("optimal", **({"objective": value, "bound": value, "seconds": 1} | fields))


def program_from(folder, text):
    (folder / "model.cbf").write_text(text)
    return read_program(folder / "model.cbf")


@pytest.mark.parametrize(
    ("cone", "inside", "outside", "kind"),
    [
        ("L+", [0, 1, 2], [0, -1e-5, 2], "linear"),
        ("L-", [0, -1, -2], [0, 1e-5, -2], "linear"),
        ("L=", [0, 0, 0], [0, -1e-5, 0], "linear"),
        ("Q", [5, 3, 4], [5, 3, 4.001], "second-order"),
        ("QR", [1, 2, 2], [1, 2, 2.001], "second-order"),
        ("EXP", [2 * math.e, 2, 2], [2 * math.e, 2, 2.001], "exponential"),
        ("EXP", [1, 0, -1], [1, 0, 0.001], "exponential"),
        ("EXP*", [1, -1, -1], [0.999, -1, -1], "exponential"),
        ("@0:POW", [16, 1, 2], [16, 1, 2.001], "power"),
        ("@0:POW*", [4, 0.75, 2], [4, 0.75, 2.001], "power"),
    ],
)
def test_the_check_knows_each_cone(tmp_path, cone, inside, outside, kind):
    weights = "1 2\n2\n1\n3\n"
    text = f"VER\n3\nPOWCONES\n{weights}POW*CONES\n{weights}OBJSENSE\nMIN\nVAR\n3 1\n{cone} 3\n"
    program = program_from(tmp_path, text)
    assert fault(program, np.array(inside, float)) == ""
    assert fault(program, np.array(outside, float)).startswith(kind)


def test_matrix_variables_are_unscaled_triangles(tmp_path):
    text = "VER\n1\nOBJSENSE\nMAX\nPSDVAR\n1\n2\nVAR\n1 1\nF 1\nINT\n1\n0\nOBJFCOORD\n1\n0 1 0 3\n"
    program = program_from(tmp_path, text)
    assert program.c.tolist() == [0, 0, 6, 0]
    assert fault(program, np.array([0, 1, 2, 4.0])) == ""
    assert fault(program, np.array([0, 1, 2.01, 4])).startswith("PSD")
    assert fault(program, np.array([0.1, 1, 2, 4])).startswith("integer")
    assert "4 finite" in fault(program, np.array([0, 1, math.nan, 4]))


@pytest.mark.parametrize("text", ["", "VER\n1\nVAR\n2 1\n", "VER\n1\nOBJACOORD\n1\n5 1\n"])
def test_malformed_files_are_named(tmp_path, text):
    with pytest.raises(ValueError, match=r"model\.cbf is not valid CBF"):
        program_from(tmp_path, text)


@pytest.mark.parametrize(
    ("runs", "expected"),
    [
        ([optimal(1), Run("time_limit"), Run("numerical_error"), Run("crash")], "co li er er"),
        ([optimal(1, fault="PSD"), optimal(1, fault="PSD", own_tolerances=True)], "ex co"),
        ([optimal(1, bound=0.999), Run("optimal")], "ex ex"),
        ([optimal(1), Run("infeasible"), Run("unbounded")], "co ex ex"),
        ([Run("infeasible"), Run("time_limit")], "co li"),
        ([optimal(2), Run("time_limit", objective=1)], "ex li"),
        ([optimal(2), Run("time_limit", objective=1, fault="linear")], "co li"),
        ([optimal(2), optimal(1)], "ex co"),
        ([optimal(2), optimal(2), optimal(1)], "co co ex"),
    ],
)
def test_categories(runs, expected):
    assert [category(run, runs) for run in runs] == expected.split()


def test_means_and_profiles():
    assert shifted_geometric_mean([0, 30], 10) == pytest.approx(10)
    results = {
        "a": {"x": optimal(1, seconds=0), "y": optimal(1, seconds=30), "z": optimal(1)},
        "b": {"x": optimal(1, seconds=10), "y": Run("crash"), "z": Run("unsupported")},
    }
    comparison = Comparison(results, time_limit=70)
    assert comparison.instances == ["x", "y"]
    assert comparison.means("a", ["a", "b"], SECONDS) == pytest.approx([0, 10, 10])
    assert comparison.means("b", ["a", "b"], SECONDS) == pytest.approx([10, 10, 30])
    assert comparison.means("b", ["a", "b"], NODES) == [None, None, None]
    assert comparison.ratios(["a", "b"], SECONDS) == {"a": [1, 1], "b": [2, math.inf]}


def test_the_table_by_family_charges_the_limit_for_every_failure():
    names = ("net-2", "10_net", "ring7", "mesh")
    first = [optimal(1, seconds=0), Run("crash", 0.1), optimal(1, seconds=3), Run("unsupported")]
    second = [optimal(1, seconds=1), optimal(1, seconds=1), optimal(1, fault="PSD"), optimal(1)]
    results = {
        "a": dict(zip(names, first, strict=True)),
        "b": dict(zip(names, second, strict=True)),
    }
    lines = families.table(Comparison(results, 15), {"loops": ["x", "ri*"]}, 1).splitlines()
    assert lines[2:] == [
        "| `loops` | 1 | 1 | 3.00 s | 0 | 15.00 s | 0.2 |",
        "| `net` | 2 | 1 | 3.00 s | 2 | 1.00 s | 3.0 |",
        "| All | 3 | 2 | 3.00 s | 2 | 3.00 s | 1.0 |",
    ]


GROUPS = {"presolve": ["p", "q", "r"], "search": ["s"]}


def test_rows_of_techniques():
    rows = techniques.switches(["presolve", "pair=p,q", "others"], GROUPS)
    assert [(row.label, "".join(row.names), row.steers) for row in rows] == [
        ("presolve", "pqr", False),
        ("pair", "pq", False),
        ("r", "r", False),
        ("s", "s", True),
    ]
    for wrong, said in ((["p,x"], "'x' is no group"), (["p", "p"], "label"), (["q=p"], "label")):
        with pytest.raises(ValueError, match=said):
            techniques.switches(wrong, GROUPS)


@pytest.mark.parametrize(("nodes", "rerun"), [(1, "pq"), (2, "pqs")])
def test_a_rerun_needs_a_success_a_cost_or_a_tree(nodes, rerun):
    default = optimal(1, nodes=nodes, techniques={"p": (1, 0), "q": (0, 0.2), "r": (0, 0.05)})
    rows = techniques.switches(["others"], GROUPS)
    assert "".join(row.label for row in rows if row.may_matter(default)) == rerun


def test_the_worth_of_a_technique_is_over_its_reruns():
    results = {
        "default": {name: optimal(1, nodes=10) for name in "xyz"},
        "p": {"x": optimal(1, seconds=3, nodes=70), "y": Run("time_limit", 15, nodes=9000)},
        "q": {},
    }
    rows = techniques.switches(["p", "q"], GROUPS)
    table, idle, failures = techniques.sections(Comparison(results, 15), rows, 1)
    assert table.splitlines()[2:] == ["| `p` | 1 of 2 | 4.00 | 4.00 | `y`: 1.00 s to unsolved |"]
    assert "`q`" in idle
    assert not failures


def test_the_committed_tables_have_their_legends():
    for name, legend in ("ablations", ablations.LEGEND), ("techniques", techniques.LEGEND):
        assert legend in (REPOSITORY / "docs" / "reference" / name / "README.md").read_text()


def test_the_groups_hold_the_techniques_of_the_binary(binary):
    groups = techniques.solver_groups(binary)
    assert list(groups)[:4] == ["presolve", "separators", "heuristics", "search"]
    for group, name in zip(groups, ("probing", "gomory", "rins", "restarts"), strict=False):
        assert name in groups[group]
    everything = ",".join(name for names in groups.values() for name in names)
    model = REPOSITORY / "examples" / "portfolio.cbf"
    assert run_one(Loxia(binary, ("--disable", everything)), model, 60).status == "optimal"


def test_techniques_are_rerun_only_where_they_worked(binary, tmp_path, capsys):
    arguments = ["--loxia", str(binary), "--out", str(tmp_path), "--only", "design-a_3"]
    assert main(["techniques", *arguments, "--off", "presolve", "--off", "secants"]) == 0
    assert len((tmp_path / "runs.jsonl").read_text().strip().splitlines()) == 2
    text = capsys.readouterr().out
    assert "| `presolve` | 1 of 1 |" in text
    assert "rerun without `secants`" in text
    assert techniques.LEGEND in text


def test_a_run_resumes_after_a_torn_journal(binary, tmp_path, capsys):
    common = ["compare", "--loxia", str(binary), "--out", str(tmp_path), "--only", "design-?_3"]
    journal = tmp_path / "runs.jsonl"
    assert main(common) == 0
    journal.write_text(before := journal.read_text() + '\n{"key": "des')
    assert main([*common, "--config", "same=", "--config", "oa=--method oa-tree"]) == 0
    added = journal.read_text().removeprefix(before).strip().splitlines()
    assert len(added) == 2
    assert all("oa-tree" in line for line in added)
    assert "| oa | 2 | 0 | 0 | 0 |" in capsys.readouterr().out
    assert "| `design` | 2 | 2 |" in (tmp_path / "compare" / "README.md").read_text()
    for plot in ("profiles.svg", "time_profile.svg"):
        assert "<svg" in (tmp_path / "compare" / plot).read_text()


def test_ablations_run_shared_configurations_once(binary, tmp_path):
    arguments = ["--loxia", str(binary), "--out", str(tmp_path), "--only", "design-a_3"]
    assert main(["ablations", *arguments]) == 0
    assert len((tmp_path / "runs.jsonl").read_text().strip().splitlines()) == 14
    text = (tmp_path / "ablations" / "README.md").read_text()
    assert "| iterative | ics | 1 | 0 | 0 | 0 | 0 |" in text
    assert ablations.LEGEND in text
    assert len(list((tmp_path / "ablations").glob("*.svg"))) == 3


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--only", "nothing"], "matches nothing"),
        (["no-such-folder"], "does not exist"),
        (["--config", "unnamed"], "expected a new name"),
        (["--config", "typo=--metod auto", "--only", "truss_2"], "did you mean --method"),
    ],
)
def test_mistakes_are_explained(binary, tmp_path, capsys, arguments, said):
    assert main(["compare", "--loxia", str(binary), "--out", str(tmp_path), *arguments]) == 2
    assert said in capsys.readouterr().err


def test_scip_agrees_with_loxia(binary, tmp_path):
    pytest.importorskip("pyscipopt")
    model = Model("Each cone that SCIP takes")
    x, y, t = model.variable(0, 9, integer=True), model.variable(), model.variable()
    model.in_cone("Q", [5, x, y + 1])
    model.in_cone("QR", [x, 2, y])
    model.in_cone("EXP", [x + y, 2, t])
    model.maximize(t + 0.1 * y + 3)
    path = tmp_path / "model.cbf"
    path.write_text(model.cbf())
    ours, theirs = (run_one(solver, path, 60) for solver in (Loxia(binary), Scip()))
    assert ours.status == theirs.status == "optimal"
    assert theirs.objective == pytest.approx(ours.objective, rel=1e-4)

    model.semidefinite([[x]])
    path.write_text(model.cbf())
    assert run_one(Scip(), path, 60).status == "unsupported"
