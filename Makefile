# Each target first makes or updates .venv, which includes Node. Only Python 3.11 or later is needed.
PYTHON ?= python3
export PATH := $(CURDIR)/.venv/bin:$(PATH)
PY := .venv/bin/python
FRONT_END := $(shell find js/src -type f) js/build.mjs js/package-lock.json

.PHONY: lab test check benchmarks browser

lab: .venv/.installed
	$(PY) -m jupyterlab notebooks/tour.ipynb $(if $(filter 0,$(shell id -u)),--allow-root)

test: .venv/.tools browser
	$(PY) -m pytest

check: .venv/.tools
	$(PY) -m ruff check
	$(PY) -m ruff format --check
	$(PY) -m mypy
	cd js && ../.venv/bin/npm run check

benchmarks: .venv/.tools browser
	$(PY) -m benchmarks

browser: .venv/.tools
	@test -n "$$CAVIZ_CHROMIUM" || command -v chromium || command -v chromium-browser || command -v google-chrome \
		|| $(PY) -m playwright install --with-deps chromium \
		|| (apt-get update && apt-get install -y chromium fonts-liberation)

$(PY):
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml hatch_build.py $(FRONT_END) | $(PY)
	$(PY) -m pip install --editable ".[lab,export]"
	touch $@

.venv/.tools: .venv/.installed
	$(PY) -m pip install --editable ".[dev]"
	cd js && ../.venv/bin/npm ci --no-audit --no-fund
	touch $@
