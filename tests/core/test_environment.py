import pytest

from normbench import NormbenchError
from normbench.core import environment


@pytest.mark.parametrize(
    ("value", "offline"), [("1", True), ("yes", True), ("0", False), ("False", False), ("", False)]
)
def test_offline(monkeypatch, value, offline):
    monkeypatch.setenv("NORMBENCH_OFFLINE", value)
    assert environment.is_offline() is offline


def test_all_that_is_written_goes_under_the_home(home):
    assert environment.home_folder() == home
    assert environment.cache_folder().is_relative_to(home)


@pytest.mark.parametrize("value", ["0", "-1", "two"])
def test_a_bad_thread_count_is_refused(monkeypatch, value):
    monkeypatch.setenv("NORMBENCH_THREADS", value)
    with pytest.raises(NormbenchError, match="NORMBENCH_THREADS"):
        environment.thread_count()
