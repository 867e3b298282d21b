import os
import socket
import tempfile
import time
from itertools import count, islice
from pathlib import Path

import pytest

from normbench.core.errors import NormbenchError
from normbench.core.workers import Workers
from tests.core.remote_functions import CallCounter, refuse


@pytest.mark.parametrize("jobs", [1, 2])
def test_results_keep_their_order_and_endless_input_is_drawn_lazily(jobs):
    numbers = count()
    results = Workers(jobs).map(abs, (-number for number in numbers))
    assert list(islice(results, 50)) == list(range(50))
    results.close()
    assert next(numbers) < 60


def test_unordered_results_are_all_there():
    assert sorted(Workers(2).map(abs, range(-20, 0), ordered=False)) == list(range(1, 21))


def test_a_users_mistake_in_a_worker_reaches_the_caller():
    with pytest.raises(NormbenchError, match="line 3"):
        list(Workers(2).map(refuse, ["line 3"]))


def test_what_a_process_leaves_in_the_temporary_folder_is_removed():
    (folder,) = Workers(2).map(tempfile.mkdtemp, ["left"])
    assert not Path(folder).exists()


def test_a_dead_process_is_reported():
    with pytest.raises(NormbenchError, match="fewer --jobs"):
        list(Workers(2).map(os._exit, [1]))


def test_a_cluster_gets_the_function_once_and_outlives_a_worker(dask_cluster):
    results = []
    for result in Workers(scheduler=dask_cluster.address).map(CallCounter(), range(60)):
        results.append(result)
        if len(results) == 20:
            dask_cluster.workers[0].kill()
    assert [item for item, _, _ in results] == list(range(60))
    assert {process for _, process, _ in results} == {worker.pid for worker in dask_cluster.workers}
    # A function sent again would start counting again.
    assert len({(process, calls) for _, process, calls in results}) == 60

    workers = Workers(scheduler=dask_cluster.address)
    assert sorted(workers.map(abs, [-2, -1], ordered=False)) == [1, 2]
    with pytest.raises(NormbenchError, match="line 3"):
        list(workers.map(refuse, ["line 3"]))
    results = workers.map(time.sleep, [0.1] * 100)
    next(results)
    dask_cluster.scheduler.kill()
    with pytest.raises(NormbenchError, match="Lost the Dask scheduler"):
        list(results)


def test_an_absent_scheduler_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("normbench.core.workers._CONNECTION_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(NormbenchError, match=f"No Dask scheduler answers at {address}"):
            list(Workers(scheduler=address).map(abs, [1]))
