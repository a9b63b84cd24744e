PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: study test lint bench

study: .venv/.ortools
	$(BIN)/snakemake --cores 8 $(ARGS)

test: .venv/.dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal $(ARGS)

# The lint parses the Snakefile, which plans a study, so it runs in a scratch folder.
lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint --directory .venv/lint

bench: .venv/.ortools
	$(BIN)/python -m benchmarks $(ARGS)

# The environment, with the extra that the stamp is named after.
.venv/.%: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
