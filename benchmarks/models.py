"""The three models and the two methods: the diode on 200 elements, 41 voltages from 0 to 1 V."""

from functools import partial

import ionflow
from benchmarks.common import diode, seconds, show
from benchmarks.peer import VOLTAGES


def main() -> None:
    times = {
        model: [
            seconds(partial(ionflow.sweep, diode().replace(model=model), VOLTAGES, method), 3)
            for method in ("newton", "gummel")
        ]
        for model in ("pnp", "et", "thd")
    }
    rows = [[model, 1e3 * n, n / times["pnp"][0], g / n] for model, (n, g) in times.items()]
    show("Models and methods", ["model", "Newton (ms)", "over PNP", "Gummel over Newton"], rows)
