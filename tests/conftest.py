from pathlib import Path

import pytest
from hypothesis import settings

from fofcore import Study, Workspace

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared" / "data"


@pytest.fixture
def shared():
    if not SHARED.is_dir():
        pytest.skip("the public data files are not in ../shared/data")
    return SHARED


@pytest.fixture(scope="session")
def workspace():
    return Workspace()


@pytest.fixture
def small():
    """The paper's case on few scenarios."""
    return Study(scenarios=3000, validation=3000)
