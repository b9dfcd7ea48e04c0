PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
# mypy, import-linter and the API reference need the folders under the names that they install as.
LINKS := $(VENV)/links
# The newest that all our libraries support. uv finds or downloads it; a path works too.
NEWEST_PYTHON ?= 3.14
ON_ALL_CORES := --numprocesses auto --dist worksteal

ifneq ($(wildcard ../shared/instances),)
export CGCOLOR_INSTANCES ?= $(abspath ../shared/instances)
endif

.PHONY: run test test-lowest test-newest lint docs clean
.PHONY: bench bench-all bench-exact bench-proofs bench-paper bench-rules bench-product

run: $(VENV)/installed
	@$(BIN)/cgcolor-tui $(ARGS)

test: $(VENV)/dev-installed
	$(BIN)/pytest $(ON_ALL_CORES) $(ARGS)

test-lowest: $(VENV)/dev-installed
	$(call test-apart,$(BIN)/python,lowest-direct)

test-newest: $(VENV)/dev-installed
	$(call test-apart,$(NEWEST_PYTHON),highest)

# The tests in a new environment, given its Python and which versions of the libraries to take.
define test-apart
$(BIN)/uv venv --quiet --clear --seed --python $(1) build/$@
$(BIN)/uv pip install --quiet --python build/$@ --resolution $(2) --editable '.[dev]'
build/$@/bin/pytest $(ON_ALL_CORES) $(ARGS)
endef

docs: $(VENV)/docs-installed $(LINKS)
	$(BIN)/mkdocs build

lint: $(VENV)/dev-installed $(LINKS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	cd $(LINKS) && ../bin/mypy --config-file $(CURDIR)/pyproject.toml -p cgcolor
	PYTHONPATH=$(LINKS) $(BIN)/lint-imports --no-cache

# Runs these modules of benchmarks/, one after another.
measure = for module in $(1); do $(BIN)/python -m benchmarks.$$module || exit; done

bench: $(VENV)/bench-installed
	$(call measure,bound)

bench-all: $(VENV)/bench-installed
	$(BIN)/python -m benchmarks.bound dimacs large
	$(call measure,certificates theta)

bench-exact: $(VENV)/bench-installed
	$(call measure,exact certificates colorings parts resume work_costs)

bench-proofs: $(VENV)/bench-installed
	$(BIN)/python -m benchmarks.certificates recorded
	$(BIN)/python -m benchmarks.certificates weights
	$(call measure,cores)

bench-paper: $(VENV)/bench-installed
	$(BIN)/python -m benchmarks.paper scip first_columns columns

# TORONTO is a folder with Carter's exam sets, which the catalog does not hold.
# ORTOOLS is the Python of another environment, which has ortools.
# MULTICOLOR is one with the public multi-coloring graphs; benchmarks/multicoloring.py says where.
bench-rules: $(VENV)/bench-installed
	$(call measure,rules gcol multicoloring)
	$(if $(MULTICOLOR),$(BIN)/python -m benchmarks.multicoloring $(MULTICOLOR))
	$(if $(TORONTO),$(BIN)/python -m benchmarks.spread $(TORONTO))
	$(if $(TORONTO),$(BIN)/python -m benchmarks.clashes $(TORONTO) $(if $(ORTOOLS),--cp-sat $(ORTOOLS)))

bench-product: $(VENV)/bench-installed
	$(call measure,first_run reading workbooks app library batches figure)

clean:
	rm -rf $(VENV) build dist *.egg-info

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable .
	touch $@

$(VENV)/dev-installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/installed

$(VENV)/bench-installed: $(VENV)/dev-installed
	$(BIN)/python -m pip install --quiet --editable '.[bench]'
	touch $@

$(VENV)/docs-installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[docs]'
	touch $@ $(VENV)/installed

$(LINKS): Makefile | $(BIN)/python
	rm -rf $@ && mkdir -p $@/cgcolor
	ln -s ../../../solver/top-level/__init__.py $@/cgcolor/__init__.py
	for package in data solver tui; do ln -s ../../../$$package $@/cgcolor/$$package; done
