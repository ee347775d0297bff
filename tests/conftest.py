import gc

# Each forked solver would otherwise import it again.
import ortools.sat.python.cp_model_helper  # noqa: F401
import pytest


@pytest.fixture(autouse=True, scope="session")
def frozen_test_items():
    """Otherwise each forked solver's garbage collector walks, and so copies, all that pytest has collected."""
    gc.freeze()
