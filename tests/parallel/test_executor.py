import os
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from threadpoolctl import threadpool_info

from periodyn.errors import SolveError, UsageError
from periodyn.runtime.parallel import Executor
from periodyn.runtime.pools import usable_cores


def seeded_work():
    """A closure, so that it travels by value: workers cannot import this file."""

    def work(seed):
        matrix = np.random.default_rng(seed).normal(size=(30, 30))
        return np.linalg.solve(matrix, matrix.T).tobytes()

    return work


@pytest.fixture(scope="module")
def two_workers():
    with Executor(2) as executor:
        yield executor


def test_workers_give_the_serial_results_in_order_with_progress(two_workers):
    seen = []
    results = two_workers.map(seeded_work(), range(100), progress=lambda *counts: seen.append(counts))
    assert results == Executor(1).map(seeded_work(), range(100))
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == ((0, 100), (100, 100))


def test_blas_has_one_thread_wherever_the_work_runs(two_workers):
    def threads(_):
        return np.ones(2) @ np.ones(2), {library["num_threads"] for library in threadpool_info()}

    for executor in (two_workers, Executor(1)):
        assert all(counts <= {1} for _, counts in executor.map(threads, range(4)))


def test_the_first_failure_in_order_is_raised_whole(two_workers):
    def fail(task):
        time.sleep(0.2 if task == 0 else 0)
        raise SolveError(f"task {task}", hint="a hint", reason="a reason")

    with pytest.raises(SolveError) as caught:
        two_workers.map(fail, range(4))
    assert (caught.value.message, caught.value.hint, caught.value.reason) == ("task 0", "a hint", "a reason")


def test_a_small_job_stays_in_this_process_and_no_job_is_no_result():
    with Executor() as executor:
        assert executor.map(lambda _: os.getpid(), range(5)) == [os.getpid()] * 5
        assert executor.map(str, []) == []


def test_a_long_job_leaves_this_process(monkeypatch):
    monkeypatch.setattr("periodyn.runtime.parallel.usable_cores", lambda: 2)
    with Executor() as executor:
        assert os.getpid() not in executor.map(lambda _: os.getpid(), range(2), expected_seconds=60)


def test_a_dead_worker_is_explained():
    with Executor(2) as executor, pytest.raises(SolveError, match="worker process died"):
        executor.map(os._exit, [1, 1])


def test_work_that_cannot_travel_is_explained():
    lock = threading.Lock()
    with Executor(2) as executor, pytest.raises(UsageError, match="cannot be sent"):
        executor.map(lambda _: lock.locked(), range(2))


@pytest.mark.parametrize("arguments", [(0, None), (1.5, None), (2, "tcp://127.0.0.1:8786")])
def test_wrong_settings_are_refused(arguments):
    with pytest.raises(UsageError, match="workers"):
        Executor(*arguments)


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from periodyn.runtime.parallel import Executor\n"
        "def square(x): return x * x\n"
        "with Executor(2) as executor: print(executor.map(square, range(4)))\n"
    )
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=60)
    assert (run.stdout.strip(), run.stderr) == ("[0, 1, 4, 9]", "")


@pytest.mark.skipif(os.name == "nt", reason="needs process groups")
@pytest.mark.parametrize("how", ["ctrl-c", "kill"])
def test_workers_end_with_their_parent(tmp_path, how):
    script = tmp_path / "script.py"
    script.write_text(
        "import signal, time\n"
        "from periodyn.runtime.parallel import Executor\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "def announce(done, total):\n"
        "    if done == 1: print('working', flush=True)\n"
        "try:\n"
        "    with Executor(2) as executor: executor.map(time.sleep, [0] + [600] * 9, progress=announce)\n"
        "except KeyboardInterrupt: print('stopped')\n"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, script], start_new_session=True, **pipes) as run:
        assert run.stdout.readline() == "working\n"
        # The pipes close only when the workers, which share them, have gone too.
        if how == "kill":
            run.kill()
            assert run.communicate(timeout=60)[0] == ""
        else:
            os.killpg(run.pid, signal.SIGINT)
            assert run.communicate(timeout=60) == ("stopped\n", "")


def test_a_worker_starts_no_workers_of_its_own(two_workers):
    assert two_workers.map(lambda _: usable_cores(), range(2)) == [1, 1]
