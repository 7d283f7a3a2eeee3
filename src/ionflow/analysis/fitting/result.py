"""The result of a fit."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ionflow.analysis.fitting.case_file import case_text
from ionflow.analysis.fitting.parameters import Parameter
from ionflow.case.schema import Case
from ionflow.files import write_files
from ionflow.formatting import with_prefix
from ionflow.solution import Summarized

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CORRELATIONS_SHOWN = 6


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Summarized):
    """Fitted values with their 95 % intervals, and the case that holds them."""

    case: Case  # with the values that all curves share; a single curve's changes are included
    cases: tuple[Case, ...]  # one for each curve
    table: pd.DataFrame  # parameter, value, low, high, unit
    correlations: pd.DataFrame
    residuals: pd.DataFrame  # a row for each fitted point
    noise: str  # how the weights take it to depend on the current
    cautions: tuple[str, ...]
    notes: tuple[str, ...]  # what the fit chose or assumed
    _original: Case
    _parameters: tuple[Parameter, ...]
    _smooth_curves: Callable[[], pd.DataFrame]

    @property
    def rms_residual(self) -> float:
        """In amperes."""
        return float(np.sqrt(np.mean(self.residuals["residual_A"] ** 2)))

    def plot(self) -> Figure:
        """Draw the data, the fitted curves and the residuals, and return the Matplotlib figure."""
        from ionflow.plotting.fit import draw_fit

        values = [f"{name} = {text}" for name, text in self._value_rows()]
        return draw_fit(self.residuals, self._smooth_curves(), self._title(), values)

    def to_yaml(self) -> str:
        """The fitted case as a case file, headed by the summary as comments."""
        rows = [f"{label}: {text}" for label, text in self._rows()]
        cautions = [f"Caution: {caution}" for caution in self.cautions]
        several = len(self.cases) > 1
        if apart := [
            p.name for p in self._parameters if not p.targets or (several and p.curve is not None)
        ]:
            rows.append(f"note: the case below does not hold {', '.join(apart)}")
        return case_text(self.case, self._original, [self._title(), *rows, *cautions])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the fitted case to a file that `load_case` reads."""
        write_files({Path(path): self.to_yaml()})

    def _title(self) -> str:
        names = list(self.residuals["curve"].unique())
        data = f"{len(names)} curves" if len(names) > 1 else names[0]
        return f"{self.case.name} ({self.case.model}) fitted to {data}"

    def _value_rows(self) -> list[tuple[str, str]]:
        numbers = self.table[["value", "low", "high"]].to_numpy()
        return [
            (p.name, _with_interval(p, *row))
            for p, row in zip(self._parameters, numbers, strict=True)
        ]

    def _rows(self) -> list[tuple[str, str]]:
        rows = self._value_rows()
        names, matrix = self.correlations.index, self.correlations.to_numpy()
        pairs = sorted(combinations(range(len(names)), 2), key=lambda pair: -abs(matrix[pair]))
        for a, b in pairs[:_CORRELATIONS_SHOWN]:
            rows.append(("correlation", f"{matrix[a, b]:+.3f}, {names[a]} with {names[b]}"))
        points, measured = len(self.residuals), int(self.residuals["rows"].sum())
        count = f"{points} point{'s' * (points > 1)}"
        if measured > points:
            count += f", the means of {measured:,} rows"
        rows.append(("residuals", f"{with_prefix(self.rms_residual, 'A')} rms over {count}"))
        rows.append(("noise", f"weighted as {self.noise}"))
        return rows + [("note", note) for note in self.notes]

    def __repr__(self) -> str:
        values = zip(self._parameters, self.table["value"], strict=True)
        return f"<Fit of {self._title()}: {', '.join(p.readable(value) for p, value in values)}>"


def _with_interval(parameter: Parameter, value: float, low: float, high: float) -> str:
    """With as many digits as show the interval's width to two."""
    measure = parameter.measure
    known = [end for end in (low, high) if math.isfinite(end) and (end or measure.small)]
    unit = measure.unit_for(
        max([value, *known], key=abs) if measure.small else value, parameter.start
    )
    middle, *ends = (measure.in_unit(number, unit) for number in (value, low, high))
    width = ends[1] - ends[0]

    def shown(number: float) -> str:
        if len(known) < 2 or not number or not width:
            return f"{number + 0.0:.4g}"
        digits = 2 + math.floor(math.log10(abs(number))) - math.floor(math.log10(width))
        plain = f"{number:#.{min(max(digits, 2 if abs(number) < width else 3), 9)}g}"
        return f"{float(plain):.9g}" if "e+" in plain or plain.endswith(".") else plain

    if math.isnan(low):
        interval = "no interval"
    elif not known:
        interval = "not determined"
    elif len(known) == 1:
        interval = (
            f"95 %: above {shown(ends[0])}" if low in known else f"95 %: below {shown(ends[1])}"
        )
    else:
        interval = f"95 %: {shown(ends[0])} to {shown(ends[1])}"
    return f"{shown(middle)} {unit}".rstrip() + f" ({interval})"
