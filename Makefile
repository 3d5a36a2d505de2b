PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint browser benchmark validate

run: .venv/.app
	$(BIN)/needles serve --show $(ARGS)

test: .venv/.dev browser
	$(BIN)/pytest $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/.app
	$(BIN)/python -m benchmarks.speed $(ARGS)

validate: .venv/.app
	$(BIN)/python -m benchmarks.validate $(ARGS)

# The tests take a Chromium from PATH, or else Playwright's own.
browser: .venv/.dev
	@command -v chromium >/dev/null || command -v chromium-browser >/dev/null \
	|| { [ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null \
	     && apt-get update -qq && apt-get install -y -qq chromium; } \
	|| $(BIN)/playwright install --with-deps chromium

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet uv

.venv/.app: pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --editable .
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --editable '.[dev]'
	touch $@ .venv/.app
