from concurrent.futures import ThreadPoolExecutor

import pytest

import cutlab


@pytest.fixture
def run():
    """Run a small study in this process; keyword arguments replace its settings."""

    def run(output=None, *, data=None, progress=False, spec=None, **settings):
        least = {"problem": "bisection", "graphs": ["grid:2x3"], "methods": ["bfs"]}
        with ThreadPoolExecutor(1) as executor:
            return cutlab.study(
                spec or least | settings, output, executor=executor, data=data, progress=progress
            )

    return run
