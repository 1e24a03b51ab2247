PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --quiet
# As in `make demo ARGS="--effort 2"`.
ARGS ?=

.PHONY: install demo test test-quick test-lowest lint

install: .venv/.installed

.venv/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/.tools: .venv/.installed
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[test,lint]"
	touch $@

demo: .venv/.installed
	$(BIN)/design solve --J 15 --L 30 --dv 3 --n2 12 --lift $(ARGS)

test: .venv/.tools
	$(PYTEST) $(ARGS)

test-quick: .venv/.tools
	$(PYTEST) -m "not slow" $(ARGS)

# Every test again, on the lowest version of each dependency that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv .venv-lowest
	.venv-lowest/bin/pip install --quiet --constraint constraints-lowest.txt --editable ".[test]"
	.venv-lowest/bin/pytest --numprocesses auto --maxprocesses 4 --quiet $(ARGS)

lint: .venv/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy benchmarks
	$(BIN)/lint-imports --no-logo
