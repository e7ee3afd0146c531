"""Pauses Python's garbage collector.

rdflib makes several containers for each triple that it is given, and none is garbage.
Passes over them would take as long as the adding itself.
"""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager

_is_paused = False


@contextmanager
def paused() -> Iterator[None]:
    global _is_paused
    is_mine = gc.isenabled()
    try:
        if is_mine:
            _is_paused = True
            gc.disable()
        yield
    finally:
        if is_mine:
            _resume()


def _resume() -> None:
    global _is_paused
    if _is_paused:
        _is_paused = False
        gc.enable()


# The thread that would resume it stays behind.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_resume)
