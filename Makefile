PYTHON ?= python3
# Further arguments for Snakemake or pytest: make replicate ARGS="--cores 4 comparison"
ARGS ?=

VENV := .venv/bin/python -m
INSTALLED := .venv/.installed

.PHONY: replicate quick test test-lowest lint ship pins

replicate: $(INSTALLED)
	$(VENV) rlcvar run $(ARGS)

# Every study, barely trained. In a folder of its own, so that it replaces no real result.
quick: $(INSTALLED)
	$(VENV) rlcvar run all docs backtest $(ARGS) --directory build/quick --configfile workflow/configs/quick.yaml

test: $(INSTALLED)
	$(VENV) pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: $(INSTALLED)
	$(VENV) ruff check .
	$(VENV) ruff format --check .
	.venv/bin/lint-imports --no-cache
	$(VENV) mypy
	.venv/bin/snakefmt --check Snakefile workflow

# The quick tests again, on the lowest version of each dependency that pyproject.toml admits.
test-lowest: $(INSTALLED)
	.venv/bin/python tests/lowest_versions.py build/lowest
	build/lowest/bin/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile --ignore tests/workflow $(ARGS)

# Rebuild the policies, models and calibration in rlcvar/shipped/. CAS is a folder with the CAS's twelve files.
ship: $(INSTALLED)
	$(VENV) rlcvar run ship $(ARGS) --forcerun ship $(if $(CAS),--config 'download={source: "$(CAS)"}')

# The local part of a version, such as torch's +cpu, is not on every index.
pins:
	{ grep '^#' constraints.txt; $(VENV) pip freeze --all --exclude-editable --exclude pip | sed 's/+.*//'; } > .venv/pins
	mv .venv/pins constraints.txt

# torch goes first and alone, so that pip settles on one build of it before anything asks for a range.
$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "rlcvar needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(VENV) pip install --quiet --constraint constraints.txt "$$(grep '^torch==' constraints.txt)"
	$(VENV) pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@
