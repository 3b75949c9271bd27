PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
# As in: make test TESTS=test/hardware WORKERS=0
TESTS ?=
WORKERS ?= 2

.PHONY: setup demo lint test

setup: $(READY)

demo: $(READY)
	$(BIN)/rte demo --method stride --speed 1

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

test: lint
	$(BIN)/pytest -n $(WORKERS) --dist worksteal $(TESTS)

# uv is several times quicker, but it reads none of pip's settings, such as a mirror.
$(READY): setup.py
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --system-certs --compile-bytecode --python $(BIN)/python --editable '.[all,dev]' \
	  || $(BIN)/python -m pip install --quiet --editable '.[all,dev]'
	touch $(VENV)/COLCON_IGNORE $@
