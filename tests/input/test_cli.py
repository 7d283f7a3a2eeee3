import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner
from helpers import CASES, case, edit

import ionflow
from ionflow.cli import main
from ionflow.files import write_files
from ionflow.plotting.style import render


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments, code=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def test_help_loads_no_numerical_library():
    code = "import sys, ionflow.cli; print({'numpy', 'pandas', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_solve_prints_and_writes():
    text = run("solve", CASES / "k_channel.yaml", "--csv", "p.csv", "--plot", "p.PNG").stdout
    assert all(part in text for part in ("at 100 mV", "19.86", "pA", "13.5 nm", "estimated error"))
    assert list(pd.read_csv("p.csv").columns[:3]) == ["x_m", "potential_V", "concentration_K_M"]
    assert Path("p.PNG").read_bytes().startswith(b"\x89PNG")
    document = json.loads(run("solve", CASES / "k_channel.yaml", "--json").stdout)
    assert document["current_A"] == ionflow.solve(case("k_channel")).current


def test_iv_runs_from_first_to_last_and_compares():
    Path("m.csv").write_text("V (mV);I (nA)\n1000;2,5\n")
    arguments = [
        "iv",
        "conical_pore",
        "--from",
        "1V",
        "--to",
        "-1000 mV",
        "--points",
        5,
        "--compare",
        "m.csv",
    ]
    document = json.loads(run(*arguments, "--json", "--csv", "iv.csv", "--plot", "iv.svg").stdout)
    assert (
        document["voltage_V"] == list(pd.read_csv("iv.csv")["voltage_V"]) == [1, 0.5, 0, -0.5, -1]
    )
    assert document["rectification_ratio"] == pytest.approx(
        -document["current_A"][0] / document["current_A"][-1]
    )
    assert document["reversal_potential_V"] == 0
    assert document["measured"]["rms_difference_A"] == pytest.approx(2.51116e-9 - 2.5e-9, abs=1e-12)
    assert "measured" in Path("iv.svg").read_text()
    assert "rectification ratio" in run(*arguments).stdout


def test_examples_can_be_listed_copied_and_solved_but_not_overwritten():
    assert "conical_pore" in run("example").stdout
    run("example", "conical_pore")
    edit(Path("conical_pore.yaml"), "voltage: 1 V", "voltage: 0.5 V")
    assert "exists already" in run("example", "conical_pore", code=2).stderr
    assert "at 500 mV" in run("solve", "conical_pore.yaml").stdout
    assert "choose one of" in run("example", "nothing", code=2).stderr


@pytest.mark.parametrize(
    ("old", "new", "options", "code", "message"),
    [
        ("0.1 V", "0.1", [], 2, "pore.yaml, line 13: voltage"),
        (
            "thd\nspecies:\n  Na: {valence: 1, diffusivity: 1.33e-9",
            "thd\nspecies:\n  Na: {valence: 1, diffusivity: 1.33e-6",
            [],
            1,
            "continuation reached",
        ),
        ("", "", ["--plot", "no/p.png"], 2, "there is no folder"),
        ("", "", ["--plot", "p.bmp"], 2, "end the name in"),
        ("", "", ["--csv", "pore.yaml"], 2, "already uses that file"),
    ],
)
def test_a_fault_gives_one_line_and_no_file(old, new, options, code, message):
    Path("pore.yaml").write_text((CASES / "gramicidin.yaml").read_text().replace(old, new))
    result = run("solve", "pore.yaml", "--csv", "out.csv", *options, code=code)
    assert (result.stdout, result.stderr.count("\n")) == ("", 1)
    assert message in result.stderr
    assert [path.name for path in Path().iterdir()] == ["pore.yaml"]


def test_a_voltage_option_needs_its_unit():
    assert "--from: -1 has no unit" in run("iv", "gramicidin", "--from", "-1", code=2).stderr


def test_boiling_is_reported_beside_clean_json():
    Path("hot.yaml").write_text((CASES / "diode_five_volts.yaml").read_text().replace("pnp", "et"))
    result = run("solve", "hot.yaml", "--json")
    assert json.loads(result.stdout)["peak_temperatures_K"]["fluid"] > 373
    assert "would boil" in result.stderr


def test_files_are_written_all_or_none():
    Path("old.csv").write_text("kept")
    with pytest.raises(OSError, match=r"b\.csv"):
        write_files({Path("old.csv"): "new", Path("missing/b.csv"): "new"})
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"old.csv": "kept"}


def test_names_stay_plain_text():
    name = r'_$\frac{$<b>,"[/red]'
    text = (CASES / "gramicidin.yaml").read_text()
    Path("odd.yaml").write_text(
        text.replace("Na:", f"'{name}':").replace("gramicidin", f"'../{name}'")
    )
    assert name in run("solve", "odd.yaml", "--csv", "p.csv", "--plot", "p.pdf").stdout
    assert f"concentration_{name}_M" in pd.read_csv("p.csv")
    assert name in run("iv", "odd.yaml", "--points", 3, "--plot", "iv.png").stdout
    solution = ionflow.solve(ionflow.load_case("odd.yaml"))
    assert "<b>" not in solution._repr_html_()
    figure = solution.plot()
    assert len(figure.legends[0].texts) == 3
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert render(figure, "svg")
