PYTHON ?= python3
BIN := .venv/bin
KERNEL := $(wildcard ftq/kernel/*.pyx ftq/kernel/*.pxd ftq/kernel/*.h)

.PHONY: demo test lint clean

demo: .venv/installed
	$(BIN)/ftq quantify samples/cooling.yaml

test: .venv/developing
	$(BIN)/pytest

lint: .venv/developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy ftq

clean:
	rm -rf .venv build dist *.egg-info ftq/kernel/*.so

$(BIN)/python:
	$(PYTHON) -m venv .venv

# The compat mode puts the checkout on the path; the default's import hook slows every start.
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check --config-settings editable_mode=compat

.venv/installed: pyproject.toml setup.py $(KERNEL) | $(BIN)/python
	$(INSTALL) --editable .
	touch $@

.venv/developing: pyproject.toml setup.py $(KERNEL) | $(BIN)/python
	$(INSTALL) --editable '.[dev]'
	touch .venv/installed $@
