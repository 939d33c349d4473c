# Every target sets up what it needs in .venv. Only Python 3.11 and make have to be there.

PYTHON ?= $(shell python3.11 -c '' 2>/dev/null && echo python3.11 || echo python3)
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
TYPESCRIPT := typescript@7.1.2

# Some tests start tools, such as the client generators, by name.
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: help run test bench lint openapi install tools constraints

help:
	@echo "make run          start the service; ARGS='--port 9000' goes to flowshop serve"
	@echo "make test         run the tests; ARGS='tests/schemas -x' goes to pytest"
	@echo "make bench        race the search against two yardsticks in C (needs cc), in under five minutes"
	@echo "make lint         check style, types, the direction of imports, the Dockerfile and compose.yaml"
	@echo "make openapi      write openapi.yaml from the code"
	@echo "make install      only install; EXTRAS=test,lint,clients,benchmarks adds those"
	@echo "make tools        install the client generators and TypeScript (needs npm), which some tests use"
	@echo "make constraints  pin the newest versions of all dependencies in constraints.txt"

run: $(VENV)/.has-service
	@exec $(BIN)/flowshop serve $(ARGS)

# Many tests mostly wait for servers, so two processes take turns well. A file's tests share fixtures.
test: $(VENV)/.has-test
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile $(ARGS)

bench: $(VENV)/.has-service
	@command -v cc >/dev/null || { echo "make bench needs a C compiler named cc, for the yardsticks." >&2; exit 1; }
	$(BIN)/python -m benchmarks.engine --only headline $(ARGS)

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/hadolint Dockerfile
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec compose.yaml

# Through a second file, so that a failure leaves the old spec in place.
openapi: $(VENV)/.has-service
	$(BIN)/python -m service.openapi > $(VENV)/openapi.yaml
	mv $(VENV)/openapi.yaml openapi.yaml

tools: $(VENV)/.has-clients
	npm install --silent --no-audit --no-fund --prefix $(VENV)/node $(TYPESCRIPT)

constraints: | $(BIN)/pip
	$(INSTALL) uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --upgrade --python-version 3.11 --quiet \
		--no-annotate --custom-compile-command 'make constraints' --output-file constraints.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("flowshop needs Python 3.11 or newer: make PYTHON=/path/to/python3.11 ...")'
	$(PYTHON) -m venv $(VENV)

# One run of pip for several extras. The marks tell the other targets that there is nothing left to do.
install: | $(BIN)/pip
	@echo "Installing flowshop$(if $(EXTRAS),[$(EXTRAS)]) into $(VENV) ..."
	@$(INSTALL) --editable '.$(if $(EXTRAS),[$(EXTRAS)])'
	@for part in service $$(echo '$(EXTRAS)' | tr , ' '); do touch $(VENV)/.has-$$part; done

$(VENV)/.has-%: pyproject.toml constraints.txt
	@$(MAKE) --no-print-directory install EXTRAS=$(filter-out service,$*)
