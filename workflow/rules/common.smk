# The validated config, the source files that each kind of job depends on, and file names.

import fcntl
import json
import os
import re
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

ROOT = Path(workflow.basedir)
# Jobs run in this interpreter. Snakemake's `script` directive would not quote its path, and as a
# parameter it would rerun everything whenever the same environment is reached by another name.
os.environ.update(IONFLOW_PYTHON=sys.executable)

# A checkout runs its own source, whichever ionflow is installed.
if (ROOT / "src" / "ionflow").is_dir():
    sys.path.insert(0, str(ROOT / "src"))
    search_path = filter(None, [str(ROOT / "src"), os.environ.get("PYTHONPATH")])
    os.environ.update(PYTHONPATH=os.pathsep.join(search_path))

# Jobs run side by side, and a threaded BLAS would also make the last digits vary.
for library in ("OMP", "OPENBLAS", "MKL"):
    os.environ[f"{library}_NUM_THREADS"] = "1"

import ionflow
from ionflow.article.settings import channel_files, load_settings

PACKAGE = Path(ionflow.__file__).parent
# With --directory, a config folder there takes the place of the checkout's.
CONFIG = Path("config") if Path("config/config.yaml").exists() else ROOT / "config"


def near(path):
    """Relative if inside the working directory, so that a moved checkout reruns nothing."""
    path = Path(path).absolute()
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def sources(*patterns):
    """Snakemake does not follow imports, so the package's files are inputs."""
    return sorted({near(path) for pattern in patterns for path in PACKAGE.glob(pattern)})


def script_file(name):
    return near(ROOT / "workflow" / "scripts" / f"{name}.py")


try:
    CHANNELS = channel_files(CONFIG / "channels")
    # `config` holds what --configfile and --config gave, which goes on top of the defaults.
    SETTINGS = load_settings(CONFIG, config, workflow.configfiles)
    SETTINGS.check_channels(CHANNELS)
except ionflow.CaseError as error:
    logger.error(f"Error: {error}")
    sys.exit(2)

config.update(SETTINGS.model_dump(mode="json"))
CHANNELS = {name: near(path) for name, path in CHANNELS.items()}
ARTICLE_CHANNELS = {name: CHANNELS[name] for name in SETTINGS.article_channels}
OWN_CHANNELS = [name for name in CHANNELS if name not in ARTICLE_CHANNELS]
TABLES = {
    "table_1": "convergence",
    "table_2": "convergence",
    "orders": "convergence",
    "methods": "methods",
}
ENVIRONMENT = str(ROOT / "envs" / "environment.yaml")

BASE_CODE = sources("constants.py", "errors.py", "files.py", "formatting.py", "case/*.py")
SOLVER_CODE = BASE_CODE + sources(
    "differentiation/*.py",
    "discretization/*.py",
    "physics/*.py",
    "solvers/*.py",
    "solution.py",
    "solving.py",
    "article/study_settings.py",
    "article/variables.py",
)
STUDY_CODE = SOLVER_CODE + sources("article/studies.py", "article/unstabilized.py")
NORM_CODE = BASE_CODE + sources("article/norms.py", "article/printed_tables.csv")
PANEL_CODE = sources("article/figure_settings.py", "article/panel_data.py")
PLOT_CODE = NORM_CODE + PANEL_CODE + sources("plotting/*.py", "article/drawing/*.py")
CLAIM_CODE = NORM_CODE + sources("article/claims/*.py")
REPORT_CODE = (
    CLAIM_CODE
    + PANEL_CODE
    + sources("article/reporting/*.py", "article/settings.py", "article/tables.py")
)


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


def notebook_file(name):
    return near(ROOT / "notebooks" / f"{name}.ipynb")


# Each job is given only its own part of the config, so that other changes do not rerun it.
def ensemble_of_channel(wildcards):
    ranges = {wildcards.channel: config["ensemble"]["ranges"][wildcards.channel]}
    return json.dumps(config["ensemble"] | {"ranges": ranges})


def studies_of_channel(wildcards):
    studies = config["studies"].items()
    return json.dumps({name: s for name, s in studies if s["channel"] == wildcards.channel})


def figure_parameters(wildcards):
    stem = f"results/figures/{wildcards.figure}_{wildcards.subject}"
    return json.dumps(
        {"name": wildcards.figure, "given": config["figures"][wildcards.figure], "stem": stem}
    )


def figure_category(wildcards):
    if wildcards.figure.startswith("sup"):
        return "Supplementary figures"
    studies = [SETTINGS.studies.get(name) for name in SETTINGS.figures[wildcards.figure].sources]
    return next(
        (s.channel.replace("_", " ").capitalize() for s in studies if s), "Model and method"
    )


def data_files(names):
    return [f"results/data/{name}.csv" for name in names]


def table_files(name):
    return [f"results/tables/{name}.{kind}" for kind in ("csv", "tex", "md")]


def figure_files(name):
    stem = f"{name}_{SETTINGS.figures[name].subject}"
    return [
        f"results/figures/{stem}.png",
        f"results/figures/{stem}.pdf",
        f"results/notebooks/{stem}.ipynb",
    ]


def own_channel_files(name):
    files = [f"{stem}.{kind}" for stem in ("profiles", "iv") for kind in ("csv", "png", "pdf")]
    return [f"results/channels/{name}/{file}" for file in [*files, "notebook.ipynb"]]


def growing(amount):
    """A resource that doubles with each retry."""
    return lambda wildcards, attempt: amount * 2 ** (attempt - 1)


def lock_working_directory():
    """Keep a second run out. The descriptor stays open, so the lock ends with this process."""
    descriptor = os.open(".snakemake/ionflow.lock", os.O_RDWR | os.O_CREAT)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise WorkflowError("Another run is at work in this directory; wait for it to end.")
    except OSError as error:
        logger.warning(f"This file system has no locks ({error.strerror}): start only one run.")
