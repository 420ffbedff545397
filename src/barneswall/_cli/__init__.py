"""The `barneswall` command: thin commands over the library, and their display."""

import os
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import NoReturn

from barneswall._decoders.kernels import WorkLimitError
from barneswall._simulation.cluster import ClusterError


def main() -> None:
    """Runs a command. Exits with 1 if the system fails it, 2 for bad input, and 3 past a work limit."""
    signal.signal(signal.SIGTERM, _terminate)
    from barneswall._cli.app import app

    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            app(prog_name="barneswall")
    except WorkLimitError as error:
        _fail(3, error)
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError) as error:
        _fail(2, f"{error.filename}: {error.strerror}")
    except OSError as error:
        _fail(1, f"{error.filename}: {error.strerror}" if error.filename else error)
    except (ValueError, TypeError) as error:
        _fail(2, error)
    except ClusterError as error:
        _fail(1, error)
    except MemoryError:
        _fail(1, "out of memory")


@contextmanager
def explaining_a_failed_import() -> Iterator[None]:
    """Python imports the package before `main` can catch anything. Under the command, this spares a traceback."""
    try:
        yield
    except (ImportError, ValueError) as error:
        program = sys.argv[0] if sys.argv else ""
        if os.path.basename(program) == "barneswall" or (program == "-m" and "barneswall" in sys.orig_argv):
            _fail(2, error)
        raise


def _show_warning(message: Warning | str, *where: object, **more: object) -> None:
    print(f"barneswall: {message}", file=sys.stderr)


def _terminate(number: int, frame: FrameType | None) -> NoReturn:
    raise SystemExit(128 + number)  # Unwinding saves a campaign's progress and removes an unfinished output.


def _fail(code: int, message: object) -> NoReturn:
    print(f"barneswall: {message}", file=sys.stderr)
    raise SystemExit(code)
