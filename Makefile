PYTHON ?= python3
# The peers get an environment of their own: skfolio's cvxpy-base overwrites cvxpy's files.
VENV := .venv$(if $(PEERS),-peers)
BIN := $(VENV)/bin
COMMA := ,
# The browser tests mostly wait, so they start first and beside the rest.
WORKERS ?= -n 3 --dist loadfile --no-loadscope-reorder

.PHONY: run test lint bench

run: $(VENV)/.run
	$(BIN)/fofcore app $(OPTIONS)

test: $(VENV)/.dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest $(WORKERS) $(OPTIONS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.dev
	$(BIN)/python -m benchmarks.engine
	$(BIN)/python -m benchmarks.peers
	$(BIN)/python -m benchmarks.scaling
	$(BIN)/python -m benchmarks.solvency
	$(BIN)/python -m benchmarks.search
	$(BIN)/python -m benchmarks.files
	$(BIN)/python -m benchmarks.dashboard
	$(BIN)/python -m benchmarks.room

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev$(if $(PEERS),$(COMMA)peers)]"
	touch $@ $(VENV)/.run
