"""How many random channels can be followed through a random step."""

import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

import numpy as np
import pandas as pd

import ionflow
from benchmarks.common import show
from benchmarks.random_cases import liquid_voltage, random_case
from ionflow.case.schema import Case
from ionflow.dynamics.simulation import simulate

# The models take turns by index. A vTHD trace takes ten times as long, so there are fewer.
INDICES = [index for index in range(420) if index % 3 != 2 or index < 60]
SEED = 20261228  # not among those that the stepping was tuned on
_CAUSES = {
    "Continuation": "no steady state to start from",
    "continuation": "no steady state to start from",
    "speed of sound": "ions reach the speed of sound",
    "run away": "temperature runs away",
    "refinement ended": "mesh limit",
}


def random_step(index: int, seed: int = SEED) -> Case:
    """A random case whose voltage jumps anywhere in its range, for 0.01 to 10 diffusion times.

    In one of three cases that have a temperature, a bath's jumps as well.
    """
    case, rng = random_case(index, seed), np.random.default_rng([seed, index, 1])
    most = 2.0 if case.model == "pnp" else min(2.0, liquid_voltage(case))
    length = sum(region.length for region in case.regions)
    slowest = min(species.diffusivity for species in case.species.values())
    stimulus: dict[str, Any] = {
        "duration": f"{length**2 / slowest * 10 ** rng.uniform(-2, 1)!r} s",
        "voltage": {"step": f"{rng.uniform(-most, most)!r} V"},
    }
    if case.model != "pnp" and rng.random() < 1 / 3:
        side = rng.choice(["left", "right"])
        stimulus[f"{side}_temperature"] = {"step": f"{rng.uniform(275, 330):.2f} K"}
    return case.replace(stimulus=stimulus)


def trial(index: int, seed: int = SEED) -> dict[str, Any]:
    case = random_step(index, seed)
    outcome: dict[str, Any] = {"index": index, "model": case.model, "finished": False}
    start = time.process_time()
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            trace = simulate(case)
    except ionflow.ConvergenceError as error:
        cause = next(
            (name for key, name in _CAUSES.items() if key in str(error)), "steps too short"
        )
        return outcome | {"seconds": time.process_time() - start, "cause": cause}
    sizes = {"steps": trace.steps, "elements": trace.elements}
    return outcome | sizes | {"finished": True, "seconds": time.process_time() - start}


def main() -> None:
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        trials, again = (pd.DataFrame(pool.map(trial, INDICES)) for _ in range(2))
    # One timing decides the ratio, and a busy moment on the host can double it.
    trials["seconds"] = np.minimum(trials["seconds"], again["seconds"])
    rows = []
    for model, tried in [*trials.groupby("model", sort=False), ("all", trials)]:
        seconds = tried["seconds"].quantile([0.5, 0.9, 1])
        slowest = tried.nlargest(1, "seconds")["index"].item()
        rows.append(
            [
                model,
                f"{tried['finished'].sum()} of {len(tried)}",
                f"{tried['steps'].median():.0f}",
                f"{tried['elements'].median():.0f}",
                ", ".join(f"{value:.1f}" for value in seconds),
                f"{seconds[1] / seconds[0.5]:.0f} (index {slowest})",
            ]
        )
    columns = ["model", "finished", "median steps", "median elements"]
    columns += ["CPU seconds: median, 9 in 10, most", "most over median"]
    show("Random steps", columns, rows)
    raised = trials[~trials["finished"]]
    if len(raised):
        causes = raised.groupby(["model", "cause"])["index"].agg(["size", "min"]).reset_index()
        show("Those that raised", ["model", "cause", "cases", "first index"], causes.to_numpy())
