"""A process that runs calls for us. Unlike a pool's, it can be stopped or lost on its own.

The caller sends a pickled function with its arguments. The worker replies with pairs (kind, value):
any number of the kind "notice", then one "result" or "error".
"""

import gc
import logging
import os
import pickle
import queue
import signal
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import IO, Any

from fesection.errors import AnalysisError, InputError
from fesection.process import start_child

IDLE_SECONDS = 120
"""A worker with nothing to do ends itself after this long."""

log = logging.getLogger("fesection")


class Worker:
    """One child process, which imports `modules` at once while the caller does something else.

    Attributes:
        prepared: The calls that its pool has already made here to warm it up.
    """

    def __init__(self, modules: tuple[str, ...] = ()) -> None:
        try:
            # In a group of its own, Ctrl-C reaches only the caller, who decides what stops.
            self.process = start_child(serve, *modules, own_group=True)
        except OSError as error:
            raise AnalysisError(f"Cannot start a worker: {error}.") from error
        self.prepared: set[Any] = set()
        self._used, self._killed = time.monotonic(), False

    @property
    def usable(self) -> bool:
        """Whether it is alive, and in no danger of ending itself just as a call is sent."""
        fresh = time.monotonic() - self._used < IDLE_SECONDS / 2
        return fresh and not self._killed and self.process.poll() is None

    def call(self, function: Callable[..., Any], *arguments: Any, timeout: float) -> Any:
        """The result of the call there. Only InputError and AnalysisError are raised."""
        try:
            job = pickle.dumps((function, arguments))
        except Exception as error:
            raise InputError(f"This cannot be sent to a worker: {error}.") from error
        start = time.monotonic()
        timer = threading.Timer(min(timeout, threading.TIMEOUT_MAX), self.kill)
        timer.daemon = True
        timer.start()
        try:
            # Wrapped again, so that a job which fails to unpickle is an error and not a crash.
            self._send(pickle.dumps(job))
            kind, value = pickle.load(self.process.stdout)
            while kind == "notice":
                log.info(value)
                kind, value = pickle.load(self.process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.kill()
            if time.monotonic() - start >= timeout:
                raise AnalysisError(f"Stopped after {timeout:g} s, the time limit.") from None
            raise AnalysisError(_crash(self.process.wait())) from None
        finally:
            timer.cancel()
            timer.join()
            self._used = time.monotonic()
        if kind == "error":
            raise value
        return value

    def kill(self) -> None:
        """End the process and any that it started. Any thread may call this."""
        self._killed = True
        if self.process.returncode is None:
            with suppress(OSError):
                if hasattr(os, "killpg"):
                    os.killpg(self.process.pid, signal.SIGKILL)
                self.process.kill()

    def close(self) -> None:
        """End the process, and release its pipes."""
        self.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                pipe.close()

    def _send(self, data: bytes) -> None:
        with suppress(OSError):  # a dead process shows when its answer is read
            self.process.stdin.write(data)
            self.process.stdin.flush()


def _crash(status: int) -> str:
    """The message for an exit status, which is minus the signal's number after a signal."""
    names = {-int(s): s.name for s in signal.Signals}
    hint = " It may have run out of memory." if names.get(status) == "SIGKILL" else ""
    return f"The worker crashed ({names.get(status, f'exit status {status}')}).{hint}"


class _Relay(logging.Handler):
    """The way back to the caller, for answers and for notices such as that of compiling."""

    def __init__(self, pipe: IO[bytes]) -> None:
        super().__init__()
        self.pipe = pipe

    def send(self, kind: str, value: Any) -> None:
        self.pipe.write(pickle.dumps((kind, value)))
        self.pipe.flush()

    def emit(self, record: logging.LogRecord) -> None:
        if record.name == log.name:
            self.send("notice", record.getMessage())


def _listen(pipe: IO[bytes], jobs: "queue.SimpleQueue[bytes]") -> None:
    """Queue the jobs. End the process when the caller is gone, even in the middle of a call."""
    try:
        while True:
            jobs.put(pickle.load(pipe))
    finally:
        os._exit(0)


def serve(pipe: IO[bytes], answers: IO[bytes], *modules: str) -> None:
    """The worker's side: import `modules`, then run the jobs that come down `pipe`."""
    relay = _Relay(answers)
    log.addHandler(relay)
    log.setLevel(logging.INFO)
    warnings.simplefilter("ignore")  # results carry their own
    gc.disable()  # modules live for good, so looking for garbage among them only costs time
    for module in modules:
        with suppress(Exception):  # the call that needs it will say why
            import_module(module)
    gc.freeze()
    gc.enable()

    jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, jobs), daemon=True).start()
    while True:
        try:
            job = jobs.get(timeout=IDLE_SECONDS)
        except queue.Empty:
            os._exit(0)
        try:
            function, arguments = pickle.loads(job)
            relay.send("result", function(*arguments))
        except (InputError, AnalysisError) as error:
            kind = InputError if isinstance(error, InputError) else AnalysisError
            relay.send("error", kind(str(error)))
        except Exception as error:
            cause = "out of memory" if isinstance(error, MemoryError) else repr(error)
            relay.send("error", AnalysisError(f"The analysis failed: {cause}."))
