PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
DEV_READY := $(VENV)/.dev-ready
NODE_READY := tests/clients/node_modules
OXLINT_READY := .ci/node_modules
# --engine-strict rejects a Node older than the `engines` of package.json.
NPM_INSTALL := npm install --loglevel=error --engine-strict --no-package-lock --no-audit --no-fund

# The tests start many processes, and each would compile the code afresh.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run setup test test-plugin test-clients test-contract test-packaging test-pipelines test-exploring test-runners test-size lint format generate soak mutations bench pins

run: $(READY)  ## Serve the demo scenario; pass flags in ARGS
	$(BIN)/gameball-sandbox $(ARGS)

setup: $(DEV_READY)  ## Install the package, pytest and the other tools into .venv

test: $(DEV_READY)  ## Run the tests; pass pytest's flags in ARGS
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal --ignore tests/testing $(ARGS)

test-plugin: $(DEV_READY)  ## Run the tests of the pytest plugin and the mixin, which each start a runner
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal tests/testing $(ARGS)

test-clients: $(DEV_READY) $(NODE_READY)  ## Run the tests that need a browser, Node, Java or an SDK
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal -m clients $(ARGS)

test-contract: $(DEV_READY)  ## Run schemathesis against the OpenAPI documents, and Pact's verifier
	$(BIN)/pytest -n 2 -m contract

test-packaging: $(DEV_READY)  ## Install the wheel, the sdist and the git checkout, and use each
	$(BIN)/pytest -n 2 -m packaging

test-pipelines: $(DEV_READY)  ## Check the manual's workflows and Compose file; needs actionlint and docker-compose
	$(BIN)/pytest -m pipelines tests/packaging

test-exploring: $(DEV_READY)  ## Explore a shop with planted bugs, and correct ones
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal -m exploring $(ARGS)

test-runners: $(DEV_READY)  ## Run a project under each of Jest, Mocha, Playwright Test, unittest, Django, PHPUnit and JUnit
	$(BIN)/pytest -n 2 --dist loadgroup -m runners $(ARGS)

test-size: $(DEV_READY)  ## Load large scenarios, with --db and under a memory cap
	$(BIN)/pytest -n 2 --dist worksteal -m size $(ARGS)

lint: $(DEV_READY) $(OXLINT_READY)  ## Lint Python, and all JavaScript and TypeScript that git does not ignore; needs npm
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(OXLINT_READY)/.bin/oxlint --config .ci/oxlintrc.json --deny-warnings .

format: $(DEV_READY)
	$(BIN)/ruff check --fix-only -q .
	$(BIN)/ruff format .

generate: $(DEV_READY)  ## Rewrite openapi/, the scenario schema, docs/reference/support.md and docs/reference/errors.md
	$(BIN)/python -m tests.tools.generated

soak: $(DEV_READY)  ## The long reliability run
	$(BIN)/pytest -n 2 -m soak

mutations: $(DEV_READY)  ## Break rules on purpose, and see the tests catch each
	$(BIN)/python -m tests.tools.mutations

bench: $(DEV_READY)  ## Measure against WireMock and Prism; needs Linux, wrk, Java and npm
	$(BIN)/python -m tests.tools.benchmarks $(ARGS)

# Installs only uv, because constraints.txt may conflict with pyproject.toml until this has run.
pins: | $(BIN)/python  ## Resolve constraints.txt afresh
	$(BIN)/python -m pip install -q --disable-pip-version-check --upgrade uv
	$(BIN)/uv pip compile -q pyproject.toml --extra dev --universal --python-version 3.15 \
		--no-header --no-annotate --upgrade -o constraints.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 15) and "Python 3.15 or newer is needed: set PYTHON")'
	$(PYTHON) -m venv $(VENV) || { rm -rf $(VENV); exit 1; }

$(READY): pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -c constraints.txt -e .
	@touch $@

$(DEV_READY): pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -c constraints.txt -e '.[dev]'
	@touch $@ $(READY)

# Without npm and Node 26, the tests that need these packages skip.
$(NODE_READY): tests/clients/package.json
	-cd tests/clients && $(NPM_INSTALL) && touch node_modules

$(OXLINT_READY): .ci/package.json
	cd .ci && $(NPM_INSTALL) && touch node_modules
