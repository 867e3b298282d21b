import shutil
from pathlib import Path

import pytest


@pytest.fixture
def plugin(tmp_path):
    """A copy of the stored plug-in, free to be edited."""
    return shutil.copytree(Path(__file__).parents[1] / "fixtures" / "plugin-v1", tmp_path / "toy")
