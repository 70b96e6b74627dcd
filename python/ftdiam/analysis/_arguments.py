"""Checks of the arguments that the analyses share."""

from __future__ import annotations

import importlib
import math
import numbers
from types import ModuleType
from typing import Any

from .. import _extras
from .._oracles import DemandOracle, Oracle
from ..errors import QueryError


def require_oracle(oracle: Any) -> Oracle:
    if not isinstance(oracle, Oracle):
        raise QueryError(f"expected an oracle, such as ftdiam.ExactOracle(graph), not {type(oracle).__name__}")
    return oracle


def require_demands(oracle: Any, analysis: str) -> DemandOracle:
    if not isinstance(oracle, DemandOracle):
        kind = type(oracle).__name__
        raise QueryError(f"{analysis} needs a DemandOracle, such as DemandOracle.between(graph), not {kind}")
    return oracle


def checked_hours(value: Any, name: str = "max_hours") -> float:
    if isinstance(value, bool) or not (isinstance(value, numbers.Real) and float(value) > 0):
        raise QueryError(f"{name} must be a number above 0, or inf, not {value!r}")
    return float(value)


def checked_seconds(max_seconds: Any) -> float:
    return math.inf if max_seconds is None else checked_hours(max_seconds, "max_seconds")


def cluster(client: object) -> ModuleType:
    if isinstance(client, str):
        raise QueryError(f"client must be a dask.distributed.Client; for an address write Client({client!r})")
    _extras.require("distributed", "running on a cluster", "cluster")
    return importlib.import_module("ftdiam.analysis._cluster")
