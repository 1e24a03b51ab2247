"""A Numba type for short vectors, with the arithmetic that our kernels need.

The operations are LLVM vector instructions, so they don't depend on the auto-vectoriser, and LLVM
splits them to fit the machine's registers. A vector's length follows from its elements' type.
"""

import operator
from collections.abc import Callable
from math import log
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

from .processor import FEATURES

FLOATS, WORDS = 32, 8
# One register of bytes. More would only push a decoder's messages out of the cache.
# It alone differs between machines, so no pickle may hold it or an array that it shaped.
SMALL_INTEGERS = 64 if "+avx512bw" in FEATURES else 32
_ELEMENTS = {
    types.float32: (ir.FloatType(), FLOATS),
    types.uint64: (ir.IntType(64), WORDS),
    types.int8: (ir.IntType(8), SMALL_INTEGERS),
    types.int16: (ir.IntType(16), SMALL_INTEGERS),
}
_FLOATS, _INTEGERS = ir.VectorType(ir.FloatType(), FLOATS), ir.VectorType(ir.IntType(32), FLOATS)
_SIGN = -(2**31)
_FUSE = ("contract",)


class Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Vector({dtype})")


def _machine_type(dtype: Any) -> Any:
    return ir.VectorType(*_ELEMENTS[dtype])


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Any) -> None:
        super().__init__(manager, vector, _machine_type(vector.dtype))


def _instruction(typer: Callable[..., Any]) -> Any:
    """Callers don't pass the typing context that Numba's own annotation would ask of them."""
    return intrinsic(typer)


def _unary(emit: Callable[[Any, Any], Any], result: Any = None) -> Any:
    def typer(_typing: Any, a: Any) -> Any:
        return (result or a)(a), lambda _context, builder, _types, given: emit(builder, *given)

    return intrinsic(typer)


def _binary(emit: Callable[[Any, Any, Any], Any]) -> Any:
    def typer(_typing: Any, a: Any, b: Any) -> Any:
        return a(a, b), lambda _context, builder, _types, given: emit(builder, *given)

    return intrinsic(typer)


def _call(builder: Any, name: str, *arguments: Any, result: Any = None) -> Any:
    """An LLVM intrinsic."""
    vector = arguments[0].type
    signature = ir.FunctionType(result or vector, [argument.type for argument in arguments])
    name = f"llvm.{name}.v{vector.count}{vector.element.intrinsic_name}"
    return builder.call(builder.module.declare_intrinsic(name, (), signature), arguments)


def _all(value: float, kind: Any = _FLOATS) -> Any:
    return ir.Constant(kind, [value] * kind.count)


def _spread(builder: Any, value: Any, kind: Any) -> Any:
    first = builder.insert_element(_all(0, kind), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _all(0, ir.VectorType(ir.IntType(32), kind.count)))


@_instruction
def spread(_typing: Any, value: Any) -> Any:
    """The value in every place. Any float gives a vector of float32."""
    dtype = types.float32 if isinstance(value, types.Float) else value

    def generate(_context: Any, builder: Any, _types: Any, given: Any) -> Any:
        return _spread(builder, given[0], _machine_type(dtype))

    return Vector(dtype)(dtype), generate


# Memory. A contiguous array of any shape is taken as a run of vectors, its rows.


