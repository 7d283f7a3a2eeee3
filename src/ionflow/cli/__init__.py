"""The command line. Commands import what they need when they run, which keeps `--help` quick."""

import os
import warnings
from typing import Any

import click

from ionflow import __version__
from ionflow.cli.channel import example, iv, solve
from ionflow.cli.dynamics import impedance, simulate
from ionflow.cli.fit import fit
from ionflow.cli.replicate import replicate
from ionflow.cli.scan import scan
from ionflow.cli.terminal import tolerate_encodings
from ionflow.errors import BoilingWarning, CaseError, ConvergenceError


class _BadInput(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    """Turns the expected failures and warnings into one line each."""

    def main(self, *args: Any, **kwargs: Any) -> Any:
        tolerate_encodings()
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", BoilingWarning)
            try:
                return super().invoke(ctx)
            except CaseError as error:
                raise _BadInput(str(error)) from None
            except ConvergenceError as error:
                raise click.ClickException(str(error)) from None
            except BrokenPipeError:
                raise
            except OSError as error:
                place = f"{error.filename}: " if error.filename else ""
                raise click.ClickException(f"{place}{error.strerror or error}") from None
            except MemoryError:
                raise click.ClickException(
                    "out of memory; ask for fewer elements or points, or a looser tolerance"
                ) from None
            finally:
                for message in dict.fromkeys(str(warning.message) for warning in caught):
                    click.echo(f"Warning: {message}", err=True)


@click.group(
    cls=_Commands,
    commands=[solve, iv, scan, fit, simulate, impedance, example, replicate],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="ionflow")
def main() -> None:
    """Ion flow through a pore or channel, from its description.

    \b
    Start from an example:
      ionflow example solid_state_pore
      ionflow solve solid_state_pore.yaml
    """
    # The banded systems are too narrow to gain from threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
