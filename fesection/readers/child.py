"""Reading in a process of its own, for libraries that a damaged file can hang or crash."""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, TypeVar

from fesection.errors import AnalysisError, InputError
from fesection.process import start_child
from fesection.readers import limits

T = TypeVar("T")


def in_child(function: Callable[..., T], path: Path, *arguments: Any) -> T:
    """The result of `function(path, *arguments)`, within limits of time and memory.

    Whatever the function's libraries print or warn of is discarded.

    Raises:
        InputError: The function refused the file, failed on it, crashed or passed a limit.
        AnalysisError: The process or one of its libraries cannot be started.
    """
    seconds = limits.SECONDS + limits.SECONDS_PER_BYTE * path.stat().st_size
    job = pickle.dumps((function, (path, *arguments)))
    # With its own scratch folder, a child that is killed leaves nothing behind.
    with tempfile.TemporaryDirectory(prefix="fesection-") as folder:
        try:
            child = start_child(serve, environment={"TMPDIR": folder})
        except OSError as error:
            raise AnalysisError(f"Cannot start {sys.executable} to read {path}: {error}") from error
        with child:
            try:
                answer, _ = child.communicate(job, timeout=seconds)
            except subprocess.TimeoutExpired:
                raise InputError(f"Reading was stopped after {seconds:.0f} s, the limit.") from None
            finally:
                child.kill()
    if child.returncode != 0 or not answer:
        raise InputError(
            f"The reader stopped with status {child.returncode}. The file may be damaged."
        )
    result = pickle.loads(answer)
    if isinstance(result, Exception):
        raise result
    return result


def serve(jobs: IO[bytes], answers: IO[bytes]) -> None:
    """The child's side: run one job, and answer with its result or its error."""
    function, arguments = pickle.load(jobs)
    with suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (limits.MEMORY_BYTES, limits.MEMORY_BYTES))
    try:
        result = function(*arguments)
    except (InputError, AnalysisError) as error:
        result = error
    except MemoryError:
        result = InputError("The file asks for more memory than the limit. It may be damaged.")
    except Exception as error:
        detail = f"{type(error).__name__}: {error}".strip(": ")
        result = InputError(f"The file is damaged, or not in the format of its suffix ({detail}).")
    answers.write(pickle.dumps(result))
    answers.flush()
    os._exit(0)  # a library's clean-up must not spoil a finished answer
