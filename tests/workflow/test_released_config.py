"""released/ holds the config and the notebooks of 191ed8e, as a user of that release has them."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
from helpers import csv_files, snakemake

pytestmark = pytest.mark.workflow


def test_they_build_the_whole_default_target(finished, checkout):
    for part in ("config", "notebooks"):
        shutil.rmtree(checkout / part)
        shutil.copytree(Path(__file__).with_name("released") / part, checkout / part)
    output = snakemake(checkout, "--cores", 2, "--configfile", "config/overlays/quick.yaml")
    assert output.splitlines()[-1] == "Done. See results/report.html"

    def figures(folder):
        return sorted(path.name[:6] + path.suffix for path in folder.glob("results/figures/*"))

    assert figures(checkout) == figures(finished)
    assert (checkout / "results/channels/conical_pore/iv.png").exists()
    assert csv_files(checkout)["tables/table_1.csv"] == csv_files(finished)["tables/table_1.csv"]
    old, new = (pd.read_csv(folder / "results/claims.csv") for folder in (checkout, finished))
    pd.testing.assert_frame_equal(old[["id", "verdict"]], new[["id", "verdict"]])
