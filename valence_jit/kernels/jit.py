"""The settings that every kernel is compiled with."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

from llvmlite import ir
from numba import njit, types
from numba.core import cgutils, event
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])


class _Notice(event.Listener):
    """Tells the user, once, why there is a wait."""

    given = False

    def on_start(self, started: event.Event) -> None:
        if not self.given and started.data["dispatcher"].py_func.__module__.startswith(__package__):
            logging.getLogger(__name__).info("compiling for first use, which takes up to half a minute")
            self.given = True

    def on_end(self, _: event.Event) -> None:
        """Nothing needs saying."""


event.register("numba:compile", _Notice())


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. Where no cache folder can be written, compile in each process."""
    try:
        return cast(Function, njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:
        return cast(Function, njit(nogil=True, error_model="numpy")(function))


def step(function: Function) -> Function:
    """A part of a kernel that makes no arrays, and so need not count references to them in its hot loops."""
    return cast(Function, njit(_nrt=False, forceinline=True, error_model="numpy")(function))  # type: ignore[call-overload]


def _prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Within a kernel, prefetch(array, index) asks the processor to bring an element into its cache."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        pointer, word = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t), cgutils.int32_t
        kind = ir.FunctionType(ir.VoidType(), [pointer.type, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer.type], kind)
        builder.call(function, [pointer, word(0), word(3), word(1)])  # for reading, to be kept, of data

    return types.void(array, index), generate


def _lowest(typing: Any, bits: Any) -> Any:
    """Within a kernel, lowest(bits) is the number of the lowest bit that is set, or 64."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.false_bit)

    return types.int64(types.int64), generate


prefetch: Any = intrinsic(_prefetch)
lowest: Any = intrinsic(_lowest)
