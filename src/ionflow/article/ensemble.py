"""Test each channel's claims on a Sobol sample of the parameters that the article leaves out."""

import math
from collections.abc import Mapping
from functools import cache

import numpy as np
import pandas as pd
from scipy.stats import qmc

from ionflow.article.claims import CLAIMS
from ionflow.article.claims.claim import FAILS, HOLDS, REPRODUCED, UNSOLVED, Claim
from ionflow.article.claims.evidence import Evidence
from ionflow.article.studies import run_study
from ionflow.article.study_settings import Ensemble, Study
from ionflow.article.variables import by_column, varied
from ionflow.case.schema import Case
from ionflow.errors import ConvergenceError

_VOLTAGES = 9


def parameter_sets(settings: Ensemble, channel: str) -> list[dict[str, float]]:
    """The whole sample. Every chunk draws all of it, so the chunking cannot change a set."""
    bounds = settings.bounds(channel)
    low, high = np.log(list(bounds.values())).T
    unit = qmc.Sobol(len(bounds), rng=settings.seed).random(settings.sets)
    rounded = [[float(f"{x:.6g}") for x in row] for row in np.exp(low + unit * (high - low))]
    return [dict(zip(bounds, row, strict=True)) for row in rounded]


def _ends_only(study: Study) -> Study:
    """Claims compare the ends of a sweep, so the values between them need not be solved."""
    vary = {}
    for name, values in study.values().items():
        ends = (min(values), max(values))  # type: ignore[type-var]
        keep = [isinstance(value, str) or value in (*ends, 0) for value in values]
        vary[name] = [given for given, kept in zip(study.vary[name], keep, strict=True) if kept]
    voltages = study.voltages
    if voltages and voltages.points > _VOLTAGES:
        voltages = voltages.model_copy(update={"points": _VOLTAGES})
    return study.model_copy(update={"vary": vary, "voltages": voltages})


def _solved_on_demand(channel: str, case: Case, studies: Mapping[str, Study]) -> Evidence:
    @cache
    def outcome(name: str) -> pd.DataFrame | ConvergenceError:
        try:
            return run_study(case, _ends_only(studies[name]))
        except ConvergenceError as error:
            return error

    def table(name: str) -> pd.DataFrame:
        if isinstance(found := outcome(name), ConvergenceError):
            raise found
        return found

    return Evidence(table, {channel: case})


def _test(claim: Claim, evidence: Evidence) -> dict[str, object]:
    try:
        measured, verdict = claim.judge(evidence)
    except ConvergenceError as error:
        return {"measured": math.nan, "outcome": UNSOLVED, "failure": str(error)}
    if math.isnan(measured):
        return {"measured": measured, "outcome": UNSOLVED, "failure": "no solution to measure"}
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
