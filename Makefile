PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench install drawings

demo: .venv/installed  ## Derive the lattice girder through the real stack
	$(BIN)/trussform derive lattice-girder

install: .venv/installed

test: .venv/installed-dev
	$(BIN)/pytest -n 2 --dist worksteal

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-bench  ## Needs PARI/GP's `gp` for one of its rows
	$(BIN)/python -m benchmarks

drawings: .venv/installed
	$(BIN)/trussform plot lattice-girder --set n=4 --kind forces -o docs/images/lattice-girder.svg
	for file in trussform/catalog/*.yaml; do \
		$(BIN)/trussform plot $$file -o docs/images/catalog/$$(basename $$file .yaml).svg; \
	done

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Trussform needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	@touch $@ .venv/installed
