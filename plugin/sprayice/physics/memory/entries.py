"""The compiled functions that Python calls: their cache, and the wait when it is empty."""

import gc
from collections.abc import Callable
from typing import Any, cast

import numba

from sprayice.physics.memory.functions import Linked, LinkedOrPlain, say_once
from sprayice.physics.memory.jit import OPTIONS, Function

_NO_CACHE = (
    "note: sprayice has no folder in which to keep its compiled code, so every start compiles it "
    "again. To keep it, set the environment variable NUMBA_CACHE_DIR to a folder that you can "
    "write to."
)
_USUAL_FUNCTIONS = 240  # that a first run compiles; it only paces the progress
_STEP_PCT = 20
_LAST_STAGE_PCT = 80  # The optimiser takes the rest, and tells nothing on its way.


class _Progress:
    def __init__(self) -> None:
        self._functions = 0

    def count(self) -> None:
        self._functions += 1
        done_pct = _LAST_STAGE_PCT * self._functions // _USUAL_FUNCTIONS
        if _STEP_PCT <= done_pct <= _LAST_STAGE_PCT:
            say_once(f"Compiling: {done_pct // _STEP_PCT * _STEP_PCT} %")


_PROGRESS = _Progress()


class _Announced(LinkedOrPlain):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        say_once("Compiling the physics for this computer. That takes about half a minute.")
        silent, collects = Linked.on_first_use, gc.isenabled()
        Linked.on_first_use = _PROGRESS.count
        gc.disable()  # The compiler keeps most of what it makes, so looking for waste is a waste.
        try:
            return super().compile_extra(function)
        finally:
            Linked.on_first_use = silent
            if collects:
                gc.enable()


def entry(function: Function) -> Function:
    """A function that Python calls. It frees the interpreter's lock, and its code is cached.

    The cache is renewed when the function's own file changes, or what its closure holds.
    """
    compiled = numba.njit(nogil=True, pipeline_class=_Announced, **OPTIONS)(function)
    try:
        compiled.enable_caching()
    except RuntimeError:  # None of numba's places can be written to.
        say_once(_NO_CACHE)
    return cast(Function, compiled)
