"""The workflow's wall times on two cores, in an empty directory."""

import subprocess
import sys
import tempfile
from functools import partial

from benchmarks.common import ROOT, seconds, show


def _run(*arguments: str) -> None:
    subprocess.run([sys.executable, "-m", *arguments], cwd=ROOT, capture_output=True, check=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        snakemake = partial(_run, "snakemake", "--cores", "2", "--directory")
        rows = [
            ["everything, from nothing", seconds(partial(snakemake, one))],
            ["nothing to do", seconds(partial(snakemake, one))],
            ["fig_16, from nothing", seconds(lambda: snakemake(other, "fig_16"))],
            ["ionflow --help", seconds(partial(_run, "ionflow", "--help"), 3)],
        ]
    show("The workflow", ["run", "seconds"], rows)
