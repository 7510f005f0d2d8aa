"""Solving one model on the workers of a Dask cluster. It needs the extra `loxia[distributed]`."""

from importlib.util import find_spec

if find_spec("distributed") is None:
    raise ModuleNotFoundError(
        "loxia.distributed needs Dask: pip install 'loxia[distributed]'", name="distributed"
    )

from loxia.distributed._solve import solve

__all__ = ["solve"]
