"""Vectors of 32 lanes for kernels. All of the project's LLVM code is here.

The vectors are LLVM's generic ones, so they compile for any processor. Times are uint16, where sums
saturate instead of wrapping, or float64; their costs are float32 and float64 respectively.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from flowshop.arrays import LANES, Lanes

_Typed = tuple[Any, Callable[..., ir.Value]]
_INT = ir.IntType(32)


class _Vector(types.Type):
    def __init__(self, element: types.Type) -> None:
        self.element = element
        super().__init__(name=f"lanes({element})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        super().__init__(
            manager, vector, ir.VectorType(manager.lookup(vector.element).get_value_type(), LANES)
        )


def _operation(typer: Callable[..., _Typed]) -> Callable[..., Lanes]:
    return intrinsic(typer)


def _indices(values: Any) -> ir.Constant:
    values = list(values)
    return ir.Constant(ir.VectorType(_INT, len(values)), values)


def _splat(builder: ir.IRBuilder, value: ir.Value) -> ir.Value:
    empty = ir.Constant(ir.VectorType(value.type, LANES), None)
    return builder.shuffle_vector(builder.insert_element(empty, value, _INT(0)), empty, _indices([0] * LANES))


def _address(context: Any, builder: ir.IRBuilder, kind: Any, array: ir.Value, at: list[ir.Value]) -> ir.Value:
    """The address of `array[*at]`; missing indices are 0 and surplus ones are ignored."""
    at = (at + [cgutils.intp_t(0)] * kind.ndim)[: kind.ndim]
    return cgutils.get_item_pointer(
        context, builder, kind, context.make_array(kind)(context, builder, array), at
    )


def _vector_address(
    context: Any, builder: ir.IRBuilder, kind: Any, array: ir.Value, at: list[ir.Value]
) -> ir.Value:
    """The address of `array[*at, :]`. Stepping in whole vectors lets LLVM fold the last stride."""
    assert kind.layout == "C"
    fields, index = context.make_array(kind)(context, builder, array), cgutils.intp_t(0)
    for length, step in zip(cgutils.unpack_tuple(builder, fields.shape)[:-1], at, strict=False):
        index = builder.add(builder.mul(index, length), step)
    vector = context.get_value_type(_Vector(kind.dtype))
    return builder.gep(builder.bitcast(fields.data, vector.as_pointer()), [index], source_etype=vector)


def _call(builder: ir.IRBuilder, name: str, a: ir.Value, b: ir.Value) -> ir.Value:
    signature = ir.FunctionType(a.type, [a.type, a.type])
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{LANES}i16")
    return builder.call(function, [a, b])


def _is_whole(value: ir.Value) -> bool:
    return isinstance(value.type.element, ir.IntType)


def _greater(builder: ir.IRBuilder, a: ir.Value, b: ir.Value) -> ir.Value:
    return builder.icmp_unsigned(">", a, b) if _is_whole(a) else builder.fcmp_ordered(">", a, b)


def _maximum(builder: ir.IRBuilder, a: ir.Value, b: ir.Value) -> ir.Value:
    return builder.select(_greater(builder, a, b), a, b)


@_operation
def load(_: Any, array: Any, at: Any) -> _Typed:
    """`array[*at, :]`."""

    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        at = cgutils.unpack_tuple(builder, args[1])
        address = _vector_address(context, builder, array, args[0], at)
        return builder.load(address, align=2, typ=context.get_value_type(signature.return_type))

    return _Vector(array.dtype)(array, types.UniTuple(types.intp, len(at))), build


@_operation
def store(_: Any, array: Any, at: Any, vector: Any) -> _Typed:
    """`array[*at, :] = vector`."""

    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        at = cgutils.unpack_tuple(builder, args[1])
        builder.store(args[2], _vector_address(context, builder, array, args[0], at), align=2)
        return context.get_dummy_value()

    return types.none(array, types.UniTuple(types.intp, len(at)), _Vector(array.dtype)), build


@_operation
def fetch(_: Any, table: Any, units: Any, column: Any) -> _Typed:
    """`table[unit, column]` for the unit in each lane. `units` is one of:

    - a number: that unit in every lane (a table with a third axis has a value for each lane);
    - `(below, at, above, lane)`: the unit `at` in that lane, and the other two before and behind it;
    - an array: one unit for each lane.
    """

    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        vector = context.get_value_type(signature.return_type)

        def cell(unit: ir.Value) -> ir.Value:
            return _address(context, builder, table, args[0], [unit, args[2]])

        if table.ndim == 3:
            return builder.load(
                _vector_address(context, builder, table, args[0], args[1:]), align=2, typ=vector
            )
        if isinstance(units, types.Integer):
            return _splat(builder, builder.load(cell(args[1])))
        if isinstance(units, types.Array):
            gathered = ir.Constant(vector, None)
            for lane in range(LANES):
                unit = builder.load(_address(context, builder, units, args[1], [cgutils.intp_t(lane)]))
                gathered = builder.insert_element(gathered, builder.load(cell(unit)), _INT(lane))
            return gathered
        *trio, lane = cgutils.unpack_tuple(builder, args[1])
        below, at, above = (_splat(builder, builder.load(cell(unit))) for unit in trio)
        short = ir.IntType(16)
        numbers = ir.Constant(ir.VectorType(short, LANES), list(range(LANES)))
        parting = _splat(builder, builder.trunc(lane, short))
        around = builder.select(builder.icmp_signed("<", numbers, parting), below, above)
        return builder.select(builder.icmp_signed("==", numbers, parting), at, around)

    return _Vector(table.dtype)(table, types.unliteral(units), types.intp), build


@_operation
def filled(_: Any, like: Any, value: Any) -> _Typed:
    """`value` in every lane, in the type of the vector `like`."""
    return like(like, like.element), lambda context, builder, signature, args: _splat(builder, args[1])


@_operation
def maximum(_: Any, a: Any, b: Any) -> _Typed:
    return a(a, a), lambda context, builder, signature, args: _maximum(builder, *args)


@_operation
def minimum(_: Any, a: Any, b: Any) -> _Typed:
    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        return builder.select(_greater(builder, *args), args[1], args[0])

    return a(a, a), build


@_operation
def plus(_: Any, a: Any, b: Any) -> _Typed:
    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        return _call(builder, "uadd.sat", *args) if _is_whole(args[0]) else builder.fadd(*args)

    return a(a, a), build


@_operation
def excess(_: Any, a: Any, b: Any) -> _Typed:
    """max(a − b, 0)."""

    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        if _is_whole(args[0]):
            return _call(builder, "usub.sat", *args)
        return _maximum(builder, builder.fsub(*args), ir.Constant(args[0].type, None))

    return a(a, a), build


@_operation
def midway(_: Any, a: Any, b: Any) -> _Typed:
    """The mean, rounded up. For 16-bit ticks only."""

    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        one = _splat(builder, _INT(1))
        both = builder.add(*(builder.zext(vector, one.type) for vector in args))
        return builder.trunc(builder.lshr(builder.add(both, one), one), args[0].type)

    return a(a, a), build


@_operation
def minus(_: Any, a: Any, b: Any) -> _Typed:
    """For costs only."""
    return a(a, a), lambda context, builder, signature, args: builder.fsub(*args)


@_operation
def times(_: Any, cost: Any, factor: Any) -> _Typed:
    """A cost vector times a time vector or another cost vector."""

    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        a, b = args
        return builder.fmul(a, builder.uitofp(b, a.type) if _is_whole(b) else b)

    return cost(cost, factor), build


@_operation
def bit(_: Any, words: Any, index: Any) -> _Typed:
    """That bit of each lane, as 0 or 1."""

    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        return builder.and_(builder.lshr(args[0], _splat(builder, args[1])), _splat(builder, args[1].type(1)))

    return words(words, words.element), build


@_operation
def where_positive(_: Any, test: Any, a: Any, b: Any) -> _Typed:
    """`a` in the lanes where `test` is above 0, else `b`."""

    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        return builder.select(_greater(builder, args[0], ir.Constant(args[0].type, None)), args[1], args[2])

    return a(test, a, a), build


@_operation
def where_less(_: Any, left: Any, right: Any, a: Any, b: Any) -> _Typed:
    """`a` in the lanes where `left` is below `right`, else `b`."""

    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        return builder.select(_greater(builder, args[1], args[0]), args[2], args[3])

    return a(left, left, a, a), build


@_operation
def where_equal(_: Any, left: Any, right: Any, a: Any, b: Any) -> _Typed:
    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        compare = builder.icmp_unsigned if _is_whole(args[0]) else builder.fcmp_ordered
        return builder.select(compare("==", args[0], args[1]), args[2], args[3])

    return a(left, left, a, a), build


@_operation
def all_above(_: Any, vector: Any, bound: Any) -> _Typed:
    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        bits = builder.bitcast(_greater(builder, args[0], _splat(builder, args[1])), ir.IntType(LANES))
        return builder.icmp_signed("==", bits, bits.type(-1))

    return types.boolean(vector, vector.element), build


@_operation
def any_less(_: Any, left: Any, right: Any) -> _Typed:
    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        bits = builder.bitcast(_greater(builder, args[1], args[0]), ir.IntType(LANES))
        return builder.icmp_signed("!=", bits, bits.type(0))

    return types.boolean(left, left), build


@_operation
def never(_: Any, like: Any) -> _Typed:
    """The last tick, or infinity, in every lane."""

    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        return _splat(builder, args[0].type.element(-1 if _is_whole(args[0]) else float("inf")))

    return like(like), build


@_operation
def total(_: Any, cost: Any) -> _Typed:
    """The sum of a cost vector, in a fixed order so that every processor rounds alike."""

    def build(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        vector = args[0]
        while (half := vector.type.count // 2) > 0:
            low, high = (
                builder.shuffle_vector(vector, vector, _indices(range(at, at + half))) for at in (0, half)
            )
            vector = builder.fadd(low, high)
        return context.cast(builder, builder.extract_element(vector, _INT(0)), cost.element, types.float64)

    return types.float64(cost), build
