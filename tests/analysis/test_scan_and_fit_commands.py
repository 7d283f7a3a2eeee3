import json
import re
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner
from helpers import ROOT, SEVEN_LINES, described
from synthetic import CHARGE, DIAMETER, LENGTH, SALT, measured

import ionflow
from ionflow.cli import main, scan_output


@pytest.fixture(autouse=True)
def in_folder_with_a_pore(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pore.yaml").write_text(SEVEN_LINES, encoding="utf-8")


def run(command, *arguments, code=0):
    result = CliRunner().invoke(main, [command, "pore.yaml", *arguments], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def test_conductance_against_salt_is_one_command():
    text = run("scan", "--vary", f"{SALT}=1mM..1M:4", "--plot", "g.png", "--csv", "g.csv").stdout
    table = pd.read_csv("g.csv")
    assert list(table[f"{SALT} (M)"]) == [0.001, 0.01, 0.1, 1]
    assert table["conductance_S"][3] == pytest.approx(ionflow.solve(described()).conductance)
    assert re.search(rf"1 M +[\d.]+ +{1e9 * table['conductance_S'][3]:.5g}\n", text)
    assert "Caution: " in text
    assert Path("g.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("values", "scales", "lines"),
    [
        ({DIAMETER: ["4 nm", "-1 nm"], SALT: "1mM..1M:3"}, ("log", "log"), 2),
        ({"voltage": [-0.1, 0, 0.1]}, ("linear", "linear"), 0),
        ({"model": ["pnp", "et"]}, ("linear", "linear"), 0),
    ],
)
def test_a_scans_axes(values, scales, lines):
    figure = scan_output.draw(described(), ionflow.scan(described(), values), None)
    (panel,) = figure.axes
    assert (panel.get_xscale(), panel.get_yscale()) == scales
    assert panel.get_ylabel().startswith("current" if "voltage" in values else "conductance")
    assert sum(len(legend.texts) for legend in figure.legends) == lines


def test_a_scan_keeps_what_did_not_fail():
    result = run("scan", "--vary", f"{DIAMETER}=5nm, 0 nm", "--set", "voltage=50mV", "--json")
    document = json.loads(result.stdout)
    assert document[DIAMETER] == [5e-9, 0]
    assert document["voltage_V"] == [0.05, None]
    assert "must be positive" in document["failure"][1]
    assert "1 of 2 points failed" in result.stderr


def test_a_scans_values_may_be_words_lists_and_mappings():
    salts = "baths.both.concentrations={KCl: 1 M},{NaCl:1M}"
    options = ["--vary", salts, "--vary", f"{DIAMETER}=[4nm,8nm],5nm", "--show", "rectification"]
    document = json.loads(run("scan", *options, "--json").stdout)
    assert document[DIAMETER] == ["[4nm, 8nm]", "5nm"] * 2
    assert [ratio > 1.001 for ratio in document["rectification_ratio"]] == [True, False] * 2


def test_fit_several_files_and_write_everything():
    truth = described({LENGTH: "500 nm", DIAMETER: "7 nm"})
    for name, salt in (("c=weak.csv", "3 mM"), ("strong.csv", "1 M")):
        data = measured(truth.replace({SALT: salt}), [-0.1, -0.05, 0.05, 0.1], noise=0.002)
        (data * [1e3, 1e12]).to_csv(name, index=False, header=False)
    result = run(
        *("fit", "c=weak.csv", f"{SALT}=3mM", "strong.csv", "--units", "mV,pA", "--json"),
        *("--set", f"{LENGTH}=500nm", "--vary", DIAMETER, "--vary", f"{CHARGE}=..-1mC/m^2"),
        *(
            "--save",
            "fitted.yaml",
            "--csv",
            "values.csv",
            "--residuals",
            "r.csv",
            "--plot",
            "f.svg",
        ),
    )
    document = json.loads(result.stdout)
    values = [row["value"] for row in document["parameters"]]
    assert values == pytest.approx([7e-9, -0.02], rel=0.05)
    assert list(pd.read_csv("values.csv")["value"]) == pytest.approx(values, rel=1e-9)
    assert list(pd.read_csv("r.csv")["curve"]) == ["c=weak.csv"] * 4 + ["strong.csv"] * 4
    (region,) = ionflow.load_case("fitted.yaml").regions
    assert (region.length, region.radius[0]) == pytest.approx((500e-9, values[0] / 2), rel=1e-5)
    assert document["correlations"][0][0] == pytest.approx(1)
    assert "<svg" in Path("f.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["scan", "--vary", SALT], "write KEY=VALUES"),
        (["scan", "--vary", f"{SALT}=0,1M"], "0 has no unit"),
        (["scan", "--vary", "voltage=1V", "--vary", "voltage=2V"], "given twice"),
        (["fit", f"{SALT}=1M", "iv.csv", "--vary", LENGTH], "goes after that curve's file"),
        (["fit", "iv.csv", "--vary", f"{LENGTH}=5nm"], "which --set changes"),
        (["fit", "iv.csv", "--vary", LENGTH, "--save", "pore.yaml"], "already uses that file"),
        (["fit", "iv.csv", "lenght=1nm", "--vary", LENGTH, "--save", "out.yaml"], "iv.csv: lenght"),
    ],
)
def test_refusals(arguments, message):
    Path("iv.csv").write_text("V (mV),I (nA)\n-100,-3\n100,3\n")
    assert message in run(*arguments, code=2).stderr
    assert sorted(path.name for path in Path().iterdir()) == ["iv.csv", "pore.yaml"]


@pytest.mark.parametrize("page", ["scanning.md", "fitting.md"])
def test_the_manuals_example(page):
    for name, salt in (("weak.csv", "10 mM"), ("strong.csv", "1 M")):
        measured(described({SALT: salt}), [-0.1, 0.05, 0.1]).to_csv(name, index=False)
    text, names = (ROOT / "docs" / page).read_text(encoding="utf-8"), {}
    exec(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1], names)
    assert len(names["table"] if "table" in names else names["result"].table) > 1
