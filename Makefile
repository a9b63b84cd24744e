PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: study test test-fast test-lowest lint docs bench

study: .venv/.ortools
	$(BIN)/snakemake --cores 8 $(ARGS)

test: .venv/.dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal $(ARGS)

test-fast: .venv/.dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m 'not pipeline' $(ARGS)

# The quick study, on the lowest version of each dependency that pyproject.toml allows.
test-lowest: LOWEST := $(CURDIR)/.venv/lowest
test-lowest: .venv/.dev
	rm -rf $(LOWEST)
	$(BIN)/uv venv --quiet --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct '.[abcvoting,slurm]'
	$(LOWEST)/bin/pjrplus init $(LOWEST)/study
	cd $(LOWEST)/study && ../bin/snakemake --cores 8 --configfile config/quick.yaml

# The lint parses the Snakefile, which plans a study, so it runs in a scratch folder. Its one
# allowed complaint is that jobs run in Snakemake's own environment.
lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --list-rules --directory .venv/lint > /dev/null
	! $(BIN)/snakemake --lint --directory .venv/lint 2>&1 | grep '^ *\* ' | grep -v 'conda environment'

# The site, in build/docs. A warning is an error.
docs: .venv/.docs
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --conf-dir docs . build/docs

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ARGS)

# The environment, with the extra that the stamp is named after.
.venv/.%: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
