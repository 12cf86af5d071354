"""Arithmetic on sixteen rooms at a time.

The search prices every room for one class in a few dozen nanoseconds. Rows are too short for the compiler's own
vectoriser to pay off, so these functions name the vectors; LLVM maps them to whatever the processor has.
A table is a float32 matrix whose rows are a multiple of WIDTH long.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import extending
from numba.core import cgutils, types
from numpy.typing import NDArray

WIDTH = 16
Table = NDArray[np.float32]

_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_INDEX = ir.IntType(32)
_intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = extending.intrinsic


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


_LANES = _Lanes()
extending.register_model(_Lanes)(lambda manager, kind: extending.models.PrimitiveModel(manager, kind, _VECTOR))


def new_table(rows: int, columns: int, fill: float = 0) -> Table:
    """At least so many columns, with every group of lanes on a cache line of its own."""
    width = -(-columns // WIDTH) * WIDTH
    memory = np.full(rows * width + WIDTH, fill, np.float32)
    skip = -memory.ctypes.data % memory[:WIDTH].nbytes // memory.itemsize
    return memory[skip : skip + rows * width].reshape(rows, width)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table = context.make_array(signature.args[0])(context, builder, arguments[0])
    cell = cgutils.get_item_pointer(context, builder, signature.args[0], table, list(arguments[1:3]))
    return builder.bitcast(cell, _VECTOR.as_pointer())


@_intrinsic
def load(_typing: Any, table: Any, row: Any, first: Any) -> Any:
    """`table[row, first:first + WIDTH]`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _LANES(table, types.intp, types.intp), emit


@_intrinsic
def store(_typing: Any, table: Any, row: Any, first: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[3], _address(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    return types.none(table, types.intp, types.intp, _LANES), emit


@_intrinsic
def every(_typing: Any, number: Any) -> Any:
    """The number in every lane."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_VECTOR(ir.Undefined), arguments[0], _INDEX(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)(None))

    return _LANES(types.float32), emit


@_intrinsic
def at_most(_typing: Any, left: Any, right: Any) -> Any:
    """An integer with a bit for each lane in which left <= right."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.zext(builder.bitcast(builder.fcmp_ordered("<=", *arguments), ir.IntType(WIDTH)), ir.IntType(64))

    return types.int64(_LANES, _LANES), emit


def _lesser(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), left, right)


@_intrinsic
def lesser(_typing: Any, left: Any, right: Any) -> Any:
    return _LANES(_LANES, _LANES), lambda _context, builder, _signature, arguments: _lesser(builder, *arguments)


@_intrinsic
def least(_typing: Any, lanes: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        lanes = arguments[0]
        for step in (8, 4, 2, 1):
            partners = ir.VectorType(_INDEX, WIDTH)([lane ^ step for lane in range(WIDTH)])
            lanes = _lesser(builder, lanes, builder.shuffle_vector(lanes, lanes, partners))
        return builder.extract_element(lanes, _INDEX(0))

    return types.float32(_LANES), emit


@_intrinsic
def count_bits(_typing: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda _context, builder, _signature, arguments: builder.ctpop(arguments[0])


@_intrinsic
def short_loops(_typing: Any) -> Any:
    """Tell LLVM not to unroll the calling function's loops. They run two or three times, and unrolled are slower."""

    def emit(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        builder.function.attributes.add("optsize")
        return context.get_dummy_value()

    return types.none(), emit


@_intrinsic
def out_of_the_way(_typing: Any) -> Any:
    """Tell LLVM that the calling function is seldom run, so that it takes no registers from the loops around it."""

    def emit(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        builder.function.attributes.add("noinline")
        builder.function.attributes.add("cold")
        return context.get_dummy_value()

    return types.none(), emit


def _define(operation: Callable[..., Any], instruction: str) -> None:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments)

    extending.type_callable(operation)(lambda _typing: lambda left, right: _LANES if left == right == _LANES else None)
    extending.lower_builtin(operation, _Lanes, _Lanes)(emit)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
