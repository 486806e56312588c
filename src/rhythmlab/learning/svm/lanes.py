"""A value for compiled kernels that holds `WIDTH` doubles and computes on all of them at once.

numba vectorises only the innermost loop, and neither an argmax nor `exp`. With this type a kernel
reads like scalar code while it handles a block of rows in registers. It is LLVM's generic vector
type, which LLVM maps onto whatever the CPU has: AVX-512, AVX2, SSE2 or NEON.

``+ - * /`` work lane by lane, and a plain number stands for itself in every lane. Nothing checks
bounds: the last axis of an array must be contiguous and a multiple of `WIDTH` long.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 32
TAGS = 1 << 24

Lanes = Any

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _DOUBLES))


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    picks = ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order)
    return builder.shuffle_vector(vector, vector, picks)


def _widen(builder: Any, value: Any) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    empty = ir.Constant(ir.VectorType(value.type, WIDTH), None)
    return _shuffle(builder, builder.insert_element(empty, value, ir.IntType(32)(0)), [0] * WIDTH)


def _lowering(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Adapt ``emit(builder, *vectors)`` to numba's convention for code generators."""
    return lambda _context, builder, _signature, values: emit(
        builder, *(_widen(builder, value) for value in values)
    )


def _lanewise(result: Any, emit: Callable[..., Any], *operands: Any) -> Any:
    kinds = [kind if kind == _LANES else types.float64 for kind in operands]
    return result(*kinds), _lowering(emit)


def _define(operators: tuple[Any, ...], instruction: str) -> None:
    pairs = [(_LANES, _LANES), (_LANES, types.float64), (types.float64, _LANES)]
    # "contract" lets a product and a sum fuse. Nothing is reordered.
    lower = _lowering(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=["contract"]))
    for each in operators:
        type_callable(each)(lambda _: lambda a, b: _LANES if (a, b) in pairs else None)
        for pair in pairs:
            lower_builtin(each, *pair)(lower)


_define((operator.add, operator.iadd), "fadd")
_define((operator.sub, operator.isub), "fsub")
_define((operator.mul, operator.imul), "fmul")
_define((operator.truediv,), "fdiv")


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, values[0])
    is_tuple = isinstance(index_type, types.BaseTuple)
    index = cgutils.unpack_tuple(builder, values[1]) if is_tuple else [values[1]]
    first = cgutils.get_item_pointer(context, builder, array_type, array, index)
    return builder.bitcast(first, _DOUBLES.as_pointer())


def _holds_lanes(array: Any) -> bool:
    return array.dtype == types.float64 and array.layout == "C"


@intrinsic
def load(_typing: Any, array: Any, index: Any) -> Any:
    """Read the `WIDTH` values that start at ``array[index]``."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8, typ=_DOUBLES)

    return (_LANES(array, index), emit) if _holds_lanes(array) else None


@intrinsic
def store(_typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Write the `WIDTH` values that start at ``array[index]``."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=8)

    return (types.void(array, index, lanes), emit) if _holds_lanes(array) else None


def _choose(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return _choose(builder, a, b, b, a)


def _fold(builder: Any, vector: Any, combine: Callable[..., Any]) -> Any:
    """Combine the two halves until one value is left: the same order on every CPU."""
    while (half := vector.type.count // 2) > 0:
        halves = (_shuffle(builder, vector, list(range(at, at + half))) for at in (0, half))
        vector = combine(builder, *halves)
    return builder.extract_element(vector, ir.IntType(32)(0))


@intrinsic
def spread(_typing: Any, value: Any) -> Any:
    """Put `value` in every lane."""
    return _lanewise(_LANES, lambda _builder, vector: vector, value)


@intrinsic
def if_less(_typing: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """``then if a < b else otherwise``, in each lane."""
    return _lanewise(_LANES, _choose, a, b, then, otherwise)


@intrinsic
def larger(_typing: Any, a: Any, b: Any) -> Any:
    return _lanewise(_LANES, _larger, a, b)


def _llvm_function(name: str) -> Callable[..., Any]:
    def emit(builder: Any, vector: Any) -> Any:
        kind, full_name = ir.FunctionType(_DOUBLES, [_DOUBLES]), f"llvm.{name}.v{WIDTH}f64"
        function = cgutils.get_or_insert_function(builder.module, kind, full_name)
        return builder.call(function, [vector])

    return emit


@intrinsic
def root(_typing: Any, lanes: Any) -> Any:
    return _lanewise(_LANES, _llvm_function("sqrt"), lanes)


@intrinsic
def magnitude(_typing: Any, lanes: Any) -> Any:
    return _lanewise(_LANES, _llvm_function("fabs"), lanes)


@intrinsic
def total(_typing: Any, lanes: Any) -> Any:
    return _lanewise(types.float64, lambda b, vector: _fold(b, vector, ir.IRBuilder.fadd), lanes)


@intrinsic
def largest(_typing: Any, lanes: Any) -> Any:
    return _lanewise(types.float64, lambda builder, vector: _fold(builder, vector, _larger), lanes)


@intrinsic
def as_exponent(_typing: Any, lanes: Any) -> Any:
    """Move each value's lowest bits into the exponent field of a double."""

    def emit(builder: Any, vector: Any) -> Any:
        bits = builder.shl(builder.bitcast(vector, _INTEGERS), _INTEGERS([52] * WIDTH))
        return builder.bitcast(bits, _DOUBLES)

    return _lanewise(_LANES, emit, lanes)


@intrinsic
def tagged(_typing: Any, lanes: Any, first: Any) -> Any:
    """Overwrite the lowest bits of finite values with the positions `first`, `first` + 1, ….

    This moves a value by under 2⁻²⁸ of itself and turns a maximum into an argmax. Positions must
    be below `TAGS`.
    """

    def emit(builder: Any, vector: Any, start: Any) -> Any:
        high = builder.and_(builder.bitcast(vector, _INTEGERS), _INTEGERS([-TAGS] * WIDTH))
        positions = builder.add(start, _INTEGERS(list(range(WIDTH))))
        return builder.bitcast(builder.or_(high, positions), _DOUBLES)

    return _LANES(lanes, types.int64), _lowering(emit)


@intrinsic
def tag_of(_typing: Any, value: Any) -> Any:
    """Read the position that `tagged` wrote into a value."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.and_(builder.bitcast(values[0], ir.IntType(64)), ir.IntType(64)(TAGS - 1))

    return types.int64(types.float64), emit
