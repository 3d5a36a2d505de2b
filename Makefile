PYTHON ?= python3
BIN := .venv/bin
JS := .ci/scripts

.PHONY: run check test platforms lint lint-scripts browser system node benchmark benchmark-sooner benchmark-tracks benchmark-publish filaments conclusions validate films load constraints

run: .venv/.app
	$(BIN)/needles serve --show $(ARGS)

# The tests that tests/slow.txt does not list, with lint and types beside them.
check: .venv/.dev
	@$(MAKE) --no-print-directory lint > .venv/lint.log 2>&1 & lint=$$!; \
	OMP_NUM_THREADS=1 $(BIN)/pytest --fast -q $(ARGS); tests=$$?; \
	wait $$lint; lint=$$?; cat .venv/lint.log; [ $$tests = 0 ] && [ $$lint = 0 ]

# The browser tests often wait, so the others run beside them and report at the end.
test: .venv/.dev browser system
ifdef ARGS
	$(BIN)/pytest $(ARGS)
else
	@$(BIN)/pytest --ignore tests/browser > .venv/tests.log 2>&1 & others=$$!; \
	trap 'kill $$others; exit 130' INT TERM; \
	$(BIN)/pytest tests/browser; browser=$$?; \
	wait $$others; others=$$?; cat .venv/tests.log; [ $$browser = 0 ] && [ $$others = 0 ]
endif

# Each part installs what it needs: see docs/internals/development.md.
PARTS ?= wheels lowest serving browsers published parts image arm vectors
platforms: .venv/.dev browser
	$(BIN)/pytest -v -raP --tb=short $(PARTS:%=tests/platforms/test_%.py) $(ARGS)

lint: .venv/.dev lint-scripts
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lint-scripts: $(JS)/node_modules/.installed
	$(JS)/node_modules/.bin/eslint --config $(JS)/eslint.config.js --max-warnings 0 assets/scripts
	node $(JS)/typecheck.js

benchmark: .venv/.app
	$(BIN)/python -m benchmarks.speed $(ARGS)

benchmark-sooner: .venv/.dev
	$(BIN)/python -m benchmarks.sooner $(ARGS)

benchmark-tracks: .venv/.app
	$(BIN)/python -m benchmarks.tracks $(ARGS)

benchmark-publish: .venv/.dev browser
	$(BIN)/python -m benchmarks.published $(ARGS)

filaments: .venv/.dev
	$(BIN)/pytest -v -raP --tb=short tests/long/test_filaments.py $(ARGS)

conclusions: .venv/.app
	$(BIN)/python -m benchmarks.conclusions $(ARGS)

validate: .venv/.app
	$(BIN)/python -m benchmarks.validate $(ARGS)

films: .venv/.app
	$(BIN)/python -m benchmarks.films $(ARGS)

load: .venv/.dev browser
	$(BIN)/python -m benchmarks.load $(ARGS)

# The versions in the image.
constraints: | $(BIN)/uv
	$(BIN)/uv pip compile --quiet --upgrade --no-header --no-annotate pyproject.toml \
	    --extra dask --extra oauth --python-version 3.11 --python-platform linux -o constraints.txt

# tests/browser/deploy/ needs nginx.
system:
	@[ -x /usr/sbin/nginx ] || command -v nginx >/dev/null \
	|| if [ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null; then apt-get update -qq \
	     && apt-get install -y -qq --no-install-recommends nginx-light; \
	   else echo "Without nginx, some tests are skipped."; fi

# The tests take a Chromium from PATH, or else Playwright's own.
browser: .venv/.dev
	@command -v chromium >/dev/null || command -v chromium-browser >/dev/null \
	|| { [ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null \
	     && apt-get update -qq && apt-get install -y -qq chromium; } \
	|| $(BIN)/playwright install --with-deps chromium

# Only lint-scripts needs Node. ESLint stays at 9 because 10 does not run on Debian 12's Node 18.
node:
	@command -v node >/dev/null && command -v npm >/dev/null \
	|| if [ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null; then apt-get update -qq \
	     && apt-get install -y -qq --no-install-recommends nodejs npm; \
	   else echo "To check the scripts, install Node.js 18.18 or later, with npm." >&2; exit 1; fi

$(JS)/node_modules/.installed: $(JS)/package.json $(JS)/package-lock.json | node
	cd $(JS) && npm ci --include=dev --no-audit --no-fund --loglevel=error
	touch $@

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet uv

.venv/.app: pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --editable .
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --editable '.[dev]'
	touch $@ .venv/.app
