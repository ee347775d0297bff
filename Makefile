PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# GSYMEX_CHECKED=1 builds with bounds checks and assertions. A change of mode builds anew.
MODE := $(VENV)/.is-$(if $(GSYMEX_CHECKED),checked,plain)
BUILT_FROM := $(MODE) pyproject.toml setup.py $(shell grep -rl --include='*.py' '^\# cython:' gsymex; find gsymex -name '*.p[xy][dix]' ! -name '*.pyi')
# These import large libraries. Every solver is a fork, which costs in proportion to the process, so they run apart.
HEAVY_TESTS := tests/api tests/bridges tests/usergroups tests/explain tests/symmetry tests/counting/test_parallel.py

.PHONY: demo test lint bench clean

demo: $(VENV)/.has-core
	$(BIN)/gsymex detect examples/golfers.gs
	$(BIN)/gsymex solve examples/golfers.gs
	$(BIN)/gsymex solve examples/golfers.gs -D g=4 -D s=6 -D w=5

test: $(VENV)/.has-dev
	$(BIN)/python -m pytest -q -n auto $(addprefix --ignore=,$(HEAVY_TESTS))
	$(BIN)/python -m pytest -q -n auto $(HEAVY_TESTS)

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/.has-bench
	$(BIN)/python -m benchmarks $(SUITES)

clean:
	rm -rf $(VENV) build dist *.egg-info

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(MODE): | $(BIN)/python
	rm -f $(VENV)/.is-*
	touch $@

$(VENV)/.has-core: $(BUILT_FROM) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q gsymex grammar
	touch $@

$(VENV)/.has-%: $(BUILT_FROM) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	$(BIN)/python -m compileall -q gsymex grammar
	touch $@
