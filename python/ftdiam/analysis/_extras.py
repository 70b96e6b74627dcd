"""Libraries that only some calls need."""

from __future__ import annotations

import importlib
from types import ModuleType
from typing import Any

from ..errors import QueryError


def require(module: str, purpose: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = module.partition(".")[0]
        raise ModuleNotFoundError(
            f"{purpose} needs {package}; install it, or install ftdiam with the extra [{extra}]", name=package
        ) from error


def cluster(client: object) -> ModuleType:
    if isinstance(client, str):
        raise QueryError(f"client must be a dask.distributed.Client; for an address write Client({client!r})")
    require("distributed", "running on a cluster", "cluster")
    return importlib.import_module("ftdiam.analysis._cluster")
