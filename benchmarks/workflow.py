"""The workflow's times, each in an empty directory, and the whole run beside the first release."""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from benchmarks.common import ROOT, seconds, show

RELEASE = "191ed8e"


def _run(*arguments: str) -> None:
    subprocess.run([sys.executable, "-m", *arguments], cwd=ROOT, capture_output=True, check=True)


def _on_one_core(checkout: Path, core: int) -> tuple[float, float]:
    """Wall and processor seconds of the default run, with all of its processes on `core`."""
    compileall.compile_dir(checkout / "src", quiet=1)  # as make setup does
    with tempfile.TemporaryDirectory() as folder:
        snakemake = [sys.executable, "-m", "snakemake", "--cores", "1", "--directory", folder]
        start = time.perf_counter()
        with subprocess.Popen(
            ["taskset", "--cpu-list", str(core), *snakemake, "--quiet", "all"],
            cwd=checkout,
            stdout=subprocess.DEVNULL,
        ) as run:
            _, status, usage = os.wait4(run.pid, 0)
        if status:
            raise RuntimeError(f"the run in {checkout} failed")
        return time.perf_counter() - start, usage.ru_utime + usage.ru_stime


def beside_the_release() -> None:
    """Both run at once, since the machine's speed drifts by more than 10 % between runs."""
    cores = sorted(os.sched_getaffinity(0))
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode or len(cores) < 2:
        print(f"\nThe comparison with {RELEASE} needs the git history and two cores.")
        return
    with tempfile.TemporaryDirectory() as released, ThreadPoolExecutor(2) as pool:
        subprocess.run(["tar", "-x", "-C", released], input=archive.stdout, check=True)
        old, new = pool.map(_on_one_core, [Path(released), ROOT], cores)
    rows = [[RELEASE, *old], ["this checkout", *new], ["ratio", new[0] / old[0], new[1] / old[1]]]
    show("The default run on one core", ["code", "seconds", "processor seconds"], rows)


def main() -> None:
    beside_the_release()
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        snakemake = partial(_run, "snakemake", "--cores", "2", "--directory")
        rows = [
            ["everything, from nothing", seconds(partial(snakemake, one))],
            ["nothing to do", seconds(partial(snakemake, one))],
            ["fig_16, from nothing", seconds(lambda: snakemake(other, "fig_16"))],
            ["fig_16, drawn again", seconds(lambda: snakemake(other, "fig_16", "--force"))],
            ["ionflow --help", seconds(partial(_run, "ionflow", "--help"), 3)],
        ]
    show("The workflow on two cores", ["run", "seconds"], rows)
