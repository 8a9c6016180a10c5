"""The innermost step of the hazard loops: interpolate between two rows of levels, and add the result to a third.

Some builds of numba, such as Debian 12's, never use vector instructions, which costs a factor of ten here. So in
compiled loops these two functions are replaced by the same arithmetic on whole rows, written out for LLVM.
"""

from __future__ import annotations

from functools import cache
from typing import Any

from ...core.arrays import Array
from .exceedance import LEVELS_AT_ONCE


def add_row(out: Array, site: int, rate: Any, table: Array, row: int, share: Any) -> None:
    """Arrays are contiguous float32. ``row`` counts through all but the last axis, and ``share`` is of the next row."""
    out[site] += rate * _between(table, row, share)


def add_sequence_row(
    out: Array, site: int, rate: Any, table: Array, row: int, share: Any, after: Array, row2: int, share2: Any
) -> None:
    """The same for the chance that either a main shock or its aftershocks exceed."""
    main = _between(table, row, share)
    out[site] += rate * (main + (1 - main) * _between(after, row2, share2))


def _between(table: Array, row: int, share: Any) -> Array:
    first, second = table.reshape(-1, LEVELS_AT_ONCE)[row : row + 2]
    return first + share * (second - first)


@cache
def teach_numba() -> None:
    """Tell numba how to compile the two functions."""
    from llvmlite import ir
    from numba import types
    from numba.core.typing import signature
    from numba.core.typing.templates import AbstractTemplate, infer_global
    from numba.extending import lower_builtin

    vector = ir.VectorType(ir.FloatType(), LEVELS_AT_ONCE)

    class Typing(AbstractTemplate):
        def generic(self, args: tuple[Any, ...], kws: object) -> Any:
            arrays = args[::3]
            if all(array.dtype == types.float32 and array.layout == "C" for array in arrays):
                return signature(types.none, *(kind for array in arrays for kind in (array, types.intp, types.float32)))
            return None

    def generate(context: Any, builder: Any, call: Any, args: Any) -> Any:
        def address(at: int, step: int = 0) -> Any:
            data = context.make_array(call.args[at])(context, builder, args[at]).data
            row = builder.add(args[at + 1], args[at + 1].type(step))
            return builder.gep(builder.bitcast(data, vector.as_pointer()), [row])

        def spread(number: Any) -> Any:
            first = builder.insert_element(vector(ir.Undefined), number, ir.IntType(32)(0))
            return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LEVELS_AT_ONCE)(None))

        def between(at: int) -> Any:
            first, second = (builder.load(address(at, step), align=4) for step in (0, 1))
            return builder.fadd(first, builder.fmul(spread(args[at + 2]), builder.fsub(second, first)))

        chance = between(3)
        if len(args) > 6:
            chance = builder.fadd(chance, builder.fmul(builder.fsub(spread(ir.FloatType()(1)), chance), between(6)))
        total = builder.fadd(builder.load(address(0), align=4), builder.fmul(spread(args[2]), chance))
        builder.store(total, address(0), align=4)
        return context.get_dummy_value()

    for function, arrays in ((add_row, 2), (add_sequence_row, 3)):
        infer_global(function)(Typing)
        lower_builtin(function, *(types.Array, types.intp, types.float32) * arrays)(generate)
