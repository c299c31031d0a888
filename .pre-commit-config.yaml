# The checks of `make lint`, from the pinned tools in .venv. Turn them on with `pre-commit install`.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --force-exclude
        language: system
        types_or: [python, jupyter]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types_or: [python, jupyter]
      - id: mypy
        name: mypy
        entry: .venv/bin/mypy
        language: system
        files: ^(invlib|tools)/.*\.py$
        pass_filenames: false
      - id: imports
        name: imports run one way
        entry: .venv/bin/lint-imports
        language: system
        files: ^invlib/.*\.py$
        pass_filenames: false
      - id: notebooks
        name: notebooks are in step with their sources
        entry: .venv/bin/pytest -q tests/book/test_notebooks.py -k "in_step or was_executed"
        language: system
        files: ^(book|notebooks)/.*\.(py|ipynb)$
        pass_filenames: false
