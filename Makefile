PYTHON ?= python3
BIN := .venv/bin
# Further options, as in: make run ARGS="--port 8080" or make test ARGS=tests/sizing
ARGS ?=
WORKERS ?= auto
# The tests start many processes: each finds its bytecode, and leaves the other cores to the others.
# Workers take one test at a time, in the order of tests/support/tiers.py.
PYTEST := PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/pytest \
	-n $(WORKERS) --maxprocesses 4 --dist loadgroup --no-loadscope-reorder

.PHONY: help install run test test-quick lint format constraints bench samples

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## /{printf "make %-12s %s\n", $$1, $$2}' Makefile

install: .venv/.installed ## Build .venv and install Pango if it is missing
	@scripts/system-packages pango

run: install ## Install and serve
	$(BIN)/kaltplan serve $(ARGS)

# Without a browser or LibreOffice the other tests still run, and pytest lists what it skipped.
test: install ## Install and run all tests
	@scripts/system-packages chromium poppler calc || test -z "$$CI"
	$(PYTEST) $(ARGS)

test-quick: .venv/.installed ## Run the tests that need no browser, server process or PDF
	FEW_DRAWS=1 $(PYTEST) -m quick $(ARGS)

lint: .venv/.installed ## Check style, types and the layers of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: .venv/.installed ## Format the code
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

constraints: ## Pin what pyproject.toml adds; with UPGRADE=1, the newest of everything
	PYTHON=$(PYTHON) UPGRADE=$(UPGRADE) scripts/pin-versions

$(BIN)/pip:
	@PYTHON=$(PYTHON) scripts/system-packages python venv
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/python -m pip install --disable-pip-version-check -c constraints.txt -e ".[dev,ifc]"
	@touch $@

bench: install ## Measure the speed targets; ARGS names some of them
	PYTHONDONTWRITEBYTECODE= $(BIN)/python -m benchmarks $(ARGS)

samples: install ## Make the screenshots and the sample tender in docs/
	@scripts/system-packages chromium
	$(BIN)/python -m scripts.samples
