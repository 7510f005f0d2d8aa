import json
import signal
import subprocess
import sys

import numpy as np
import pytest
from models import endless, enumerated
from pytest import approx

import loxia

pytestmark = pytest.mark.filterwarnings("ignore:CBF cannot hold names")

COMMAND = [sys.executable, "-m", "loxia"]


@pytest.mark.parametrize("name", ["model.cbf", "modèle.cbf.gz"])
def test_a_written_model_is_read_back_with_its_optimum(tmp_path, name):
    case = enumerated(0)
    with pytest.warns(UserWarning, match="quadratic objective"):
        loxia.write_model(case.model, tmp_path / name)
    assert loxia.solve(loxia.read_model(tmp_path / name)).objective == approx(case.optimum, 2e-5)


def test_a_partial_solution_file_is_read_back(tmp_path):
    model = loxia.Model()
    model.add_variables(3, name="x")
    loxia.write_solution(model, [1, np.nan, 0.1], tmp_path / "start.sol")
    assert np.array_equal(
        loxia.read_solution(model, tmp_path / "start.sol"), [1, np.nan, 0.1], equal_nan=True
    )


def test_file_errors_name_the_file(tmp_path):
    (tmp_path / "bad.cbf").write_text("VER\n3\nOBJSENSE\nSIDEWAYS\n")
    with pytest.raises(loxia.InputError, match=r"bad\.cbf:4"):
        loxia.read_model(tmp_path / "bad.cbf")
    with pytest.raises(loxia.InputError, match=r"absent\.cbf"):
        loxia.read_model(tmp_path / "absent.cbf")
    with pytest.raises(FileNotFoundError, match="nowhere"):
        loxia.write_model(endless(), tmp_path / "nowhere" / "model.cbf")
    with pytest.raises(loxia.InputError, match="null"):
        loxia.read_model("bad.cbf\0")


def test_the_command_solves_from_a_partial_start(tmp_path):
    case = enumerated(0, ["psd"])
    loxia.write_model(case.model, tmp_path / "model.cbf")
    (tmp_path / "start.sol").write_text("x0 0\n")
    words = ["solve", "model.cbf", "--start", "start.sol", "--json", "-"]
    done = subprocess.run([*COMMAND, *words], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "Start 0:" in done.stderr
    assert json.loads(done.stdout)["objective"] == approx(case.optimum, rel=2e-5)


def test_the_command_reports_bad_input():
    done = subprocess.run([*COMMAND, "solve", "absent.cbf"], capture_output=True, text=True)
    assert done.returncode == 2 and "absent.cbf" in done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_command_with_its_answer(tmp_path, number):
    loxia.write_model(endless(), tmp_path / "model.cbf")
    words = ["solve", "model.cbf", "--json", "answer.json", "--time-limit", "60"]
    with subprocess.Popen([*COMMAND, *words], cwd=tmp_path, stdout=subprocess.PIPE) as process:
        next(line for line in process.stdout if b"Incumbent" in line)
        process.send_signal(number)
        process.communicate()
    assert process.returncode == 130
    assert json.loads((tmp_path / "answer.json").read_text())["status"] == "interrupted"


def test_swapped_arguments_are_named(tmp_path):
    model, path = loxia.Model(), tmp_path / "model.cbf"
    for call in (
        lambda: loxia.write_model(path, model),
        lambda: loxia.read_solution(path, model),
        lambda: loxia.write_solution([1.0], model, path),
        lambda: loxia.check([1.0], model),
    ):
        with pytest.raises(TypeError, match=r"model must be a loxia\.Model"):
            call()
