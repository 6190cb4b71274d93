PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint bench

run: $(VENV)/.has-run
	@$(BIN)/maintplan solve configs/pump-seal.yaml

test: $(VENV)/.has-dev
	$(BIN)/pytest -q -n auto --dist worksteal

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict maintplan

# ONLY=part, fitting, catalog or fleet runs one group.
bench: $(VENV)/.has-bench
	@$(BIN)/python -m benchmarks $(ONLY)

EXTRAS_dev := [dev,cluster]
EXTRAS_bench := [bench]

$(VENV)/.has-%: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".$(EXTRAS_$*)"
	@touch $@
