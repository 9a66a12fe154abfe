"""How kernel functions are compiled.

All are built without numba's runtime, so an allocation is a compile error, and without fused or
reordered single-precision arithmetic, so every processor gives the same ice.
"""

from collections.abc import Callable
from types import FunctionType
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from sprayice.physics.memory.functions import Linked

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True, "fastmath": False}


def compiled(function: Function) -> Function:
    """A kernel function in double precision."""
    return cast(Function, Linked(function, **OPTIONS))


def inlined(function: Function) -> Function:
    """A small function that works in the precision of its arguments, so has no constants."""
    return cast(Function, Linked(function, forceinline=True, **OPTIONS))


def summing(function: Function) -> Function:
    """A loop of double-precision sums, which may be reordered so that it vectorises."""
    return cast(Function, Linked(function, **OPTIONS | {"fastmath": {"reassoc"}}))


def _with_single_constants(function: Function) -> Function:
    """Numba reads `0.5` as a double, which would halve the lanes of any loop that it touched."""

    def single(value: object) -> object:
        return np.float32(value) if type(value) is float else value

    code = function.__code__.replace(co_consts=tuple(map(single, function.__code__.co_consts)))
    names = {name: single(value) for name, value in function.__globals__.items()}
    twin = FunctionType(code, names, function.__name__)
    twin.__doc__ = function.__doc__
    return cast(Function, twin)


def element_loop(function: Function) -> Function:
    """A branch-free loop over one block. Its constants are single precision."""
    return compiled(_with_single_constants(function))


def per_element(function: Function) -> Function:
    """A formula for use inside an `element_loop`. Its constants are single precision."""
    return inlined(_with_single_constants(function))


def both_precisions(function: Function) -> tuple[Function, Function]:
    """One formula, compiled for scalar code and for element loops."""
    return compiled(function), per_element(function)


def _record_at(_: Any, buffer: Any, offset_bytes: Any, dtype: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(buffer)(context, builder, arguments[0]).data
        address = builder.gep(data, [arguments[1]])
        return builder.bitcast(address, context.get_value_type(signature.return_type))

    return dtype.dtype(buffer, numba.intp, dtype), generate


if TYPE_CHECKING:
    from sprayice.physics.memory.fields import AnyRecord, Bytes, Layout

    def record_at(buffer: Bytes, offset_bytes: int, layout: Layout[AnyRecord]) -> AnyRecord:
        """The record at an offset into a byte array. Unlike `view`, it never raises."""

else:
    record_at = intrinsic(_record_at)


@intrinsic
def prefetch(_: Any, record: Any, offset_bytes: Any) -> Any:
    """Ask the processor for a cache line. It is a hint, so any offset is safe."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.gep(builder.bitcast(arguments[0], cgutils.voidptr_t), [arguments[1]])
        read, keep_in_second_level, data = (cgutils.int32_t(flag) for flag in (0, 2, 1))
        kind = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * 3])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [address, read, keep_in_second_level, data])

    return numba.void(record, numba.intp), generate


@intrinsic
def copy_row(_: Any, target: Any, row: Any, source: Any, source_row: Any) -> Any:
    """Copy a short row from one table of singles to another, in one move."""
    vector = ir.VectorType(ir.FloatType(), source.shape[1])

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def address(table: Any, value: Any, index: Any) -> Any:
            data = context.make_array(table)(context, builder, value).data
            return builder.gep(builder.bitcast(data, vector.as_pointer()), [index])

        values = builder.load(address(source, *arguments[2:]), align=4)
        builder.store(values, address(target, *arguments[:2]), align=4)

    return numba.void(target, numba.intp, source, numba.intp), generate


@intrinsic
def in_single(_: Any, values: Any) -> Any:
    """A named tuple of doubles as singles, ready for an element loop."""
    narrow = numba.types.NamedUniTuple(numba.float32, len(values), values.instance_class)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        single = context.get_value_type(numba.float32)
        doubles = cgutils.unpack_tuple(builder, arguments[0])
        return context.make_tuple(builder, narrow, [builder.fptrunc(x, single) for x in doubles])

    return narrow(values), generate
