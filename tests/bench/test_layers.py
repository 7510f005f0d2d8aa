"""The includes of the C++ source against the order of the folders on the architecture page."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
SOURCE = ROOT / "src"
PAGE = (ROOT / "docs/internals/architecture.md").read_text()
LAYERS = [SOURCE / name for name in re.findall(r"^\| `src/([\w/]*)` \|", PAGE, re.MULTILINE)]


def code_in(folder):
    return sorted(path for path in folder.rglob("*") if path.suffix in (".cpp", ".hpp"))


def internal_includes(path):
    names = re.findall(r'^#include "(.+)"', path.read_text(), re.MULTILINE)
    return [SOURCE / name for name in names if (SOURCE / name).exists()]


def layer_of(path):
    """A folder that the page does not list belongs to the one that holds it."""
    return next(LAYERS.index(folder) for folder in path.parents if folder in LAYERS)


def test_the_page_lists_the_folders():
    assert all(folder.is_dir() for folder in LAYERS)
    for parent in SOURCE, SOURCE / "conic", SOURCE / "tree":
        assert {path for path in parent.iterdir() if path.is_dir()} <= set(LAYERS)


def test_each_folder_uses_only_those_above_it():
    upward = [
        f"{path.relative_to(ROOT)} includes {header.relative_to(SOURCE)}"
        for path in code_in(SOURCE)
        for header in internal_includes(path)
        if layer_of(header) > layer_of(path)
    ]
    assert upward == []


def test_the_front_ends_use_one_internal_header():
    paths = code_in(ROOT / "app") + code_in(ROOT / "python")
    assert {header.name for path in paths for header in internal_includes(path)} == {
        "frontends.hpp"
    }


def test_only_the_back_ends_see_highs_and_glpk():
    pattern = re.compile(r'^#include [<"].*(highs_c_api|Highs|glpk)\.h[>"]', re.MULTILINE)
    users = {
        path.relative_to(SOURCE).parts[0]
        for path in code_in(SOURCE)
        if pattern.search(path.read_text())
    }
    assert users == {"backends"}
