VENV ?= .venv
ifeq ($(OS),Windows_NT)
PYTHON ?= py -3
BIN := $(VENV)/Scripts
else
PYTHON ?= python3
BIN := $(VENV)/bin
endif

.PHONY: run test lint bench bench-resolves

run: $(VENV)/.has-run
	@$(BIN)/maintplan solve configs/pump-seal.yaml

test: $(VENV)/.has-dev
	$(BIN)/pytest -q -n auto --dist worksteal

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict maintplan

# ONLY=part, or another module of benchmarks/, runs one group.
bench: $(VENV)/.has-bench
	@$(BIN)/python -m benchmarks $(ONLY)

# Checks that `make bench` could install, without installing anything.
bench-resolves: $(VENV)/.has-run
	$(BIN)/python -m pip install --quiet --dry-run --ignore-installed ".$(EXTRAS_bench)"
	$(BIN)/python -m pip install --quiet --dry-run --ignore-installed --no-deps $(ALONE_bench)

EXTRAS_dev := [dev,cluster]
EXTRAS_bench := [bench]
ALONE_bench := stockpyl==1.0.2

# An environment that nothing was ever installed in may be of the wrong Python, so it is made anew.
$(VENV)/.has-%: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "maintplan needs Python 3.11 or later; try make PYTHON=python3.12")' \
		|| ls $(VENV)/.has-* >/dev/null 2>&1
	ls $(VENV)/.has-* >/dev/null 2>&1 || $(PYTHON) -m venv $(if $(wildcard $(VENV)/pyvenv.cfg),--clear) $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".$(EXTRAS_$*)"
	$(if $(ALONE_$*),$(BIN)/python -m pip install --quiet --no-deps $(ALONE_$*))
	@touch $@
