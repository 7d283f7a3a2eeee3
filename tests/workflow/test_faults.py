"""Runs that are killed. A gate in the copied source holds a job at a known point until then."""

import os
import signal
import subprocess

import pytest
from helpers import SNAKEMAKE, csv_files, hold_at, snakemake, wait_for

pytestmark = pytest.mark.workflow

GATES = {
    "in a solve": ("solvers/continuation.py", "            self._predict(position)\n"),
    "while a result is written": ("files.py", "            os.replace(temporary, path)\n"),
    "in a notebook, after saving": ("plotting/style.py", "    return png\n"),
}


@pytest.mark.parametrize("gate", GATES)
def test_the_run_after_a_kill_completes(finished, checkout, gate):
    reached, released = hold_at(checkout, *GATES[gate])
    run = subprocess.Popen(
        [*SNAKEMAKE, "--cores", "2", "fig_07"],
        cwd=checkout,
        start_new_session=True,
        stderr=subprocess.DEVNULL,
    )
    try:
        wait_for(reached.exists)
        assert "Another run is at work" in snakemake(checkout, "--cores", 1, "table_1", check=False)
    finally:
        os.killpg(run.pid, signal.SIGKILL)
        run.wait()
    assert not list(checkout.glob("results/notebooks/*.ipynb"))
    assert csv_files(checkout).items() <= csv_files(finished).items()

    released.touch()
    snakemake(checkout, "--cores", 2, "fig_07")
    assert len(csv_files(checkout)) == 2
    assert csv_files(checkout).items() <= csv_files(finished).items()
    (figure,) = checkout.glob("results/figures/*.png")
    assert figure.read_bytes() == (finished / "results/figures" / figure.name).read_bytes()
