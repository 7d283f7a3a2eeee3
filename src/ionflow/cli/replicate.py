"""`ionflow replicate`: lay the workflow out in a folder and run it."""

import contextlib
import hashlib
import io
import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import click

from ionflow.bundle import WORKFLOW_PARTS, workflow_root
from ionflow.errors import CaseError
from ionflow.files import write_files

# Checksums of the files as they were laid out, which tell a user's change from an old release.
RECORD = ".ionflow-files.json"
_NEEDED = ("snakemake", "papermill", "ipykernel", "jinja2")


def _workflow_files(root: Path) -> list[Path]:
    found = [path for part in WORKFLOW_PARTS for path in [root / part, *(root / part).rglob("*")]]
    relative = [path.relative_to(root) for path in sorted(found) if path.is_file()]
    return [path for path in relative if not any(p.startswith((".", "__")) for p in path.parts)]


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _read_record(path: Path) -> dict[str, str]:
    """With no readable record every file that differs counts as the user's, which is safe."""
    try:
        return dict(json.loads(path.read_bytes())["sha256"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def lay_out(directory: Path) -> list[Path]:
    """Copy the workflow into `directory`, and return the user's changed files, which are kept."""
    root, record = workflow_root(), _read_record(directory / RECORD)
    to_write: dict[Path, bytes | str] = {}
    kept = []
    for relative in _workflow_files(root):
        target, content = directory / relative, (root / relative).read_bytes()
        present = _checksum(target.read_bytes()) if target.exists() else None
        if present not in (None, _checksum(content), record.get(relative.as_posix())):
            kept.append(relative)
            continue
        record[relative.as_posix()] = _checksum(content)
        if present != _checksum(content):
            target.parent.mkdir(parents=True, exist_ok=True)
            to_write[target] = content
    write_files({**to_write, directory / RECORD: json.dumps({"sha256": record}, indent=1)})
    return kept


def _leaves_cores_open(directory: Path, arguments: list[str]) -> bool:
    """Snakemake's own parser knows every way to set them: -c1, --jobs, a profile, a variable."""
    from snakemake.cli import parse_args

    with (
        contextlib.chdir(directory),
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()),
    ):
        try:
            given = parse_args(arguments)[1]
        except (SystemExit, Exception):  # the run itself will say what is wrong
            return False
    return given.cores is None and given.jobs is None and given.executor in (None, "local")


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("directory", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--cores", help="Jobs to run at once.  [default: a profile's, or else all]")
@click.option("--no-run", is_flag=True, help="Only lay the files out.")
@click.argument("snakemake_arguments", nargs=-1, type=click.UNPROCESSED)
def replicate(
    directory: Path, cores: str | None, no_run: bool, snakemake_arguments: tuple[str, ...]
) -> None:
    """Lay the article's workflow out in DIR and build every table and figure.

    Files that you have changed are kept. Further arguments go to Snakemake: a target such as
    fig_07, or options.
    """
    if str(directory).startswith("-"):
        raise click.UsageError("give DIR before any of Snakemake's options")
    if not no_run and (missing := [name for name in _NEEDED if not find_spec(name)]):
        raise CaseError(
            f"the workflow needs {', '.join(missing)}, from the extra ionflow[workflow]. Install "
            'ionflow again with it; in a checkout: pip install ".[workflow]"'
        )
    for path in lay_out(directory):
        click.echo(f"Kept your changed {path}", err=True)
    if no_run:
        click.echo(f"The workflow is in {directory}. Run it there with: snakemake --cores all")
        return
    arguments = list(snakemake_arguments)
    if cores or _leaves_cores_open(directory, arguments):
        arguments = ["--cores", cores or "all", *arguments]
    command = [sys.executable, "-m", "snakemake", *arguments]
    sys.exit(subprocess.run(command, cwd=directory, check=False).returncode)
