"""What `--gameball-env` adds to the plugin, since any test or fixture may then reach the sandbox."""

from collections.abc import Generator
from typing import Any

import pytest

from gameball_sandbox.runs import Run, fail_on

_HAS_PASSED = pytest.StashKey[bool]()


@pytest.fixture(autouse=True)
def _fresh_gameball(request: pytest.FixtureRequest) -> None:
    from_wider_fixtures = Run.of(request.config).take_failures()
    request.getfixturevalue("gameball").cleared_findings += from_wider_fixtures


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None, Any]:
    yield
    # unittest's failures are not raised, but kept on the item.
    item.stash[_HAS_PASSED] = not getattr(item, "_excinfo", None)


@pytest.hookimpl(trylast=True)
def pytest_runtest_teardown(item: pytest.Item) -> None:
    """Runs after every fixture that ends with this test, whatever its scope."""
    from_teardown = Run.of(item.config).take_failures()
    # A failed test's findings are already in its journal.
    if item.stash.get(_HAS_PASSED, False):
        del item.stash[_HAS_PASSED]
        fail_on(from_teardown)