def _row(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    array, kind = signature.args[0], _machine_type(signature.args[0].dtype)
    data = context.make_array(array)(context, builder, given[0]).data
    index = context.cast(builder, given[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(data, kind.as_pointer()), [index], source_etype=kind)


@_instruction
def load(_typing: Any, array: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        address = _row(context, builder, signature, given)
        return builder.load(address, align=1, typ=_machine_type(array.dtype))

    return Vector(array.dtype)(array, row), generate


@_instruction
def load_at(_typing: Any, array: Any, _place: Any) -> Any:
    """A vector from this element on, wherever it lies in a row."""

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        kind = _machine_type(array.dtype)
        data = context.make_array(array)(context, builder, given[0]).data
        address = builder.bitcast(builder.gep(data, [given[1]]), kind.as_pointer())
        return builder.load(address, align=1, typ=kind)

    return Vector(array.dtype)(array, types.uint64), generate


@_instruction
def store(_typing: Any, array: Any, row: Any, _vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, given: Any) -> None:
        builder.store(given[2], _row(context, builder, signature, given), align=1)

    return types.void(array, row, Vector(array.dtype)), generate


@_instruction
def prefetch(_typing: Any, array: Any, row: Any) -> Any:
    """Start bringing a row of floats into the cache, a line of 64 bytes at a time."""

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> None:
        word, address = ir.IntType(32), ir.IntType(8).as_pointer()
        hint = builder.module.declare_intrinsic(
            "llvm.prefetch", [address], ir.FunctionType(ir.VoidType(), [address, *[word] * 3])
        )
        start = builder.bitcast(_row(context, builder, signature, given), address)
        for offset in range(0, 4 * FLOATS, 64):
            builder.call(hint, [builder.gep(start, [word(offset)]), word(0), word(3), word(1)])

    return types.void(array, row), generate


def _define_operator(symbol: Any, instruction: str, flags: tuple[str, ...] = ()) -> None:
    apply = _binary(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=flags))
    overload(symbol)(lambda a, b: (lambda a, b: apply(a, b)) if isinstance(a, Vector) else None)


# Sets of bits, in vectors of 64-bit words.

_define_operator(operator.or_, "or_")
_define_operator(operator.and_, "and_")
without = _binary(lambda builder, a, b: builder.and_(a, builder.not_(b)))
count_bits = _unary(
    lambda builder, a: _call(
        builder, "vector.reduce.add", _call(builder, "ctpop", a), result=a.type.element
    ),
    types.int64,
)
# Of a single word that is not zero.
lowest_bit = _unary(lambda builder, word: builder.cttz(word, ir.IntType(1)(1)), types.int64)
ones_in = _unary(lambda builder, word: builder.ctpop(word), types.int64)


@_instruction
def window(_typing: Any, array: Any, _bit: Any) -> Any:
    """A vector from this bit on. It reads one word more than `load` does."""

    def generate(context: Any, builder: Any, _types: Any, given: Any) -> Any:
        kind, bit = _machine_type(types.uint64), given[1]
        data = context.make_array(array)(context, builder, given[0]).data
        first = builder.gep(data, [builder.lshr(bit, bit.type(6))])
        low, high = (
            builder.load(builder.bitcast(word, kind.as_pointer()), align=8, typ=kind)
            for word in (first, builder.gep(first, [bit.type(1)]))
        )
        return _call(builder, "fshr", high, low, _spread(builder, bit, kind))  # shifts mod 64

    return Vector(types.uint64)(array, types.int64), generate


# Floats.

_define_operator(operator.add, "fadd", _FUSE)
_define_operator(operator.sub, "fsub", _FUSE)
_define_operator(operator.mul, "fmul", _FUSE)
_define_operator(operator.truediv, "fdiv", _FUSE)


def _polynomial(builder: Any, x: Any, coefficients: list[float]) -> Any:
    total = _all(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = builder.fadd(builder.fmul(total, x, flags=_FUSE), _all(coefficient), flags=_FUSE)
    return total


square_root = _unary(lambda builder, a: _call(builder, "sqrt", a))


@_unary
def exp_of_minus(builder: Any, x: Any) -> Any:
    """For 0 <= x <= 80: 2^-n times a Taylor series on the remainder, to float32 accuracy."""
    n = builder.fptosi(_polynomial(builder, x, [0.5, 1 / log(2)]), _INTEGERS)
    whole = builder.fmul(builder.sitofp(n, _FLOATS), _all(log(2)), flags=_FUSE)
    rest = builder.fsub(whole, x, flags=_FUSE)
    series = _polynomial(builder, rest, [1, 1, 1 / 2, 1 / 6, 1 / 24, 1 / 120, 1 / 720])
    scaled = builder.sub(builder.bitcast(series, _INTEGERS), builder.shl(n, _all(23, _INTEGERS)))
    return builder.bitcast(scaled, _FLOATS)


@_binary
def log_of_ratio(builder: Any, top: Any, bottom: Any) -> Any:
    """For normal, positive numbers: n·ln 2 + 2·atanh((top - b)/(top + b)), with b = 2^n·bottom.

    The difference of two floats' bits is nearly the logarithm of their ratio, which gives the n
    that brings b close to top.
    """
    bits, mantissa = builder.bitcast(bottom, _INTEGERS), _all(23, _INTEGERS)
    apart = builder.sub(builder.bitcast(top, _INTEGERS), bits)
    n = builder.ashr(builder.add(apart, _all(2**22, _INTEGERS)), mantissa)
    near = builder.bitcast(builder.add(bits, builder.shl(n, mantissa)), _FLOATS)
    s = builder.fdiv(builder.fsub(top, near), builder.fadd(top, near))
    series = builder.fmul(s, _polynomial(builder, builder.fmul(s, s), [2, 2 / 3, 2 / 5, 2 / 7]))
    whole = builder.fmul(builder.sitofp(n, _FLOATS), _all(log(2)), flags=_FUSE)
    return builder.fadd(whole, series, flags=_FUSE)


# Small integers.

_define_operator(operator.xor, "xor")
add_saturating = _binary(lambda builder, a, b: _call(builder, "sadd.sat", a, b))
subtract_saturating = _binary(lambda builder, a, b: _call(builder, "ssub.sat", a, b))


@_instruction
def sixteenths(_typing: Any, a: Any, _count: Any) -> Any:
    """a·count/16, rounded down, for a >= 0 and a count up to 16."""

    def generate(_context: Any, builder: Any, _types: Any, given: Any) -> Any:
        vector, count = given
        wide = ir.VectorType(ir.IntType(2 * vector.type.element.width), vector.type.count)
        factor = _spread(builder, builder.trunc(count, wide.element), wide)
        product = builder.mul(builder.zext(vector, wide), factor)
        return builder.trunc(builder.lshr(product, _all(4, wide)), vector.type)

    return a(a, types.int64), generate


@_instruction
def where_equal(_typing: Any, a: Any, _b: Any, _then: Any, _otherwise: Any) -> Any:
    def generate(_context: Any, builder: Any, _types: Any, given: Any) -> Any:
        return builder.select(builder.icmp_signed("==", *given[:2]), *given[2:])

    return a(a, a, a, a), generate


# Floats and small integers alike.


def _compare(builder: Any, relation: str, a: Any, b: Any) -> Any:
    return (builder.fcmp_ordered if a.type == _FLOATS else builder.icmp_signed)(relation, a, b)


def _float_bits(builder: Any, value: Any, mask: int) -> Any:
    return builder.and_(builder.bitcast(value, _INTEGERS), _all(mask, _INTEGERS))


@_binary
def flipped_by(builder: Any, a: Any, b: Any) -> Any:
    """a, negated in the places where b is negative."""
    if a.type == _FLOATS:
        flipped = builder.xor(builder.bitcast(a, _INTEGERS), _float_bits(builder, b, _SIGN))
        return builder.bitcast(flipped, _FLOATS)
    zero = _all(0, a.type)
    return builder.select(_compare(builder, "<", b, zero), builder.sub(zero, a), a)


@_unary
def magnitude(builder: Any, a: Any) -> Any:
    if a.type == _FLOATS:
        return builder.bitcast(_float_bits(builder, a, ~_SIGN), _FLOATS)
    return _call(builder, "abs", a, ir.IntType(1)(0))


def _places(relation: str) -> Any:
    """A bit for each place that stands so to zero."""

    def emit(builder: Any, a: Any) -> Any:
        bits = builder.bitcast(
            _compare(builder, relation, a, _all(0, a.type)), ir.IntType(a.type.count)
        )
        return builder.zext(bits, ir.IntType(64))

    return _unary(emit, types.uint64)


negative, not_positive = _places("<"), _places("<=")
smaller = _binary(lambda builder, a, b: builder.select(_compare(builder, "<", a, b), a, b))
larger = _binary(lambda builder, a, b: builder.select(_compare(builder, ">", a, b), a, b))
