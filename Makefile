PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
TF := $(VENV)/.tf2_msgs
# As in: make test TESTS=test/hardware WORKERS=0
TESTS ?=
# Most of the slow tests wait on real nodes, so more workers than cores are quicker.
WORKERS ?= 4

.PHONY: setup tf demo lint browser test

setup: $(READY)

tf: $(TF)

demo: $(READY)
	$(BIN)/rte demo --method stride --speed 1

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

# The page's tests need Chromium. Where apt can install it without a password, it does.
browser:
	@command -v chromium || command -v chromium-browser || command -v google-chrome || { \
	  as_root=$$(test "$$(id -u)" = 0 || echo sudo -n); $$as_root apt-get update -qq \
	  && $$as_root apt-get install -qq --no-install-recommends chromium fonts-dejavu-core; } \
	  || echo "Install Chromium or Chrome, or the page's tests will fail."

# The searches are compiled first, or each worker would compile them for itself.
test: $(TF) lint browser
	$(BIN)/python -c 'import rte_ros; [rte_ros.make_pilot(m) for m in ("atlas", "rte", "stride")]'
	$(BIN)/pytest -n $(WORKERS) --dist worksteal $(TESTS)

# uv is several times quicker, but it reads none of pip's settings, such as a mirror.
$(READY): setup.py
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --system-certs --compile-bytecode --python $(BIN)/python --editable '.[all,dev]' \
	  || $(BIN)/python -m pip install --quiet --editable '.[all,dev]'
	touch $(VENV)/COLCON_IGNORE $@

# The one message of TF, which has no wheel. It needs CMake and a C++ compiler.
$(TF): export AMENT_PREFIX_PATH := $(abspath $(VENV))
$(TF): $(READY) test/tf2_msgs/CMakeLists.txt test/tf2_msgs/msg/TFMessage.msg
	rm -rf $@-build
	cmake -S test/tf2_msgs -B $@-build -Wno-dev --log-level=WARNING -DBUILD_TESTING=OFF \
	  -DCMAKE_PREFIX_PATH=$$AMENT_PREFIX_PATH -DCMAKE_INSTALL_PREFIX=$$AMENT_PREFIX_PATH \
	  -DPython3_EXECUTABLE=$$AMENT_PREFIX_PATH/bin/python
	cmake --build $@-build --parallel 2 --target install > /dev/null
	rm -rf $@-build
	touch $@
