PYTHON ?= python3
VENV ?= .venv
CORES ?= 8
RUN = "$(VENV)/bin/python" -m
SNAKEMAKE = $(RUN) snakemake

.PHONY: all setup test lint test-cluster benchmark docs schema clean

all: setup
	$(SNAKEMAKE) --cores $(CORES)

# Compiling here spares every job from doing it, also where Python may not write bytecode.
setup: $(VENV)/.installed
	@$(RUN) compileall -q src

$(VENV)/.installed: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"ionflow needs Python 3.11 or newer; name one with: make PYTHON=python3.12")'
	$(PYTHON) -m venv "$(VENV)"
	$(RUN) pip install --quiet --compile --requirement envs/requirements.txt
	$(RUN) pip install --quiet --no-deps --editable .
	@"$(VENV)/bin/python" -c 'import matplotlib.font_manager' # builds the font cache once
	@touch "$@"

$(VENV)/.installed-%: envs/requirements-%.txt $(VENV)/.installed
	$(RUN) pip install --quiet --constraint envs/requirements.txt --requirement $<
	@touch "$@"

lint: setup $(VENV)/.installed-test
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	PATH="$$(cd "$(VENV)/bin" && pwd):$$PATH" snakefmt --check Snakefile workflow/rules
	$(SNAKEMAKE) --lint

test: lint
	$(RUN) pytest

test-cluster: setup $(VENV)/.installed-test
	tests/cluster/with-slurm $(RUN) pytest -m cluster tests/cluster

benchmark: setup $(VENV)/.installed-benchmark
	$(RUN) benchmarks

docs: setup
	$(SNAKEMAKE) --cores $(CORES) claims fig_08
	cp results/verdicts.md docs/verdicts.md
	cp results/figures/fig_08_gramicidin_cation_temperature.png docs/images/

schema: setup
	$(RUN) ionflow.article.json_schemas workflow/schemas

clean:
	rm -rf logs .snakemake $(filter-out results/README.md,$(wildcard results/*))
