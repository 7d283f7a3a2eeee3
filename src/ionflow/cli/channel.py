"""The commands for one's own channel: `solve`, `iv` and `example`."""

from __future__ import annotations

import json
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import ionflow
from ionflow.bundle import examples
from ionflow.case import limits
from ionflow.cli.terminal import check_outputs, progress_bar
from ionflow.errors import CaseError
from ionflow.files import csv_text, write_files

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_FILE = click.Path(path_type=Path)


def _common_options(command: Callable[..., None]) -> Callable[..., None]:
    for decorate in (
        click.option("--plot", type=_FILE, metavar="FILE", help="Draw to a .png, .pdf or .svg."),
        click.option("--csv", "table", type=_FILE, metavar="FILE", help="Write the numbers."),
        click.option("--json", "as_json", is_flag=True, help="Print JSON, in SI units."),
        click.option(
            "--method",
            type=click.Choice(["newton", "gummel"], case_sensitive=False),
            default="newton",
            show_default=True,
        ),
        click.argument("case_file", metavar="CASE", type=_FILE),
    ):
        command = decorate(command)
    return command


def _locate(case_file: Path) -> Path:
    return case_file if case_file.is_file() else examples().get(str(case_file), case_file)


def _volts(option: str, text: str) -> float:
    from ionflow.case import units

    try:
        return units.VOLTAGE.parse(text)
    except ValueError as error:
        raise CaseError(f"{option}: {error}") from None


def _save(
    table: Path | None, numbers: pd.DataFrame, plot: Path | None, draw: Callable[[], Figure]
) -> None:
    contents: dict[Path, bytes | str] = {table: csv_text(numbers)} if table else {}
    if plot:
        from ionflow.plotting.style import render

        contents[plot] = render(draw(), plot.suffix)
    write_files(contents)


def _print_json(document: dict[str, Any]) -> None:
    click.echo(json.dumps(document, indent=2, allow_nan=False))


@click.command()
@_common_options
def solve(
    case_file: Path, method: str, as_json: bool, table: Path | None, plot: Path | None
) -> None:
    """Solve CASE, a case file or an example's name, at its voltage."""
    from ionflow.cli.summaries import solution_document

    case_file = _locate(case_file)
    check_outputs(table, plot, [case_file])
    case = ionflow.load_case(case_file)
    with progress_bar("Solving"):
        solution = ionflow.solve(case, method)
    _save(table, solution.profiles, plot, solution.plot)
    if as_json:
        _print_json(solution_document(solution))
    else:
        click.echo(str(solution))


@click.command()
@_common_options
@click.option("--from", "first", metavar="VOLTAGE", help="As -1V or -100mV.  [default: -|voltage|]")
@click.option("--to", "last", metavar="VOLTAGE", help="[default: |voltage| of the case]")
@click.option(
    "--points",
    type=click.IntRange(1, limits.SWEEP_POINTS),
    default=limits.DEFAULT_SWEEP_POINTS,
    show_default=True,
)
@click.option("--compare", type=_FILE, metavar="FILE", help="CSV of measured points, with units.")
def iv(
    case_file: Path,
    method: str,
    as_json: bool,
    table: Path | None,
    plot: Path | None,
    first: str | None,
    last: str | None,
    points: int,
    compare: Path | None,
) -> None:
    """Compute the current-voltage curve of CASE, a case file or an example's name."""
    from ionflow.case.measurements import load_measurements
    from ionflow.case.voltages import default_span, spaced_voltages
    from ionflow.cli.summaries import curve_document, curve_text

    case_file = _locate(case_file)
    check_outputs(table, plot, [case_file, compare])
    case = ionflow.load_case(case_file)
    measured = load_measurements(compare) if compare else None
    start = _volts("--from", first) if first is not None else -default_span(case)
    stop = _volts("--to", last) if last is not None else default_span(case)
    with progress_bar("Sweeping") as advance:
        curve = ionflow.sweep(case, spaced_voltages(start, stop, points), method, progress=advance)
        if measured is not None:
            computed = ionflow.sweep(case, measured["voltage_V"], method, progress=advance)
            measured["computed_A"] = computed["current_A"]
        document = curve_document(case, curve, measured)

    def draw() -> Figure:
        from ionflow.plotting.channel import draw_iv

        return draw_iv(curve, measured, title=f"{case.name} ({case.model})")

    _save(table, curve, plot, draw)
    if as_json:
        _print_json(document)
    else:
        click.echo(curve_text(document))


@click.command()
@click.argument("name", required=False)
@click.argument("file", required=False, type=_FILE)
def example(name: str | None, file: Path | None) -> None:
    """List the bundled cases, or copy NAME to FILE (NAME.yaml) to edit it."""
    bundled = examples()
    if name is None:
        for stem, path in bundled.items():
            first_line = path.read_text(encoding="utf-8", errors="replace").partition("\n")[0]
            click.echo(f"{stem:15} {first_line[1:].strip() if first_line[:1] == '#' else ''}")
        return
    if name not in bundled:
        raise CaseError(f"there is no example {name!r}; choose one of {', '.join(bundled)}")
    file = file or Path(f"{name}.yaml")
    if file.exists():
        raise CaseError(f"{file} exists already; give another name: ionflow example {name} FILE")
    write_files({file: bundled[name].read_bytes()})
    click.echo(f"Wrote {file}. Edit it, then run: ionflow solve {file}")
