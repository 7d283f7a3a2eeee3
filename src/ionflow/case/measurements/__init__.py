"""Read measured current-voltage points from a CSV file whose header gives the units."""

import csv
import math
import re
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ionflow.case import limits, units
from ionflow.case.text import read_text
from ionflow.errors import CaseError

_DELIMITERS = ";\t,| "
_HEADER_WITHIN = 200  # lines
_UNIT_AT_END = re.compile(r"(?:^|[\s_/,(\[])\s*([^\s_/,()\[\]]{1,12})\s*[)\]]?$")
_SPLIT_PREFIX = re.compile(
    r"\S[\s_(\[]+[fpnuμmk][\s_][VA][)\]]?$", re.IGNORECASE
)  # "m V" is not volts
_PLAIN_NAMES = {"voltage": {"v", "u", "voltage"}, "current": {"i", "current"}}
_COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


class _Column(NamedTuple):
    place: int
    title: str
    name: str
    to_si: float


class _Cell(NamedTuple):
    line: int
    column: _Column
    text: str


def load_measurements(path: Path) -> pd.DataFrame:
    """Return the columns `voltage_V` and `current_A`, in the file's order."""
    lines = read_text(path, limits.MEASUREMENT_FILE_BYTES).split("\n")
    header_line, delimiter, width, columns = _find_header(path, lines)
    cells: list[_Cell] = []
    for number, line in enumerate(lines[header_line:], header_line + 1):
        row = _split(path, number, line, delimiter)
        # A spreadsheet's #N/A is a missing value, not a comment.
        if not any(row) or line.lstrip().startswith("# ") or (row[0][:1] == "#" and len(row) == 1):
            continue
        if any(row[width:]):
            raise CaseError(
                f"{path}, line {number}: the row has more cells than the header. If its numbers "
                "have decimal commas, separate the cells with semicolons"
            )
        row += [""] * width
        cells += [_Cell(number, column, row[column.place]) for column in columns]
    if not cells:
        raise CaseError(f"{path}: there are no rows under the header; add the measured points")
    _check_decimal_marks(path, cells, delimiter)
    values = [_number(path, cell) for cell in cells]
    return pd.DataFrame({"voltage_V": values[::2], "current_A": values[1::2]})


def _split(path: Path, number: int, line: str, delimiter: str) -> list[str]:
    try:
        row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise CaseError(f"{path}, line {number}: {error}; check that this is a CSV file") from None
    return [units.normalize(cell) for cell in row]


def _columns_of(kind: units.Kind, titles: list[str]) -> list[_Column]:
    found = []
    for place, title in enumerate(titles):
        match = _UNIT_AT_END.search(title[-limits.QUANTITY_LENGTH :])
        if match and not _SPLIT_PREFIX.search(title):
            try:
                factor = units.convert(1.0, match[1], kind.unit)
            except ValueError:
                continue
            if factor:
                found.append(_Column(place, title, title[: match.start()].strip().lower(), factor))
    return [column for column in found if column.name in _PLAIN_NAMES[kind.noun]] or found


def _find_header(path: Path, lines: list[str]) -> tuple[int, str, int, list[_Column]]:
    """The header is the last line, above the numbers, with a voltage and a current unit."""
    header = None
    for number, line in enumerate(lines[:_HEADER_WITHIN], 1):
        if header and re.match(r"[\s\"',;|]*[+−-]?[.,]?\d", line):
            break
        for delimiter in _DELIMITERS if not header else _DELIMITERS[:-1]:
            titles = _split(path, number, line.lstrip("#"), delimiter)[:200]
            found = [_columns_of(kind, titles) for kind in (units.VOLTAGE, units.CURRENT)]
            if all(found):
                header = number, delimiter, len(titles), found
                break
    if not header:
        raise CaseError(
            f"{path}: no header names a voltage and a current with their units; "
            "start the table with a line such as this, minding the capitals: "
            "voltage (mV), current (pA)"
        )
    number, delimiter, width, found = header
    for noun, columns in zip(_PLAIN_NAMES, found, strict=True):
        if len(columns) > 1:
            raise CaseError(
                f"{path}, line {number}: {columns[0].title!r} and {columns[1].title!r} could both "
                f"be the {noun}; name exactly one of them '{noun}', keeping its unit"
            )
    return number, delimiter, width, [columns[0] for columns in found]


def _check_decimal_marks(path: Path, cells: list[_Cell], delimiter: str) -> None:
    """A comma is a decimal mark only where it cannot be a thousands mark."""
    commas = [cell for cell in cells if "," in cell.text]
    has_points = any("." in cell.text for cell in cells)
    all_doubtful = all(_COULD_BE_THOUSANDS.fullmatch(cell.text) for cell in commas)
    if commas and (has_points or (all_doubtful and delimiter != ";")):
        line, column, text = commas[0]
        raise CaseError(f"{path}, line {line}: {column.title}: {units.decimal_comma_advice(text)}")


def _number(path: Path, cell: _Cell) -> float:
    try:
        value = float(cell.text.replace(",", ".")) * cell.column.to_si
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        cause = f"{cell.text[:40]!r} is not a finite number" if cell.text else "the cell is empty"
        raise CaseError(
            f"{path}, line {cell.line}: {cell.column.title}: {cause}; correct it or remove the row"
        )
    return value
