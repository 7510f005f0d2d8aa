import os
import sys
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
sys.path.append(str(REPOSITORY))


@pytest.fixture(scope="session")
def binary():
    path = Path(os.environ.get("LOXIA", REPOSITORY / "build" / "loxia"))
    if not path.is_file():
        pytest.skip("needs the loxia binary: run make, or set LOXIA")
    return path
