"""Traces and spectra against their references, and the diode's switch-off beside DEVSIM."""

from functools import cache, partial

import numpy as np
import pandas as pd

import ionflow
from benchmarks.common import ROOT, run_peer, seconds, show
from ionflow.case.limits import LARGEST_TOLERANCE
from ionflow.case.schema import Case
from ionflow.constants import Array

CASES = ROOT / "tests" / "cases" / "time"
JUDGED = np.geomspace(1e-9, 1e-3, 7)  # s
STEPS_A_DECADE = (14, 17, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80)  # DEVSIM's
ELEMENTS_A_STEP = 10  # at which its errors of mesh and step are about equal


def reference(name: object) -> Case:
    return ionflow.load_case(CASES / f"{name}.yaml")


def _references() -> None:
    rows: list[list[object]] = []
    for name, expected in pd.read_csv(CASES / "expected_traces.csv").groupby("case"):
        run = partial(ionflow.simulate, reference(name), expected["time_s"])
        trace, theirs = run(), expected["current_A"].to_numpy()
        least = np.abs(theirs).max() / 10 if trace.loop else 0
        errors = (trace.table["current_A"] - theirs) / np.maximum(np.abs(theirs), least)
        rows.append([name, 100 * errors.abs().max(), seconds(run, 3)])
    for name, expected in pd.read_csv(CASES / "expected_impedance.csv").groupby("case"):
        case, frequencies = reference(name), expected["frequency_Hz"]
        tables = ionflow.impedance(case, frequencies), expected
        ours, theirs = ((t["real_ohm"] + 1j * t["imaginary_ohm"]).to_numpy() for t in tables)
        fifty = np.geomspace(frequencies.min(), frequencies.max(), 50)
        duration = seconds(partial(ionflow.impedance, case, fifty), 3)
        rows.append([name, 100 * np.abs(ours / theirs - 1).max(), duration])
    show("Traces, and spectra of 50 points", ["case", "largest difference, %", "seconds"], rows)


def _spread(nodes: Array, elements: int) -> Array:
    """So many elements, graded as those between `nodes` are."""
    return np.interp(np.linspace(0, 1, elements + 1), np.linspace(0, 1, nodes.size), nodes)


def _devsim(case: Case, nodes: Array, elements: int, steps: int) -> tuple[float, Array]:
    """Its seconds, and its currents at the judged times, with `steps` steps a decade."""
    middle = int(np.abs(nodes - case.regions[0].length).argmin())
    left, right = (_spread(half, elements // 2) for half in (nodes[: middle + 1], nodes[middle:]))
    times = [1e-12, 1e-11, *np.geomspace(JUDGED[0] / 10, JUDGED[-1], JUDGED.size * steps + 1)]
    duration, currents = run_peer("devsim_switch", case.to_dict(), [*left, *right[1:]], times)
    return duration, np.array(currents[2 + steps :: steps])


def _beside_devsim() -> None:
    """DEVSIM is spared the search for a mesh, whose grading it takes from ours."""
    case = reference("diode_switched_off")
    exact = ionflow.simulate(case.replace(tolerance=1e-4), JUDGED)
    nodes = exact.profiles(0)["x_m"].to_numpy()

    def error(currents: Array) -> float:
        return float(np.abs(currents / exact.table["current_A"].to_numpy() - 1).max())

    @cache
    def devsim(elements: int, steps: int) -> tuple[float, float, int, int]:
        duration, currents = _devsim(case, nodes, elements, steps)
        return duration, error(currents), elements, steps

    def quickest(goal: float) -> tuple[float, float, int, int]:
        """Refine mesh and steps together until the goal is met, or else to the finest."""
        for steps in STEPS_A_DECADE:
            if (run := devsim(ELEMENTS_A_STEP * steps, steps))[1] <= goal:
                break
        return run

    # At the default tolerance our error is far smaller, and out of DEVSIM's reach.
    run = partial(ionflow.simulate, case.replace(tolerance=LARGEST_TOLERANCE), JUDGED)
    trace, own = run(), seconds(run, 5)
    ours = error(trace.table["current_A"].to_numpy())
    rows: list[list[object]] = [["ionflow", 100 * ours, trace.elements, trace.steps, own, 1]]
    for name, goal in (("DEVSIM, to 1 %", 0.01), ("DEVSIM, as accurate", ours)):
        duration, reached, elements, steps = quickest(goal)
        duration = min(duration, *(_devsim(case, nodes, elements, steps)[0] for _ in range(2)))
        rows.append([name, 100 * reached, elements, JUDGED.size * steps, duration, duration / own])
    columns = ["program", "error, %", "elements", "steps", "seconds", "ratio"]
    show("The switch-off beside DEVSIM", columns, rows)


def main() -> None:
    _references()
    _beside_devsim()
