# book/guide/building.md explains each target.

PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
COPIES := _build/nbval
SANITIZED := _build/sanitize
SANITIZERS := -g -O1 -DGUARDED -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
TESTS ?= tests/kernel tests/model

# The matrices are small, and more threads only slow them down.
export OPENBLAS_NUM_THREADS := 1

.PHONY: book test lint sanitize notebooks student pdf test-browser test-install bench
.NOTPARALLEL:

book: $(READY)
	$(BIN)/jupyter-book build . --all -W --keep-going -n

# Each notebook is executed once, as a copy, which shows that it needs no file beside it.
test: $(READY)
	rm -rf $(COPIES) && mkdir -p $(COPIES)
	find book notebooks -name '*.ipynb' -not -path '*/.*' | tar -cf - -T - | tar -xf - -C $(COPIES)
	$(BIN)/pytest -n auto --dist loadgroup --nbval --nbval-current-env $(COPIES) tests invlib tools
	BOOK_OUTPUTS=committed $(MAKE) book

lint: $(READY)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	mkdir -p _build
	$(CC) -std=c11 -O0 -Wall -Wextra -Werror -Wno-unused-parameter -shared -fPIC \
		-o _build/lint.so $(wildcard invlib/kernel/*.c invlib/kernel/*/*.c) -lm

# The tests run on a copy, so that the checkout keeps its fast kernel. Python frees little at exit.
sanitize: $(READY)
	rm -rf $(SANITIZED) && mkdir -p $(SANITIZED)
	tar -cf - --exclude='*.so' --exclude=__pycache__ invlib tests benchmarks pyproject.toml \
		| tar -xf - -C $(SANITIZED)
	cd $(SANITIZED) && CC=gcc INVLIB_CFLAGS='$(SANITIZERS)' ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so.6)" \
		"$(CURDIR)/$(BIN)/python" -m pytest --capture=sys $(TESTS)

notebooks: $(READY)
	$(BIN)/python -m tools.notebooks

student: $(READY)
	$(BIN)/python -m tools.student _build/student --force

pdf: book
	$(BIN)/python -m tools.pdf

test-browser: book
	$(BIN)/pytest -n auto --dist loadgroup -m browser tests/browser

test-install: $(READY)
	$(BIN)/pytest -n 2 --dist loadgroup -m installed tests/test_installed.py

bench: $(READY)
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/slowest.py

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("invlib needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-deps -r requirements.txt
	$(BIN)/pip install --quiet --no-deps --no-build-isolation -e .
	touch $@
