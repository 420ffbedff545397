PYTHON ?= python3
WERROR ?= OFF
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)

KERNELS := $(wildcard native/*.?pp native/*/*.?pp)
NATIVE := $(KERNELS) $(wildcard tests/native/*.?pp)

.PHONY: demo test lint format bench validate floors sanitize dist-test portability docs clean

demo: build/installed
	$(BIN)/barneswall info
	$(BIN)/barneswall simulate -n 64 --vnr 1.5:2.3:0.2

test: build/installed .venv/group-test
	$(BIN)/pytest -n 2

lint: build/installed .venv/group-test .venv/group-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(NATIVE)

format: .venv/group-lint
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	$(BIN)/clang-format -i $(NATIVE)

bench: build/installed .venv/group-test
	PYTHONPATH=tests $(BIN)/python benchmarks/run.py $(ONLY)

validate: build/installed .venv/group-test
	$(BIN)/pytest -m slow -s

floors: .venv/ready
	bash tests/platforms/floors.sh

# ThreadSanitizer cannot start under the widest address randomisation, hence setarch.
sanitize: .venv/group-build
	for kind in address,undefined thread; do \
		$(BIN)/cmake -S . -B build/$${kind%,*} -G Ninja -DBARNESWALL_SELF_TEST=ON -DBARNESWALL_SANITIZE=$$kind && \
		$(BIN)/cmake --build build/$${kind%,*} --parallel $$(getconf _NPROCESSORS_ONLN) && \
		setarch -R build/$${kind%,*}/self_test || exit 1; \
	done

dist-test: .venv/group-build
	bash tests/platforms/distributions.sh

portability: .venv/group-build
	bash tests/platforms/portability.sh

docs: build/installed
	$(BIN)/python docs/make_api.py > docs/api.md

clean:
	rm -rf build dist .venv

.venv/ready:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet 'pip>=25.1'
	touch $@

.venv/group-%: pyproject.toml .venv/ready
	$(BIN)/python -m pip install --quiet --group $*
	touch $@

build/installed: .venv/group-build CMakeLists.txt $(KERNELS)
	@echo "Compiling the kernels for each instruction set; the first time takes about two minutes."
	$(BIN)/python -m pip install --quiet --no-build-isolation --editable . \
		-Cbuild-dir=build/python -Ccmake.define.BARNESWALL_WERROR=$(WERROR)
	touch $@
