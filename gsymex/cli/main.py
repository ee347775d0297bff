"""The entry point: sets the process up, runs a command, and turns errors into exit statuses."""

from __future__ import annotations

import gc
import io
import os
import signal
import sys
from typing import NoReturn

from gsymex import GsymexError, SolverError
from gsymex.budgets import OutOfTime
from gsymex.cli.arguments import fitted_hint, parse_arguments
from gsymex.cli.exit_statuses import BAD_INPUT, BROKEN_PIPE, INTERRUPTED, LIMIT, SOLVER_FAILED
from gsymex.cli.printing import NotePrinter, clear_progress
from gsymex.notes import INFO, LOG, PROGRESS, WARNING


def _fail(status: int, message: object) -> int:
    clear_progress()
    print(f"error: {message}", file=sys.stderr)
    return status


def main(words: list[str]) -> int:
    LOG.listener = NotePrinter()
    options = None
    try:
        options = parse_arguments(words)
        LOG.level = WARNING if options.quiet else PROGRESS if sys.stderr.isatty() else INFO
        status: int = options.run(options)
        sys.stdout.flush()
        return status
    except GsymexError as error:
        if options is not None:
            error.hint = fitted_hint(error.hint, options.known_options)
        return _fail(SOLVER_FAILED if isinstance(error, SolverError) else BAD_INPUT, error)
    except OutOfTime:
        return _fail(LIMIT, "the time limit came before the model was read")
    except MemoryError:
        return _fail(LIMIT, "out of memory")
    except KeyboardInterrupt:
        return _fail(INTERRUPTED, "interrupted")
    except BrokenPipeError:
        return BROKEN_PIPE
    except OSError as error:
        return _fail(BAD_INPUT, error)
    finally:
        LOG.listener = None


def run() -> NoReturn:
    # A model is millions of small objects that all stay alive, so collecting and freeing them only wastes time.
    gc.disable()
    # pybliss imports NumPy, whose pool of threads takes long to start and would never be used.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.set_int_max_str_digits(0)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    status = main(sys.argv[1:])
    sys.stderr.flush()
    os._exit(status)
