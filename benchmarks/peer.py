"""ionflow against DEVSIM: the 128 nm diode as PNP, 41 voltages from 0 to 1 V, one uniform mesh."""

import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import ionflow
from benchmarks.common import ROOT, diode, seconds, show
from ionflow.case.schema import Case
from ionflow.solvers.driver import Driver
from ionflow.solving import tabulate

VOLTAGES = np.linspace(0, 1, 41).tolist()
REPEATS = 9


def _devsim(case: Case) -> tuple[float, list[float]]:
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder, "result.json")
        arguments = [json.dumps(case.to_dict()), json.dumps(VOLTAGES), str(result)]
        command = [sys.executable, "-m", "benchmarks.devsim_diode", *arguments]
        subprocess.run(command, cwd=ROOT, stdout=subprocess.DEVNULL, check=True)
        duration, currents = json.loads(result.read_text())
    return duration, currents


def main() -> None:
    rows = []
    for elements in (200, 2000):
        mesh = {"elements": elements, "spacing": "uniform"}
        case = diode().replace({"regions.*.length": "64 nm"}, model="pnp", mesh=mesh)
        # On both sides the mesh, the equations and the equilibrium are ready beforehand.
        sweep = partial(tabulate, case, Driver(case, "newton"), VOLTAGES)
        with_setup = partial(ionflow.sweep, case, VOLTAGES)
        # Taking turns exposes both programs to the same changes in the machine's load.
        turns = [(_devsim(case), seconds(sweep), seconds(with_setup)) for _ in range(REPEATS)]
        (theirs, currents), ours, whole = map(min, zip(*turns, strict=True))
        difference = float(np.abs(sweep()["current_A"][1:] / currents[1:] - 1).max())
        if not difference < 1e-6:
            raise SystemExit(
                f"The currents differ by {difference:.1e}, so the times do not compare"
            )
        rows.append(
            [elements, round(1e3 * theirs), 1e3 * ours, theirs / ours, theirs / whole, difference]
        )
    columns = [
        "elements",
        "DEVSIM (ms)",
        "ionflow (ms)",
        "ratio",
        "with our set-up",
        "currents differ by",
    ]
    show("Against DEVSIM", columns, rows)
