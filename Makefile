PYTHON ?= python3
PORT ?= 8000
# More than a small machine has cores, since many tests wait for a server or a browser.
TEST_WORKERS ?= 3
BIN := .venv/bin
TRANSLATIONS := $(wildcard allocation/locale/*/LC_MESSAGES/*.po)

# Tests start hundreds of processes, which would each compile the code where Python is told to keep no bytecode.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run install-dev test test-lengthy test-browser test-services lint format bench bench-pages bench-calendar bench-import bench-learning bench-load bench-size screenshots messages

run: .venv/.app
	@exec $(BIN)/paas serve --demo --data-dir data --port $(PORT)

install-dev: .venv/.dev

# OpenBLAS would start threads in every process, and they spin for a while.
test: export OPENBLAS_NUM_THREADS = 1
test: .venv/.test
	$(BIN)/python -c "from solvers.solve import warm_up; warm_up()"
	$(BIN)/pytest -n $(TEST_WORKERS) --dist worksteal -m "not lengthy" $(ARGS)

test-lengthy: .venv/.test
	$(MAKE) test ARGS="-m lengthy $(ARGS)"

test-browser: .venv/.test
	$(BIN)/pytest tests/browser $(ARGS)

test-services: .venv/.test
	$(BIN)/pytest tests/services $(ARGS)

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/djangofmt --check templates
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

format: .venv/.lint
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	$(BIN)/djangofmt templates

bench: .venv/.bench
	$(BIN)/python -m benchmarks.solvers $(ARGS)

bench-pages: .venv/.app
	$(BIN)/python -m benchmarks.pages $(ARGS)

bench-calendar: .venv/.app
	$(BIN)/python -m benchmarks.bookings $(ARGS)

bench-import: .venv/.app
	$(BIN)/python -m benchmarks.importing $(ARGS)

bench-learning: .venv/.app
	$(BIN)/python -m benchmarks.learning $(ARGS)

bench-load: .venv/.app
	$(BIN)/python -m benchmarks.load $(ARGS)

bench-size: .venv/.app
	$(BIN)/python -m benchmarks.size $(ARGS)

screenshots: .venv/.test
	$(BIN)/python -m tests.browser.screenshots

messages: .venv/.app
	$(BIN)/python manage.py makemessages --locale pt_BR --no-location --no-obsolete --no-wrap \
		--ignore .venv --ignore tests --ignore benchmarks

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "PAAS needs Python 3.11 or later: make PYTHON=python3.11 run")'
	$(PYTHON) -m venv .venv

# Installing also compiles the translations.
.venv/.app: pyproject.toml $(TRANSLATIONS) | $(BIN)/python
	@echo "Installing PAAS into .venv. The first time takes a minute or two."
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

# Most of these packages' modules are never imported, so they are compiled as they are needed.
.venv/.dev: pyproject.toml $(TRANSLATIONS) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[test,lint]"
	@touch $@ .venv/.app .venv/.test .venv/.lint

.venv/.%: pyproject.toml $(TRANSLATIONS) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@ .venv/.app
