"""The chance of a failure in a table: a probability, an availability, or mean times between failures and to repair."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal

from .._core.formats import plain_name
from .._files._cells import Row, Table
from ..errors import FormatError, QueryError

MINUTES_A_YEAR = 525_960

_SHARES = {"%|percent(age)?|pct|prozent": 100, "‰|per ?mill?e|promille": 1000, "ppm": 10**6}
_MINUTES = {
    "min(ute)?s?": 1,
    "h(ours?|rs?)?": 60,
    "d(ays?)?": 1440,
    "w(eeks?)?": 10_080,
    "months?": 43_830,
    "y(ears?|rs?)?": MINUTES_A_YEAR,
}
_SHARE_COLUMNS = {
    "probability": "(fail|failure|outage)?(p|prob|probability|chance)(fail|failure|offailure)?|unavail(ability)?",
    "availability": "(link)?avail(ability)?|uptime",
}
_TIME_COLUMNS = {"mtbf": "mt[bt]f", "mttr": "mttr"}
_NUMBER = re.compile(r"((?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,3})?)\s*([%‰]?)")


def _share(text: str, unit: int) -> Decimal | None:
    match = _NUMBER.fullmatch(text)
    value = Decimal(match[1].replace(",", ".")) / {"%": 100, "‰": 1000, "": unit}[match[2]] if match else None
    return value if value is not None and value <= 1 else None


def parse_probability(text: str) -> float | None:
    """`0.01`, `0,01`, `1e-2` and `1%` are the same. `None` unless it is from 0 to 1."""
    return None if (value := _share(text, 1)) is None else float(value)


def _columns(header: Row) -> list[tuple[str, int, int | None]]:
    """What each holds, where it is, and its unit: how many make 1, as in `probability (%)`, or a time's minutes."""
    found: list[tuple[str, int, int | None]] = []
    for column, cell in enumerate(header.cells):
        name, unit = cell.lower(), 1
        for pattern, size in _SHARES.items():
            name, count = re.subn(rf"(\bin |_in_)?({pattern})", "", name)
            unit = size if count else unit
        name = plain_name(name)
        found += [(role, column, unit) for role, pattern in _SHARE_COLUMNS.items() if re.fullmatch(pattern, name)]
        for role, pattern in _TIME_COLUMNS.items():
            sizes = [size for word, size in _MINUTES.items() if re.fullmatch(f"{pattern}(in)?{word}", name)]
            found += [(role, column, size) for size in sizes or [None] * bool(re.fullmatch(pattern, name))]  # type: ignore[list-item]
    return found


def chance_columns(header: Row) -> list[int]:
    return [column for _, column, _ in _columns(header)]


def chance_reader(table: Table, header: Row) -> Callable[[Row, str], float]:
    """A function of a row, and of the name of what fails in it. The header has some of these columns."""
    found = sorted(_columns(header))
    roles, given = [role for role, _, _ in found], ", ".join(repr(header.cells[column]) for _, column, _ in found)
    if roles == ["mtbf", "mttr"]:
        (_, up, up_unit), (_, down, down_unit) = found
        if (up_unit is None) != (down_unit is None):
            raise FormatError(f"only one of {given} has a unit; give it for both, as in `mttr (h)`", line=header.line)

        def of_times(row: Row, name: str) -> float:
            working, broken = (
                _time(table, row.cell(at), name) * (unit or 1) for at, unit in ((up, up_unit), (down, down_unit))
            )
            if not working:
                raise QueryError(f"the mtbf of {name} must be above 0")
            return float(broken / (working + broken))

        return of_times
    if roles not in (["probability"], ["availability"]):
        cause = "mtbf and mttr go together" if len(roles) == 1 else "several columns could hold the probability"
        raise FormatError(
            f"{cause}; keep probability, or availability, or mtbf and mttr, not {given}", line=header.line
        )
    [(role, column, unit)] = found
    if table.is_workbook and unit == 100:
        table.doubts.append(
            f"a cell of 0.5 under {header.cells[column]!r} is read as 0.5%, but a workbook holds 50% as 0.5; "
            "if the cells show a per cent sign, take it out of the header"
        )

    def of_share(row: Row, name: str) -> float:
        if (value := _share(row.cell(column), unit or 1)) is None:
            raise QueryError(f"the {role} of {name} must be from 0 to 1, or to 100%, not {row.cell(column)!r}")
        return float(value if role == "probability" else 1 - value)

    return of_share


def _time(table: Table, text: str, name: str) -> Decimal:
    # Frames and workbooks hold numbers, and those come with a decimal point.
    is_plain = (table.is_frame or table.is_workbook) and "." in text
    if not is_plain and re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", text):
        raise QueryError(f"{text!r} could be thousands or a decimal; write {re.sub('[.,]', '', text)} or {text}0")
    if not (match := _NUMBER.fullmatch(text)) or match[2]:
        raise QueryError(f"the mtbf and mttr of {name} must be numbers, with any unit in the header, not {text!r}")
    return Decimal(match[1].replace(",", "."))
