"""A kernel function, and the two ways to compile it: by `linking.py`, or by plain numba.

`linking.py` leans on numba's inner classes, so it is imported only where its failure is caught.
"""

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property, update_wrapper
from typing import Any, ClassVar

import numba
from numba.core.compiler import Compiler


@cache
def say_once(text: str) -> None:
    with suppress(OSError, ValueError):  # A service may have no standard error.
        if sys.stderr is not None:
            print(text, file=sys.stderr, flush=True)


class LinkedOrPlain(Compiler):
    """Compiles a function that Python calls. Once linking has failed, plain numba does all."""

    can_link: ClassVar[bool] = True

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._arguments = arguments

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        if not LinkedOrPlain.can_link:
            return super().compile_extra(function)
        try:
            from sprayice.physics.memory.linking import operators_remembered

            with operators_remembered(self.state.typingctx):
                return super().compile_extra(function)
        except Exception:  # A change inside numba may show as any error.
            say_once(
                f"note: the quick way to compile failed with numba {numba.__version__}, "
                "so sprayice uses the plain way. That takes a few minutes."
            )
        LinkedOrPlain.can_link = False
        try:
            return Compiler(*self._arguments).compile_extra(function)
        except Exception:
            LinkedOrPlain.can_link = True  # The fault is in the function itself.
            raise


class Linked:
    """A function for compiled code to call. Python may call it too, and then compiles it alone."""

    on_first_use: ClassVar[Callable[[], None]] = staticmethod(lambda: None)

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        update_wrapper(self, function)
        self.py_func, self._options = function, options

    @cached_property
    def _source(self) -> Any:
        from sprayice.physics.memory.linking import as_source

        Linked.on_first_use()
        return as_source(self.py_func, self._options)

    @property
    def _numba_type_(self) -> Any:
        return numba.typeof(self._source if LinkedOrPlain.can_link else self.alone)

    @cached_property
    def alone(self) -> Any:
        return numba.njit(pipeline_class=LinkedOrPlain, **self._options)(self.py_func)

    def __call__(self, *arguments: Any) -> Any:
        return self.alone(*arguments)
