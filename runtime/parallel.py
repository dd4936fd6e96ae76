"""The one executor of sweeps, bootstraps and chains: this process, the local cores, or a Dask cluster.

Results never depend on where the work ran. Tasks carry their own seeds, results and errors come back in
the order of the tasks, and BLAS has one thread everywhere, since threads change the order of its sums.
"""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import as_completed
from numbers import Integral
from typing import Self, TypeVar

from threadpoolctl import threadpool_limits

from periodyn.errors import PeriodynError, UsageError
from periodyn.runtime.pools import ClusterPool, LocalPool, Pool, usable_cores

Task = TypeVar("Task")
Result = TypeVar("Result")

Progress = Callable[[int, int], None]
"""Called in the caller's thread with the number of tasks done and the number in all."""

_SECONDS_WORTH_WORKERS = 4.0
_SECONDS_OF_TRIAL = 0.3
_BATCHES_PER_WORKER = 16


class Executor:
    """Runs `function(task)` for many tasks. Use it in a `with` block, which ends its workers.

    With `workers=None` work stays in this process until it proves long enough to pay for starting a process
    per core. `workers=1` is serial, `workers=n` starts n processes at once, and `cluster` is the address of
    a Dask scheduler. Functions and tasks travel by cloudpickle, so closures and lambdas are fine.
    """

    def __init__(self, workers: int | None = None, cluster: str | None = None) -> None:
        if workers is not None and (not isinstance(workers, Integral) or workers < 1):
            raise UsageError(f"the number of workers must be a whole number from 1, not {workers!r}")
        if workers is not None and cluster is not None:
            raise UsageError(
                "both a number of workers and a cluster were given",
                hint="a cluster brings its own workers: give one of the two",
            )
        self._workers = workers
        self._cluster = cluster
        self._pool: Pool | None = None
        self._seconds_here = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Drop unfinished work and let the workers go."""
        pool, self._pool = self._pool, None
        if pool is not None:
            pool.close()

    def map(
        self,
        function: Callable[[Task], Result],
        tasks: Sequence[Task],
        *,
        progress: Progress | None = None,
        expected_seconds: float = 0.0,
    ) -> list[Result]:
        """`[function(task) for task in tasks]`, which raises what the first failing task raises.

        A task may run twice, if its worker dies. `expected_seconds` is a rough serial time of the whole job:
        give it when tasks are few and long, so that the first is not run alone to time it.
        """
        results: list[Result] = []
        report = progress or (lambda done, total: None)
        report(0, len(tasks))
        with threadpool_limits(1):
            started = time.perf_counter()
            while len(results) < len(tasks):
                done, spent = len(results), time.perf_counter() - started
                to_come = spent / done * (len(tasks) - done) if done and spent > _SECONDS_OF_TRIAL else 0.0
                if pool := self._pool_for(len(tasks) - done, max(to_come, expected_seconds)):
                    return results + self._spread(pool, function, tasks, done, report)
                results.append(function(tasks[done]))
                report(done + 1, len(tasks))
            self._seconds_here += time.perf_counter() - started
        return results

    def _pool_for(self, tasks: int, seconds: float) -> Pool | None:
        """The pool for work of this size, started if need be, or None to stay in this process."""
        if self._pool is None and self._cluster is not None:
            self._pool = ClusterPool(self._cluster)
        elif self._pool is None and tasks > 1:
            is_long = max(seconds, self._seconds_here) > _SECONDS_WORTH_WORKERS
            size = self._workers or (usable_cores() if is_long else 1)
            if size > 1:
                self._pool = LocalPool(min(int(size), tasks))
        return self._pool

    def _spread(
        self, pool: Pool, function: Callable[[Task], Result], tasks: Sequence[Task], first: int, report: Progress
    ) -> list[Result]:
        length = max(1, (len(tasks) - first) // (pool.size * _BATCHES_PER_WORKER))
        results: list[Result] = []
        done, collected = first, 0
        try:
            with pool.explaining_failures():
                batches = [tasks[start : start + length] for start in range(first, len(tasks), length)]
                futures = [pool.submit(_run_batch, function, batch) for batch in batches]
                lengths = dict(zip(futures, map(len, batches), strict=True))
                for finished in as_completed(futures):
                    while collected < len(futures) and futures[collected].done():
                        outcome = futures[collected].result()
                        if isinstance(outcome, PeriodynError):
                            raise outcome
                        results += outcome
                        collected += 1
                    done += lengths[finished]
                    report(done, len(tasks))
        except BaseException:
            self.close()
            raise
        return results


def _run_batch(function: Callable[[Task], Result], batch: Sequence[Task]) -> list[Result] | PeriodynError:
    # The limit is not lifted afterwards: a Dask worker may be running another batch in another thread.
    threadpool_limits(1)
    try:
        return [function(task) for task in batch]
    except PeriodynError as error:
        return error  # Raised here, it would be logged by the worker with a traceback.
