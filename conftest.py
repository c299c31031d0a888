"""Settings for every pytest run: unit tests, doctests and nbval."""

import pytest

# A notebook's .py is its source, not a module: nbval runs the paired .ipynb.
collect_ignore_glob = ["book/*.py", "notebooks/*.py"]


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("--nbval-lax", default=False):
        raise pytest.UsageError("--nbval-lax compares no outputs. Use --nbval.")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """Keep a notebook's cells in one process under `--dist loadgroup`."""
    for item in items:
        if item.path.suffix == ".ipynb":
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
