"""The workflow behaves as Snakemake's users expect."""

import json
import re
import subprocess
import sys

import jsonschema
import pandas as pd
import pytest
import yaml
from click.testing import CliRunner
from helpers import ROOT, SNAKEMAKE, edit, snakemake

from ionflow.cli import main, replicate

pytestmark = pytest.mark.workflow


def written(folder):
    files = [path for path in (folder / "results").rglob("*") if path.is_file()]
    return {path: path.stat().st_mtime_ns for path in files}


@pytest.mark.parametrize(
    ("arguments", "stems"),
    [
        (["-f", "fig_07", "table_1"], {"fig_07_gramicidin_iv_both_baths", "table_1"}),
        (["--forcerun", "fig_01", "table_2"], {"fig_01_schematic", "table_2", "report"}),
    ],
)
def test_forcing_a_short_target_makes_it_again(finished_copy, arguments, stems):
    before = written(finished_copy)
    snakemake(finished_copy, "-c1", *arguments)
    changed = written(finished_copy).items() - before.items()
    assert {path.stem[:7] for path, _ in changed} == {stem[:7] for stem in stems}


def test_a_run_prints_a_short_line_for_each_job_and_names_the_report(finished_copy):
    lines = snakemake(finished_copy, "-c1", "--forcerun", "orders").splitlines()
    lines = [line for line in lines if not line.startswith("Caution for conical_pore: ")]
    assert lines[-5].endswith("] write_table orders")
    assert lines[-1] == "Done. See results/report.html"
    assert len(lines) < 20
    assert max(map(len, lines)) < 100


def test_a_failed_job_shows_its_error_and_little_else(checkout):
    edit(checkout / "workflow/scripts/solve_study.py", "import sys", "import sys; sys.exit('Oh!')")
    output = snakemake(checkout, "-c1", "fig_07", check=False)
    assert "\nOh!\n" in output
    assert "logs/solve_study/gramicidin_both_baths_iv.log" in output
    assert max(map(len, output.splitlines())) < 320


def test_overlays_are_read_as_people_save_them(checkout):
    text = "# réglé à la main\r\nmodel_problems:\r\n\tconvergence: {elements: [010, 020, 040]}\r\n"
    (checkout / "mine.yaml").write_bytes(text.encode("cp1252"))
    target = "results/data/convergence.csv"
    length = "model_problems={convergence: {length: 4}}"
    snakemake(checkout, target, "-c1", "--configfile", "mine.yaml", "--config", length)
    assert sorted(set(pd.read_csv(checkout / target)["elements"])) == [10, 20, 40]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ensemble: {sets: 4\n", "mine.yaml, line 2: this is not valid YAML"),
        ("- ensemble\n", "mine.yaml: expected keys with values"),
        (None, "mine.yaml: cannot be read"),
    ],
)
def test_a_faulty_overlay_is_one_message(checkout, text, message):
    if text:
        (checkout / "mine.yaml").write_text(text)
    output = snakemake(checkout, "-c1", "--configfile", "mine.yaml", check=False)
    assert message in output
    assert "Traceback" not in output


def schema(name):
    return json.loads((ROOT / f"workflow/schemas/{name}.schema.json").read_bytes())


def test_the_schemas_take_every_shipped_file_and_refuse_a_wrong_one():
    patterns = {"config": ["*", "overlays/*"], "case": ["channels/*"], "beyond": ["beyond/*"]}
    for name, globs in patterns.items():
        for path in (path for glob in globs for path in ROOT.glob(f"config/{glob}.yaml")):
            jsonschema.validate(yaml.safe_load(path.read_bytes()), schema(name))
    for wrong in ({"ensemble": {"set": 4}}, {"ensemble": {"sets": 1}}):
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(wrong, schema("config"))


def test_the_linter_asks_only_for_environments_by_rule():
    """The whole run has one environment, Snakemake's own."""
    titles = set(re.findall(r"^ +\* (.*):$", snakemake(ROOT, "--lint", check=False), re.MULTILINE))
    assert titles == {"Specify a conda environment or container for each rule."}


@pytest.mark.parametrize(
    ("given", "passed"),
    [
        ("fig_07", "--cores all fig_07"),
        ("--cores 3 fig_07", "--cores 3 fig_07"),
        ("-c1", "-c1"),
        ("-j 2 fig_07", "-j 2 fig_07"),
        ("--profile workflow/profiles/slurm", "--profile workflow/profiles/slurm"),
    ],
)
def test_replicate_leaves_the_cores_to_the_user_or_the_profile(
    tmp_path, monkeypatch, given, passed
):
    commands = []

    def run(command, **options):
        commands.append(command)
        return subprocess.CompletedProcess(command, 0)

    module = sys.modules[replicate.callback.__module__]
    monkeypatch.setattr(module, "subprocess", type("Stand-in", (), {"run": staticmethod(run)}))
    assert CliRunner().invoke(main, ["replicate", str(tmp_path), *given.split()]).exit_code == 0
    assert commands == [[*SNAKEMAKE, *passed.split()]]
