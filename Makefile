PYTHON ?= python3
# Folders of outside data, for the tests that use it and for the benchmark (docs/validation.md).
export override FTQ_ARALIA := $(abspath $(or $(FTQ_ARALIA),$(wildcard ../shared/aralia)))
export override FTQ_PLANT := $(abspath $(or $(FTQ_PLANT),$(wildcard ../shared/plant)))
export override FTQ_FORMATS := $(abspath $(or $(FTQ_FORMATS),$(wildcard ../shared/formats)))
export override FTQ_SYNTHETIC := $(abspath $(or $(FTQ_SYNTHETIC),$(wildcard ../shared/synthetic)))
BIN := .venv/bin
KERNEL := $(wildcard ftq/kernel/*.pyx ftq/kernel/*.pxd ftq/kernel/*.h)
KERNEL_TESTS := $(addprefix tests/,kernel engine problem quantifiers measures fuzzy) $(addprefix tests/analyses/,cutsets importance parametric imprecise diff)

.PHONY: demo test lint bench sweep asan clean

demo: .venv/installed
	$(BIN)/ftq quantify samples/cooling.yaml

test: .venv/developing
	$(BIN)/pytest -n auto

lint: .venv/developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy ftq
	$(BIN)/lint-imports --no-cache

# Needs SCRAM and GNU time. PARTS may name some of the parts (docs/performance.md).
bench: .venv/installed
	$(BIN)/python -m benchmarks.bench $(PARTS)

sweep: .venv/installed
	$(BIN)/python -m benchmarks.sweep

# The kernel's tests under GCC's address sanitizer, on a copy, so that the checkout keeps its own build.
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=undefined -fno-omit-frame-pointer
asan: .venv/developing
	rm -rf build/asan && mkdir -p build/asan
	cp -RL ftq tests benchmarks samples docs setup.py pyproject.toml README.md LICENSE build/asan
	cd build/asan && CFLAGS="$(SANITIZE)" LDFLAGS="$(SANITIZE)" ../../$(BIN)/python setup.py -q build_ext --inplace --force
	cd build/asan && LD_PRELOAD=$$($(CC) -print-file-name=libasan.so) ASAN_OPTIONS=detect_leaks=0 \
		../../$(BIN)/python -m pytest --capture=sys $(KERNEL_TESTS) -k "not limit and not ctrl_c and not filters_work"

clean:
	rm -rf .venv build dist *.egg-info ftq/kernel/*.so

$(BIN)/python:
	$(PYTHON) -m venv .venv

# The compat mode puts the checkout on the path; the default's import hook slows every start.
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check --config-settings editable_mode=compat

.venv/installed: pyproject.toml setup.py $(KERNEL) | $(BIN)/python
	$(INSTALL) --editable .
	$(BIN)/python -m compileall -q ftq
	touch $@

.venv/developing: pyproject.toml setup.py $(KERNEL) | $(BIN)/python
	$(INSTALL) --editable '.[dev]'
	$(BIN)/python -m compileall -q ftq
	touch .venv/installed $@
