"""Where a command's output goes: protected files, links, pipes and poor terminals."""

import io
import os
import stat
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

import ionflow
from ionflow.cli import main
from ionflow.files import write_files


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def solve(*options, **runner):
    return CliRunner(**runner).invoke(main, ["solve", "slit", *options], catch_exceptions=False)


def test_a_read_only_file_is_kept():
    Path("out.csv").write_text("kept")
    Path("out.csv").chmod(0o444)
    result = solve("--csv", "out.csv", "--plot", "out.png")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "out.csv: the file is read-only" in result.stderr
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"out.csv": "kept"}


def test_a_file_keeps_its_mode():
    Path("out.csv").touch(0o600)
    write_files({Path("out.csv"): "new"})
    assert stat.S_IMODE(Path("out.csv").stat().st_mode) == 0o600


@pytest.mark.parametrize("exists", [True, False])
def test_a_link_is_written_through(exists):
    Path("data").mkdir()
    if exists:
        Path("data/real.csv").write_text("old")
    Path("out.csv").symlink_to("data/real.csv")
    assert solve("--csv", "out.csv").exit_code == 0
    assert Path("out.csv").is_symlink()
    assert Path("data/real.csv").read_text().startswith("x_m,")


def test_a_link_to_itself_is_refused():
    Path("out.csv").symlink_to("out.csv")
    assert "out.csv: Too many levels" in solve("--csv", "out.csv").stderr


def test_a_dash_prints_the_table_alone():
    result = solve("--csv", "-")
    assert pd.read_csv(io.StringIO(result.stdout))["x_m"].iloc[-1] == pytest.approx(1e-4)
    assert "mesh error" in result.stderr
    assert not list(Path().iterdir())


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_named():
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "ionflow", "example"]
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.stderr == "Error: standard output: No space left on device\n"
    assert result.returncode == 1


def test_a_terminal_without_greek_gets_escapes():
    result = solve("--set", "name=α-hemolysin", "--set", "fluid.flow=stokes", charset="cp437")
    assert "α-hemolysin" in result.stdout
    assert "m^3/s" in result.stdout
    assert r"\u03b1-hemolysin (pnp)" in solve("--set", "name=α-hemolysin", charset="cp1252").stdout


def test_running_out_of_memory_is_one_line(monkeypatch):
    def exhaust(*_):
        raise MemoryError

    monkeypatch.setattr("ionflow.solving.driver_for", exhaust)
    result = solve()
    assert (result.exit_code, result.stderr.count("\n")) == (1, 1)
    assert "out of memory" in result.stderr


def panels(name):
    figure = ionflow.solve(ionflow.load_case(name)).plot()
    return {panel.get_title("left").split("$ ")[-1]: panel for panel in figure.axes}


def test_a_cones_tip_gets_room_in_the_profile_plot():
    cone = panels("conical_pore")
    assert "Temperature" not in cone
    assert cone["Fixed charge"].lines[0].get_ydata()[0] == pytest.approx(-1.107, abs=1e-3)
    field = cone["Field"]
    on_axis = (field.transData - field.transAxes).transform([(0, 0), (120, 0)])[:, 0]
    assert on_axis[1] - on_axis[0] > 0.3  # for the first hundredth of its length


def test_a_straight_channel_is_drawn_to_scale():
    assert {panel.get_xscale() for panel in panels("slit").values()} == {"linear"}
    assert panels("slit")["Shape"].get_ylabel() == "height (nm)"
    assert "Temperature" in panels("gramicidin")


def test_the_end_of_a_key_is_answered_with_the_whole_key():
    result = solve("--set", "height=5nm")
    assert result.exit_code == 2
    assert "write the whole key: regions.0.height" in result.stderr
