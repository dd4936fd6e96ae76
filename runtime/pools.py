"""The two kinds of workers behind `parallel.Executor`. Each imports its library only when it starts."""

import logging
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import AbstractContextManager, contextmanager
from pickle import PicklingError
from typing import Protocol, TypeVar

from periodyn.errors import SolveError, UsageError

Result = TypeVar("Result")

_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
_IDLE_SECONDS = 300
_CONNECT_SECONDS = 10


class Pool(Protocol):
    """Workers that take calls."""

    size: int

    def submit(self, function: Callable[..., Result], *arguments: object) -> Future[Result]: ...

    def explaining_failures(self) -> AbstractContextManager[None]:
        """Turn the loss of workers into an error that the user can act on."""

    def close(self) -> None: ...


def usable_cores() -> int:
    """The cores that this process may use, after affinity and container limits; 1 inside a worker."""
    from multiprocessing import parent_process

    from loky import cpu_count

    return 1 if parent_process() else int(cpu_count())


class LocalPool:
    """Processes on this machine. Loky starts them without importing the user's script again."""

    def __init__(self, size: int) -> None:
        from loky import ProcessPoolExecutor

        self.size = size
        self._processes = ProcessPoolExecutor(
            size, timeout=_IDLE_SECONDS, initializer=_prepare_worker, initargs=(os.getpid(),), env=_ONE_THREAD
        )
        with _ignoring_interrupts():
            self._processes.submit(int)  # The first call starts the processes.

    def submit(self, function: Callable[..., Result], *arguments: object) -> Future[Result]:
        future: Future[Result] = self._processes.submit(function, *arguments)
        return future

    @contextmanager
    def explaining_failures(self) -> Iterator[None]:
        try:
            yield
        except PicklingError:
            raise _unsendable() from None
        except BrokenExecutor:
            raise SolveError(
                "a worker process died, perhaps for lack of memory",
                hint="use fewer workers; with 1, everything runs in this process",
                reason="worker died",
            ) from None

    def close(self) -> None:
        self._processes.shutdown(kill_workers=True)


class ClusterPool:
    """The workers of a Dask cluster. Its scheduler hands the work of a lost worker to the others."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise UsageError("a cluster needs Dask", hint="pip install 'periodyn[dask]'") from None
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError):
            raise UsageError(
                f"no Dask scheduler answers at '{address}'",
                hint="give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786",
            ) from None
        self._executor = self._client.get_executor(pure=False)
        self.size = max(2, sum(self._client.nthreads().values()))
        self._check_versions()

    def _check_versions(self) -> None:
        from importlib.metadata import version

        ours = version("periodyn")
        for worker, theirs in self._client.run(version, "periodyn", on_error="return").items():
            if theirs != ours and not isinstance(theirs, OSError):
                self.close()
                found = f"periodyn {theirs}" if isinstance(theirs, str) else "no periodyn"
                raise UsageError(
                    f"the Dask worker at {worker} has {found}", hint=f"install periodyn {ours} on every worker"
                )

    def submit(self, function: Callable[..., Result], *arguments: object) -> Future[Result]:
        from cloudpickle import dumps

        # As bytes, the arguments are safe from Dask, which reads lists and tuples as tasks of its own.
        try:
            call = dumps((function, arguments))
        except (PicklingError, TypeError):
            raise _unsendable() from None
        future: Future[Result] = self._executor.submit(_make_call, call)
        return future

    @contextmanager
    def explaining_failures(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except (KilledWorker, CancelledError) as error:
            lost = "several Dask workers died on the same task" if isinstance(error, KilledWorker) else ""
            raise SolveError(
                lost or "the Dask scheduler went away or cancelled the work",
                hint="see the cluster's logs",
                reason="worker died",
            ) from None

    def close(self) -> None:
        # Closing a client that has lost its scheduler logs a traceback, although we have explained the loss.
        log = logging.getLogger("distributed.client")
        was_disabled, log.disabled = log.disabled, True
        try:
            self._client.close()
        finally:
            log.disabled = was_disabled


def _prepare_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end if the parent is killed. On Windows, idle time does the latter."""

    def follow_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=follow_parent, daemon=True).start()


def _make_call(call: bytes) -> object:
    from pickle import loads

    function, arguments = loads(call)
    return function(*arguments)


def _unsendable() -> UsageError:
    return UsageError(
        "the work cannot be sent to other processes",
        hint="your function may hold an open file, a lock or a connection: remove it, or use 1 worker",
    )


@contextmanager
def _ignoring_interrupts() -> Iterator[None]:
    """Processes started here inherit deafness to Ctrl-C, so that it prints nothing while they load."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
