import logging
import os
import socket
import time

import numpy as np
import pytest

import periodyn
from periodyn.errors import SolveError, UsageError
from periodyn.runtime.parallel import Executor

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def cluster():
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    ) as running:
        yield running


def test_an_error_comes_back_whole(cluster):
    def fail(task):
        raise SolveError(f"task {task}", reason="a reason")

    with Executor(cluster=cluster.scheduler_address) as executor, pytest.raises(SolveError) as caught:
        executor.map(fail, range(4))
    assert (caught.value.message, caught.value.reason) == ("task 0", "a reason")


def test_results_equal_the_serial_ones_though_a_worker_dies_midway(cluster, tmp_path):
    parent, death = os.getpid(), tmp_path / "died"

    def work(seed):
        if seed == 30 and os.getpid() != parent and not death.exists():
            death.touch()
            os._exit(1)
        time.sleep(0.002)
        matrix = np.random.default_rng(seed).normal(size=(30, 30))
        return np.linalg.solve(matrix, matrix.T).tobytes()

    with Executor(cluster=cluster.scheduler_address) as executor:
        results = executor.map(work, range(64))
    assert death.exists()
    assert results == Executor(1).map(work, range(64))


def test_a_sweep_on_the_cluster_is_the_serial_one(cluster):
    model = periodyn.loads("var x; varexo e; parameters rho; model; x = rho*x(-1) + e; end; shocks; var e = 1; end;")
    arguments = {"random": {"rho": (0, 1.5)}, "draws": 12, "outputs": ["std(x)", lambda s: s.irf().sum()]}
    spread = periodyn.sweep(model, **arguments, cluster=cluster.scheduler_address)
    assert set(spread.status) == {"determinate", "no stable solution"}
    assert spread.to_csv() == periodyn.sweep(model, **arguments, workers=1).to_csv()


def test_an_address_without_a_scheduler_is_explained(monkeypatch):
    monkeypatch.setattr("periodyn.runtime.pools._CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(UsageError, match="no Dask scheduler answers"):
            Executor(cluster=address).map(str, range(3))
