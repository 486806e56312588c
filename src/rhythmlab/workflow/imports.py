"""Making a job's imports cheaper, and accounting for their time wherever in the job they happen."""

import gc
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import SourceFileLoader
from types import ModuleType

from rhythmlab.workflow.order import Receipt


@contextmanager
def timed_imports(receipt: Receipt) -> Iterator[None]:
    """Add the time spent running modules to `receipt.startup_s`."""
    run_module = SourceFileLoader.exec_module

    def timed(self: SourceFileLoader, module: ModuleType) -> None:
        if not gc.isenabled():  # An outer import is counting already.
            return run_module(self, module)
        # Imports make many objects and little garbage, so collecting during them wastes time.
        gc.disable()
        start = time.process_time()
        try:
            return run_module(self, module)
        finally:
            gc.freeze()
            gc.enable()
            receipt.startup_s += time.process_time() - start

    setattr(SourceFileLoader, "exec_module", timed)  # noqa: B010
    try:
        yield
    finally:
        delattr(SourceFileLoader, "exec_module")
