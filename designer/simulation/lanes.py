"""A Numba type for 32 floats, one per frame, with the arithmetic that the decoder needs.

The operations are LLVM vector instructions, so they don't depend on the auto-vectoriser. LLVM
splits them to fit whatever registers the machine has.
"""

import operator
from collections.abc import Callable
from math import log
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

LANES = 32
_FLOATS, _INTEGERS = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(ir.IntType(32), LANES)
_SIGN = -(2**31)
_FUSE = ("contract",)


class Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Any) -> None:
        super().__init__(manager, lanes, _FLOATS)


_LANES = Lanes()


def _instruction(typer: Callable[..., Any]) -> Any:
    """Callers don't pass the typing context that Numba's own annotation would ask of them."""
    return intrinsic(typer)


def _floats(value: float) -> Any:
    return ir.Constant(_FLOATS, [value] * LANES)


def _integers(value: int) -> Any:
    return ir.Constant(_INTEGERS, [value] * LANES)


def _row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(data, _FLOATS.as_pointer()), [index], source_etype=_FLOATS)


@_instruction
def load(_typing: Any, array: Any, index: Any) -> Any:
    """Row `index` of a C-contiguous float32 array with LANES columns."""
    return _LANES(array, index), lambda *call: call[1].load(_row(*call), align=4, typ=_FLOATS)


@_instruction
def store(_typing: Any, array: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _row(context, builder, signature, arguments), align=4)

    return types.void(array, index, value), generate


@_instruction
def prefetch(_typing: Any, array: Any, index: Any) -> Any:
    """Start bringing a row into the cache, a line of 64 bytes at a time."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        word, address = ir.IntType(32), ir.IntType(8).as_pointer()
        hint = builder.module.declare_intrinsic(
            "llvm.prefetch", [address], ir.FunctionType(ir.VoidType(), [address, *[word] * 3])
        )
        row = builder.bitcast(_row(context, builder, signature, arguments), address)
        for offset in range(0, 4 * LANES, 64):
            builder.call(hint, [builder.gep(row, [word(offset)]), word(0), word(3), word(1)])

    return types.void(array, index), generate


@_instruction
def spread(_typing: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        single = context.cast(builder, arguments[0], signature.args[0], types.float32)
        first = builder.insert_element(_floats(0), single, ir.Constant(ir.IntType(32), 0))
        return builder.shuffle_vector(first, first, _integers(0))

    return _LANES(value), generate


def _unary(emit: Callable[[Any, Any], Any], result: Any = _LANES) -> Any:
    def typer(_typing: Any, a: Any) -> Any:
        return result(a), lambda _context, builder, _signature, arguments: emit(builder, *arguments)

    return intrinsic(typer)


def _binary(emit: Callable[[Any, Any, Any], Any]) -> Any:
    def typer(_typing: Any, a: Any, b: Any) -> Any:
        return _LANES(a, b), lambda _context, builder, _signature, arguments: emit(
            builder, *arguments
        )

    return intrinsic(typer)


def _define_operator(symbol: Any, instruction: str) -> None:
    apply = _binary(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=_FUSE))
    overload(symbol)(lambda a, b: (lambda a, b: apply(a, b)) if a == b == _LANES else None)


for _symbol, _name in (
    (operator.add, "fadd"),
    (operator.sub, "fsub"),
    (operator.mul, "fmul"),
    (operator.truediv, "fdiv"),
):
    _define_operator(_symbol, _name)


def _masked(builder: Any, value: Any, mask: int) -> Any:
    return builder.and_(builder.bitcast(value, _INTEGERS), _integers(mask))


def _polynomial(builder: Any, x: Any, coefficients: list[float]) -> Any:
    total = _floats(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = builder.fadd(builder.fmul(total, x, flags=_FUSE), _floats(coefficient), flags=_FUSE)
    return total


def _exp_of_minus(builder: Any, x: Any) -> Any:
    """For 0 <= x <= 80: 2^-n times a Taylor series on the remainder, to float32 accuracy."""
    n = builder.fptosi(_polynomial(builder, x, [0.5, 1 / log(2)]), _INTEGERS)
    whole = builder.fmul(builder.sitofp(n, _FLOATS), _floats(log(2)), flags=_FUSE)
    rest = builder.fsub(whole, x, flags=_FUSE)
    series = _polynomial(builder, rest, [1, 1, 1 / 2, 1 / 6, 1 / 24, 1 / 120, 1 / 720])
    scaled = builder.sub(builder.bitcast(series, _INTEGERS), builder.shl(n, _integers(23)))
    return builder.bitcast(scaled, _FLOATS)


def _log_of_ratio(builder: Any, top: Any, bottom: Any) -> Any:
    """For normal, positive numbers: n·ln 2 + 2·atanh((top - b)/(top + b)), with b = 2^n·bottom.

    The difference of two floats' bits is nearly the logarithm of their ratio, which gives the n
    that brings b close to top.
    """
    bits = builder.bitcast(bottom, _INTEGERS)
    apart = builder.sub(builder.bitcast(top, _INTEGERS), bits)
    n = builder.ashr(builder.add(apart, _integers(2**22)), _integers(23))
    near = builder.bitcast(builder.add(bits, builder.shl(n, _integers(23))), _FLOATS)
    s = builder.fdiv(builder.fsub(top, near), builder.fadd(top, near))
    series = builder.fmul(s, _polynomial(builder, builder.fmul(s, s), [2, 2 / 3, 2 / 5, 2 / 7]))
    whole = builder.fmul(builder.sitofp(n, _FLOATS), _floats(log(2)), flags=_FUSE)
    return builder.fadd(whole, series, flags=_FUSE)


exp_of_minus = _unary(_exp_of_minus)
log_of_ratio = _binary(_log_of_ratio)
magnitude = _unary(lambda builder, a: builder.bitcast(_masked(builder, a, ~_SIGN), _FLOATS))
smaller = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
larger = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
# a, negated in the lanes where b is negative
flipped_by = _binary(
    lambda builder, a, b: builder.bitcast(
        builder.xor(builder.bitcast(a, _INTEGERS), _masked(builder, b, _SIGN)), _FLOATS
    )
)
# A bit per lane. A tie decides for 1, so that it can't flatter the all-zero codeword.
decided_ones = _unary(
    lambda builder, a: builder.bitcast(
        builder.fcmp_ordered("<=", a, _floats(0)), ir.IntType(LANES)
    ),
    types.uint32,
)
