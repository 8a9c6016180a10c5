# The system's Python is the one that has PyQGIS.
PYTHON = /usr/bin/python3
TOOLS = .venv/bin
PLUGIN = __init__.py plugin processing_algorithms seismology docs
TEST_PACKAGES = python3-pytest python3-hypothesis python3-venv python3-distributed python3-setuptools python3-wheel python3-pip git xvfb xauth chromium poppler-utils
OLDEST_TESTS = tests/science/test_main_job.py tests/science/test_command.py tests/project/test_public_names.py

# Pass what the user typed to the scripts untouched.
define pass_on
ifneq ($$(origin $1),undefined)
override $1 := $$(value $1)
export $1
endif
endef
$(foreach name,CATALOG FAULTS SUBDUCTION VOLCANOES CITIES DISTRICTS EXTENT OUT OPTIONS TIME_ZONE DATE_ORDER,$(eval $(call pass_on,$(name))))

.PHONY: maps test lint tools bench zip generated test-all pictures

maps:
	@scripts/install.sh
	@scripts/maps.sh

test: lint
	@benchmarks/install_peers.sh pycsep
	$(TOOLS)/python -m pytest tests

test-all: test
	scripts/oldest.sh $(OLDEST_TESTS)
	scripts/other_debian.sh "$(TEST_PACKAGES)" tests

# mypy must see the checkout under the plugin's name.
lint: tools
	$(TOOLS)/ruff check .
	$(TOOLS)/ruff format --check .
	$(TOOLS)/bandit --quiet --recursive $(PLUGIN)
	$(TOOLS)/flake8 --select QGS $(PLUGIN)
	@links=$$(mktemp -d) && ln -s "$$PWD" $$links/seismorisk && cd $$links && \
	"$(CURDIR)/$(TOOLS)/mypy" --config-file seismorisk/pyproject.toml --cache-dir "$(CURDIR)/.mypy_cache" -p seismorisk; \
	status=$$?; rm -r $$links; exit $$status

tools:
	@scripts/install.sh $(TEST_PACKAGES)
	@cmp -s requirements-dev.txt .venv/installed || { $(PYTHON) -m venv --clear --system-site-packages .venv && \
	$(TOOLS)/pip install --quiet -r requirements-dev.txt && cp requirements-dev.txt .venv/installed; }

bench: tools
	@benchmarks/install_peers.sh
	$(PYTHON) benchmarks/run.py $(PARTS)

zip:
	@$(PYTHON) scripts/make_zip.py

generated:
	$(PYTHON) scripts/make_sample.py
	$(PYTHON) scripts/generate.py

pictures:
	@scripts/install.sh xvfb xauth chromium poppler-utils pngquant
	scripts/pictures.sh
