PYTHON ?= python3
BIN := .venv/bin
# As in `make demo ARGS="--effort 2"`.
ARGS ?=

.PHONY: install demo test lint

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
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --quiet $(ARGS)

# mypy can't follow the mapping of models/ and solvers/ into the package, so it reads an installed tree.
lint: .venv/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build
	$(BIN)/pip install --quiet --no-deps --target build/tree .
	cp benchmarks/*.py build/tree
	cd build/tree && ../../$(BIN)/mypy --config-file ../../pyproject.toml -p designer
	cd build/tree && ../../$(BIN)/mypy --config-file ../../pyproject.toml *.py
	rm -rf build
