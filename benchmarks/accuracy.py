"""The reference cases on the solver's own mesh."""

import csv
from functools import partial

import ionflow
from benchmarks.common import ROOT, seconds, show

CASES = ROOT / "tests" / "cases"


def main() -> None:
    rows = []
    for expected in csv.DictReader((CASES / "expected.csv").read_text().splitlines()):
        case = ionflow.load_case(CASES / f"{expected['case']}.yaml").replace(mesh=None)
        duration, solution = seconds(partial(ionflow.solve, case)), ionflow.solve(case)
        first, *_, water = solution.peak_temperatures.values()
        peaks = ""
        if expected["peak_fluid_K"]:
            ion_error = first - float(expected["peak_first_species_K"])
            peaks = f"{ion_error:+.3f}, {water - float(expected['peak_fluid_K']):+.4f}"
        error = abs(solution.current / float(expected["current_A"]) - 1)
        errors = f"{error:.1e}", f"{solution.error_estimate:.1e}"
        rows.append([case.name, solution.elements, *errors, peaks, f"{duration:.2f}"])
    columns = ["case", "elements", "error", "estimate", "peak ion, water (K)", "seconds"]
    show("Reference cases", columns, rows)
