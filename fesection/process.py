"""Starting a child process, for work that may have to be stopped or may crash.

The child is a fresh interpreter on two pipes. So it needs no `__main__` guard, inherits no threads,
and can be started from a notebook or from another pool's daemonic process.
"""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import IO, Any

Serve = Callable[..., None]

# The child must find the same packages as its parent before it can import this module.
_PROGRAM = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from fesection.process import run_as_child; run_as_child(*sys.argv[2:])"
)
# Children work side by side, and each thread would reserve memory that counts against a limit.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def start_child(
    serve: Serve,
    *arguments: str,
    environment: Mapping[str, str] | None = None,
    own_group: bool = False,
) -> Any:
    """Start a process that runs `serve(jobs, answers, *arguments)`.

    Args:
        serve: A function at the top level of a module. It reads from `jobs` what is written to the
            process's `stdin`, and what it writes to `answers` arrives at the process's `stdout`.
        arguments: Further arguments of `serve`.
        environment: Variables to set in the child.
        own_group: Put the child in a process group of its own, which Ctrl-C does not reach.

    Returns:
        The `subprocess.Popen` of the child.

    Raises:
        OSError: The interpreter cannot be started.
    """
    search_path = json.dumps([entry for entry in sys.path if isinstance(entry, str)])
    name = (serve.__module__, serve.__name__)
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM, search_path, *name, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, **_ONE_THREAD, **(environment or {})},
        start_new_session=own_group,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0) if own_group else 0,
    )


def run_as_child(module: str, function: str, *arguments: str) -> None:
    """The child's side of `start_child`."""
    # On Windows, loading a library hangs while another thread waits on descriptor 0.
    jobs = _moved_aside(0, "rb")
    # What a library prints to descriptor 1 must not get among the answers.
    answers = _moved_aside(1, "wb")
    getattr(import_module(module), function)(jobs, answers, *arguments)


def _moved_aside(descriptor: int, mode: str) -> IO[bytes]:
    """A private copy of a standard stream, whose own descriptor then leads to the null device."""
    private = os.fdopen(os.dup(descriptor), mode)
    with open(os.devnull, mode) as null:
        os.dup2(null.fileno(), descriptor)
    return private
