"""What only an installed wheel has."""

import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest
from models import ROOT

import loxia

pytestmark = pytest.mark.usefixtures("wheel")
PACKAGE = Path(loxia.__file__).parent


def output(*words):
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout


def test_the_package_and_its_command_are_the_installed_ones():
    assert not PACKAGE.resolve().is_relative_to(ROOT)
    assert metadata.version("loxia") == loxia.__version__
    assert output(Path(sys.executable).parent / "loxia", "--version").split() == [
        "loxia",
        loxia.__version__,
    ]
    assert (PACKAGE / "py.typed").exists() and (PACKAGE / "_core.pyi").exists()


def test_it_needs_only_its_own_highs_and_the_systems_runtime():
    found = dict(re.findall(r"(lib[\w+]+)\.so\S* => (\S+)", output("ldd", loxia._core.__file__)))
    assert Path(found.pop("libloxia_highs")).parent.samefile(PACKAGE)
    runtime = {"libc", "libdl", "libgcc_s", "libm", "libpthread", "libstdc++", "libz"}
    assert found.keys() <= runtime


def test_it_exports_nothing_of_the_libraries_inside_it():
    exported = output("nm", "-DC", "--defined-only", loxia._core.__file__)
    assert "PyInit__core" in exported
    assert not re.search(r"Eigen|fmt::|nlohmann|Highs|loxia::solve", exported)


def test_it_has_no_glpk():
    assert b"glp_" not in Path(loxia._core.__file__).read_bytes()
    model = loxia.Model()
    model.add_variables(integer=True)
    with pytest.raises(loxia.InputError, match="GLPK"):
        loxia.solve(model, method="iterative", mip_solver="glpk")


def test_it_carries_the_licences_of_what_it_bundles():
    files = {file.stem: file for file in metadata.files("loxia") if "licenses" in file.parts}
    for name in "LICENSE", "HiGHS", "fmt", "nanobind", "nlohmann_json", "pdqsort", "robin_map":
        assert re.search("copyright", files[name].read_text(), re.IGNORECASE), name
    assert "Eigen" in files["THIRD_PARTY_NOTICES"].read_text()
