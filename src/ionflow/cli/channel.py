"""The commands for one's own channel: `solve`, `iv` and `example`."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import click

import ionflow
from ionflow.bundle import examples
from ionflow.case import limits
from ionflow.cli.common import FILE, Request, case_options, measurement_options, method_option
from ionflow.cli.terminal import progress_bar
from ionflow.errors import CaseError
from ionflow.files import write_files

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


def _volts(option: str, text: str) -> float:
    from ionflow.case import units

    try:
        return units.VOLTAGE.parse(text)
    except ValueError as error:
        raise CaseError(f"{option}: {error}") from None


@click.command()
@case_options
@method_option
def solve(request: Request, method: str) -> None:
    """Solve CASE, a case file or an example's name, at its voltage."""
    from ionflow.cli.summaries import solution_document

    case = request.read_case()
    with progress_bar("Solving"):
        solution = ionflow.solve(case, method)
    request.deliver(
        case,
        document=solution_document(solution),
        summary=str(solution),
        table=solution.profiles,
        draw=solution.plot,
    )


@click.command()
@case_options
@method_option
@click.option("--from", "first", metavar="VOLTAGE", help="As -1V or -100mV.  [default: -|voltage|]")
@click.option("--to", "last", metavar="VOLTAGE", help="[default: |voltage| of the case]")
@click.option(
    "--points",
    type=click.IntRange(1, limits.SWEEP_POINTS),
    default=limits.DEFAULT_SWEEP_POINTS,
    show_default=True,
)
@click.option("--compare", type=FILE, metavar="FILE", help="Measured points, as text or .xlsx.")
@measurement_options
def iv(
    request: Request,
    method: str,
    first: str | None,
    last: str | None,
    points: int,
    compare: Path | None,
    read_measured: Callable[[Path], pd.DataFrame],
) -> None:
    """Compute the current-voltage curve of CASE, a case file or an example's name."""
    from ionflow.case.voltages import default_span, spaced_voltages
    from ionflow.cli.summaries import curve_document, curve_text

    case = request.read_case([compare])
    measured = read_measured(compare) if compare else None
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

    request.deliver(case, document=document, summary=curve_text(document), table=curve, draw=draw)


@click.command()
@click.argument("name", required=False)
@click.argument("file", required=False, type=FILE)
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
