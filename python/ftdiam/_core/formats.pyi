from collections.abc import Sequence
from typing import Any, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

from .graph import Graph
from .run import Limits

__all__ = [
    "CELL_END",
    "FORMATS",
    "ID_NAMES",
    "ListFile",
    "assemble",
    "demand_columns",
    "endpoint_columns",
    "frame_columns",
    "parse",
    "parse_demands",
    "plain_name",
    "typed",
    "unpacked_text",
]

CELL_END: str
FORMATS: list[str]
ID_NAMES: list[str]

_Labels: TypeAlias = range | NDArray[np.int64] | list[str] | str

@type_check_only
class _Outcome(TypedDict):
    graph: Graph
    naming: int | str | None
    key_field: int | None
    measured_field: int | None
    warnings: list[str]

@type_check_only
class _GraphFile(_Outcome):
    labels: _Labels
    aliases: list[str | None]
    coordinates: NDArray[np.float64]
    keys: _Labels | None
    columns: list[tuple[str, bytes, bool]]
    delimiter: int | None
    format: str
    length_field: str | None
    merged_pairs: int
    stated_zones: int | None
    crs: str | None

@type_check_only
class _DemandFile(TypedDict):
    labels: NDArray[np.int64] | list[str]
    lines: list[int]
    names: list[str | None]
    pairs: NDArray[np.uint32]
    volumes: NDArray[np.float64]
    limits: NDArray[np.float64]
    zones: int | None
    is_bare: bool
    warnings: list[str]

@type_check_only
class _DemandColumns(TypedDict):
    ends: list[int]
    volume: int | None
    limit: int | None
    warnings: list[str]

@final
class ListFile:
    def __new__(cls, content: bytes) -> ListFile: ...
    @property
    def is_workbook(self) -> bool: ...
    def delimiters(self) -> list[str]: ...
    def rows(self, delimiter: str) -> list[tuple[int, list[str], bool]]: ...

def parse(content: bytes, name: str, options: object) -> _GraphFile: ...
def parse_demands(content: bytes, name: str, limits: Limits) -> _DemandFile: ...
def demand_columns(columns: Sequence[tuple[str, bool]]) -> _DemandColumns: ...
def assemble(given: object, options: object) -> _Outcome: ...
def frame_columns(given: Sequence[object], has_header: bool, options: object) -> tuple[list[int], int | None]: ...
def typed(text: bytes, delimiter: int | None) -> NDArray[Any] | None: ...
def unpacked_text(content: bytes) -> bytes | None: ...
def endpoint_columns(names: list[str]) -> tuple[int, int] | None: ...
def plain_name(name: str) -> str: ...
