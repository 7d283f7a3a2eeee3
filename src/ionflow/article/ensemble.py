"""Test each channel's claims on a Sobol sample of the parameters that the article leaves out."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import qmc

from ionflow.article.claims import CLAIMS
from ionflow.article.claims.claim import FAILS, HOLDS, REPRODUCED, UNSOLVED, Claim
from ionflow.article.claims.evidence import Evidence
from ionflow.article.studies import StudySolver, stack
from ionflow.article.study_settings import Ensemble, Study
from ionflow.article.variables import VARIABLES, by_column, varied
from ionflow.case.schema import Case
from ionflow.errors import ConvergenceError


def parameter_sets(settings: Ensemble, channel: str) -> list[dict[str, float]]:
    """The whole sample. Every chunk draws all of it, so the chunking cannot change a set."""
    bounds = settings.bounds(channel)
    low, high = np.log(list(bounds.values())).T
    unit = qmc.Sobol(len(bounds), rng=settings.seed).random(settings.sets)
    rounded = [[float(f"{x:.6g}") for x in row] for row in np.exp(low + unit * (high - low))]
    return [dict(zip(bounds, row, strict=True)) for row in rounded]


def _narrowed(
    study: Study, where: Mapping[str, Any]
) -> tuple[dict[str, list[Any]], list[float] | None]:
    """The values and the voltages of the rows that a claim asks for."""

    def narrow(column: str, values: list[Any]) -> list[Any]:
        wanted = where.get(column)
        return values if wanted is None else [wanted(values) if callable(wanted) else wanted]

    values = {name: narrow(VARIABLES[name].column, given) for name, given in study.values().items()}
    return values, narrow("voltage_V", study.voltages.values()) if study.voltages else None


def _solved_on_demand(channel: str, case: Case, studies: Mapping[str, Study]) -> Evidence:
    solver = StudySolver(case)
    outcomes: dict[str, pd.DataFrame | ConvergenceError] = {}

    def table(name: str, where: Mapping[str, Any]) -> pd.DataFrame:
        request = studies[name].record, *_narrowed(studies[name], where)
        if (key := repr(request)) not in outcomes:
            try:
                outcomes[key] = stack(solver.curves(*request))
            except ConvergenceError as error:
                outcomes[key] = error
        if isinstance(found := outcomes[key], ConvergenceError):
            raise found
        return found

    return Evidence(table, {channel: case})


def _test(claim: Claim, evidence: Evidence) -> dict[str, object]:
    try:
        measured, verdict = claim.judge(evidence)
    except ConvergenceError as error:
        return {"measured": math.nan, "outcome": UNSOLVED, "failure": str(error)}
    if math.isnan(measured):
        return {"measured": measured, "outcome": UNSOLVED, "failure": "no solution was found"}
    return {
        "measured": measured,
        "outcome": HOLDS if verdict == REPRODUCED else FAILS,
        "failure": "",
    }


def run_chunk(
    channel: str, case: Case, studies: Mapping[str, Study], settings: Ensemble, chunk: int
) -> pd.DataFrame:
    """One row for each claim and each parameter set of chunk number `chunk`, from 0."""
    claims = [claim for claim in CLAIMS if claim.channel == channel and claim.measure]
    sets, rows = parameter_sets(settings, channel), []
    for index in np.array_split(np.arange(settings.sets), settings.chunks)[chunk]:
        evidence = _solved_on_demand(channel, varied(case, sets[index]), studies)
        for claim in claims:
            labels = {"set": index, **by_column(sets[index]), "claim": claim.id}
            rows.append(labels | _test(claim, evidence))
    return pd.DataFrame(rows)
