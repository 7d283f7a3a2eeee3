"""Solve a case at its own voltage, or at many."""

import warnings
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from ionflow.case.schema import Case
from ionflow.case.voltages import read_voltages
from ionflow.constants import BOILING_POINT
from ionflow.errors import BoilingWarning
from ionflow.solution import Solution
from ionflow.solvers import readout
from ionflow.solvers.driver import Driver


def solve(case: Case, method: str = "newton") -> Solution:
    """Return the steady state, by `method` "newton" or "gummel", or raise `ConvergenceError`."""
    corrector, error_estimate = Driver(case, method).at(case.voltage)
    flows = readout.species_flows(case, corrector.problem)
    currents = readout.species_currents(case, flows)
    solution = Solution(
        case=case,
        current=sum(currents.values()),
        species_currents=currents,
        species_flows=flows,
        conductance=readout.slope_conductance(corrector),
        error_estimate=error_estimate,
        method=method,
        iterations=corrector.effort.iterations,
        profiles=pd.DataFrame(readout.profile_columns(case, corrector.problem)),
    )
    _warn_of_boiling(case, solution.peak_temperatures["fluid"], case.voltage)
    return solution


def sweep(
    case: Case,
    voltages: Iterable[float | str],
    method: str = "newton",
    *,
    progress: Callable[[int, int], None] | None = None,
) -> pd.DataFrame:
    """Return the current at each voltage (in volts, or text with a unit), in the order given.

    `progress(done, total)` is called after each distinct voltage. If any voltage fails,
    `ConvergenceError` is raised.
    """
    wanted = read_voltages(voltages)
    table = tabulate(case, Driver(case, method), wanted, progress)
    if wanted:
        hottest = int(table["peak_temperature_fluid_K"].argmax())
        _warn_of_boiling(case, table["peak_temperature_fluid_K"].iloc[hottest], wanted[hottest])
    return table


def tabulate(
    case: Case,
    driver: Driver,
    voltages: list[float],
    progress: Callable[[int, int], None] | None = None,
) -> pd.DataFrame:
    """The table of `sweep`, from a driver that is already set up."""
    rows: dict[float, list[float]] = {}
    total = len(set(voltages))
    for voltage, (corrector, error_estimate) in driver.solutions(voltages):
        problem = corrector.problem
        currents = readout.species_currents(case, readout.species_flows(case, problem)).values()
        error = np.nan if error_estimate is None else error_estimate
        rows[voltage] = [voltage, sum(currents), *currents, problem.hottest_water(), error]
        if progress:
            progress(len(rows), total)
    columns = [
        "voltage_V",
        "current_A",
        *(f"current_{name}_A" for name in case.species),
        "peak_temperature_fluid_K",
        "error_estimate",
    ]
    values = np.array([rows[voltage] for voltage in voltages]).reshape(-1, len(columns))
    return pd.DataFrame(values, columns=columns)


def _warn_of_boiling(case: Case, hottest: float, voltage: float) -> None:
    if hottest > BOILING_POINT:
        warnings.warn(
            f"{case.name}: the water reaches {hottest:.1f} K at {voltage:g} V. Past "
            f"{BOILING_POINT:g} K it would boil, which the model does not describe",
            BoilingWarning,
            stacklevel=3,
        )
