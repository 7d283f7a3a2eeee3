"""What the commands print: documents for `--json`, and the same in pA and mV for reading."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ionflow.case.schema import Case
from ionflow.characteristics import rectification_ratio, reversal_potential
from ionflow.errors import CaseError, ConvergenceError
from ionflow.formatting import with_prefix
from ionflow.solution import Solution
from ionflow.solving import solve


def solution_document(solution: Solution) -> dict[str, Any]:
    return {
        "name": solution.case.name,
        "model": solution.case.model,
        "voltage_V": solution.case.voltage,
        "current_A": solution.current,
        "species_currents_A": solution.species_currents,
        "species_flows_per_s": solution.species_flows,
        "conductance_S": solution.conductance,
        "peak_temperatures_K": solution.peak_temperatures,
        "error_estimate": solution.error_estimate,
        "elements": solution.elements,
        "method": solution.method,
        "iterations": solution.iterations,
    }


def _if_found(what: str, compute: Callable[[], float]) -> float | None:
    """These take solves beyond the curve's, and a failure there does not spoil the curve."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            return compute()
    except (CaseError, ConvergenceError) as error:
        warnings.warn(f"no {what} is given: {error}", stacklevel=1)
        return None


def _lists(table: pd.DataFrame) -> dict[str, list[float | None]]:
    return {name: [None if np.isnan(x) else x for x in table[name]] for name in table.columns}


def curve_document(
    case: Case, curve: pd.DataFrame, measured: pd.DataFrame | None
) -> dict[str, Any]:
    span = float(min(curve["voltage_V"].max(), -curve["voltage_V"].min()))
    document: dict[str, Any] = {
        "name": case.name,
        "model": case.model,
        **_lists(curve),
        "conductance_at_zero_S": _if_found(
            "conductance", lambda: solve(case.replace(voltage="0 V")).conductance
        ),
        "reversal_potential_V": _if_found("reversal potential", lambda: reversal_potential(case)),
        "rectification_ratio": None,
        "rectification_voltage_V": None,
    }
    if span > 0:
        ratio = _if_found("rectification ratio", lambda: rectification_ratio(case, span))
        document |= {"rectification_ratio": ratio, "rectification_voltage_V": span}
    if measured is not None:
        misfit = float(np.sqrt(((measured["computed_A"] - measured["current_A"]) ** 2).mean()))
        document["measured"] = {**_lists(measured), "rms_difference_A": misfit}
    return document


def _table(document: dict[str, Any], columns: dict[str, str]) -> list[str]:
    titles = ["voltage (mV)", *(f"{title} (pA)" for title in columns)]
    rows = zip(document["voltage_V"], *(document[key] for key in columns.values()), strict=True)
    texts = [[f"{1e3 * row[0]:.6g}", *(f"{1e12 * x:.5g}" for x in row[1:])] for row in rows]
    widths = [max(12, len(title)) for title in titles]
    return ["  ".join(map(str.rjust, row, widths)) for row in [titles, *texts]]


def curve_text(document: dict[str, Any]) -> str:
    species = {key[8:-2]: key for key in document if key.startswith("current_") and key[8:-2]}
    lines = [f"{document['name']} ({document['model']})"]
    lines += [*_table(document, {"total current": "current_A", **species}), ""]
    if (conductance := document["conductance_at_zero_S"]) is not None:
        lines.append(f"conductance at 0 mV: {with_prefix(conductance, 'S')}")
    if (reversal := document["reversal_potential_V"]) is not None:
        lines.append(f"reversal potential: {1e3 * reversal:.4g} mV")
    if (ratio := document["rectification_ratio"]) is not None:
        span = 1e3 * document["rectification_voltage_V"]
        lines.append(f"rectification ratio |I({span:.6g} mV) / I({-span:.6g} mV)|: {ratio:.4g}")
    if None not in document["error_estimate"]:
        lines.append(f"largest estimated error: {100 * max(document['error_estimate']):.2g} %")
    if measured := document.get("measured"):
        lines += ["", *_table(measured, {"measured": "current_A", "computed": "computed_A"})]
        lines.append(f"root mean square difference: {1e12 * measured['rms_difference_A']:.4g} pA")
    return "\n".join(lines)
