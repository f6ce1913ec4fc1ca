PYTHON ?= python3
BIN := .venv/bin
APT := $(if $(filter 0,$(shell id -u)),,sudo -n) env DEBIAN_FRONTEND=noninteractive apt-get
# Installs Debian's package $(2) if the program $(1) is missing.
NEED = command -v $(1) >/dev/null || \
	($(APT) update -qq && $(APT) install -qq -y --no-install-recommends $(2) >/dev/null) || \
	echo "$(2) could not be installed."

# The tests start many processes, and each would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test quick programs test-install test-boot lint docs soak bench promises screenshot wheel lock

demo: .venv/run.stamp
	$(BIN)/axlegauge demo $(ARGS)

# tests/support/needs.py puts the longest files first, and says which tests are quick.
PYTEST := $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

test: .venv/dev.stamp programs
	$(PYTEST) $(ARGS)

quick: .venv/dev.stamp
	$(PYTEST) --quick $(ARGS)

# The pages are tested in Chromium, the report in LibreOffice and the front end in ngspice.
# Where one of them cannot be installed, its tests skip, which fails CI.
programs:
	@(command -v chromium-browser || command -v google-chrome) >/dev/null || $(call NEED,chromium,chromium)
	@$(call NEED,soffice,libreoffice-writer)
	@$(call NEED,ngspice,ngspice)

test-install: .venv/dev.stamp
	$(BIN)/pytest tests/packaging/check_install.py

# The installer and the service on a real kernel, in QEMU. See docs/install.md.
test-boot: .venv/dev.stamp
	@$(call NEED,qemu-system-x86_64,qemu-system-x86)
	@$(call NEED,qemu-img,qemu-utils)
	@$(call NEED,mmdebstrap,mmdebstrap)
	@$(call NEED,fakeroot,fakeroot)
	@$(call NEED,/usr/sbin/mke2fs,e2fsprogs)
	@$(call NEED,gcc-12,gcc-12)
	$(BIN)/pytest --verbose --tb=short tests/boot/check_upgrade.py tests/boot/check_first_install.py $(ARGS)

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python tools/lint_pages.py
	@$(call NEED,shellcheck,shellcheck)
	shellcheck --external-sources systemd/*.sh tests/boot/*.sh .ci/run

docs: .venv/dev.stamp
	$(BIN)/python tools/python_reference.py

bench: .venv/dev.stamp
	$(BIN)/python benchmarks/run.py $(ARGS)

# The long forms of some tests, and sampling under load. See docs/performance.md.
soak: .venv/dev.stamp
	$(BIN)/python benchmarks/sampling.py
	$(BIN)/python benchmarks/capped.py
	SOAK_KILLS=100 $(BIN)/pytest tests/api/test_crashes.py -k random_moments
	SOAK_HOURS=24 $(BIN)/pytest tests/daq/recording/test_long_run.py -s
	SOAK_EXAMPLES=50 $(BIN)/pytest tests/api/test_fuzzing.py
	SOAK_FUZZ_S=600 $(BIN)/pytest tests/formats/binary/test_fuzzed_parsers.py -s
	$(BIN)/python tests/fuzz_numbers.py 600
	SOAK_LAYOUTS=20000 $(BIN)/pytest tests/formats/text/test_random_layouts.py
	SOAK_HISTORIES=200 $(BIN)/pytest tests/fatigue/assessment/test_condensing.py -k any_history
	SOAK_FLIPS=40 $(BIN)/pytest tests/records/upkeep/test_flipped_bits.py

promises: .venv/dev.stamp
	$(BIN)/python tests/promises/keep.py

screenshot: .venv/dev.stamp
	$(BIN)/python tests/screenshot.py docs/live.png

# Two wheels: one with the C loop for this system, and one without it for any system.
wheel: .venv/dev.stamp
	$(BIN)/python -m build
	AXLEGAUGE_PURE_PYTHON=1 $(BIN)/python -m build

LOCK := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 \
	--no-header --no-annotate
lock: | $(BIN)/pip
	$(BIN)/pip install --quiet uv
	$(LOCK) --group dev --extra all --extra cluster --extra speed --output-file requirements/dev.txt
	$(LOCK) --extra speed --constraint requirements/dev.txt --output-file requirements/run.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "axlegauge needs Python 3.11 or later. Name one: make PYTHON=python3.11"; exit 1; }
	$(PYTHON) -m venv .venv

.venv/run.stamp: requirements/run.txt pyproject.toml setup.py $(wildcard */_*.c */*/_*.c) \
		api/package-lock.json | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --requirement requirements/run.txt
	$(BIN)/pip install --quiet --no-deps --editable .
	$(BIN)/python -m compileall -q $(notdir $(wildcard .typing/axlegauge/*))
	touch $@

.venv/dev.stamp: requirements/dev.txt .venv/run.stamp
	$(BIN)/pip install --quiet --no-compile --requirement requirements/dev.txt
	touch $@
