"""How kernels are compiled and cached, and how they run when NUMBA_DISABLE_JIT=1."""

import hashlib
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import caching, cgutils, config, registry
from numba.core.runtime import rtsys
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

PACKAGE = Path(__file__).parents[1]
COMPILED_FOLDERS = ("kernels", "rules")  # compiled code lives in folders so named, and imports only that and this file
DISABLED = bool(getattr(config, "DISABLE_JIT", False))
WORD_BITS = 64
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}
as_int64 = cast(Callable[[Any], int], np.int64)  # with the JIT off, NumPy would keep a narrow field narrow


@cache
def _announce_compiling() -> None:
    """Tell the user, once, why there is a wait."""
    logging.getLogger(__name__).info("compiling for first use, which takes under a minute")


@cache
def _hash_compiled_sources() -> bytes:
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*.py")):
        if path.parent.name in COMPILED_FOLDERS or path == Path(__file__):
            digest.update(path.read_bytes())
    return digest.digest()


class _CacheFiles(caching.IndexDataCacheFile):
    """A file that is cut short or damaged counts as missing, and is written anew."""

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:  # unpickling can raise anything
            return {}


class _Cache(caching.FunctionCache):
    """A cache that any change to any compiled source empties.

    Numba's own looks only at the kernel's file, so it would keep old copies of the functions that the kernel calls.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = _hash_compiled_sources()
        self._cache_file = _CacheFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Numba's own first loads all that it needs for compiling, which takes a second."""
        with suppress(Exception):  # whatever is wrong with the file, or has changed in Numba, compiling mends it
            rtsys.initialize(target_context)
            if found := self._load_overload(sig, target_context):
                return found
        _announce_compiling()
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # on a full disk, the next process compiles again
            super().save_overload(sig, data)


class _NoCache(caching.NullCache):
    def load_overload(self, sig: Any, target_context: Any) -> None:
        _announce_compiling()


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. Where no cache folder can be written, compile in each process.

    NumPy gets fresh memory from the system much faster than Numba does. So the largest arrays are made by the caller.
    """
    if DISABLED:
        return np.errstate(all="ignore")(function)  # hashes overflow on purpose
    compiled: Any = njit(nogil=True, **_OPTIONS)(function)
    try:
        compiled._cache = _Cache(function)
    except (RuntimeError, AttributeError, TypeError):  # no folder, or another Numba
        compiled._cache = _NoCache()
    return cast(Function, compiled)


def is_awaited(kernel: Any) -> bool:
    """Whether a kernel has yet to be compiled, and will then be cached."""
    cache = getattr(kernel, "_cache", None)
    return isinstance(cache, _Cache) and not kernel.signatures and not cache._cache_file._load_index()


def _widen(kind: Any) -> Any:
    kind = types.unliteral(kind)
    return types.int64 if kind in types.signed_domain else kind


class _Step(registry.CPUDispatcher):
    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Numba would compile a step anew for each constant that it is given, and for each width of integer."""
        return super().get_call_template(tuple(map(_widen, args)), {name: _widen(kind) for name, kind in kws.items()})

    def __call__(self, *_: object) -> None:
        raise TypeError(f"{self} is a step: call it from a kernel, or set NUMBA_DISABLE_JIT=1")


def step(function: Function) -> Function:
    """A part of a kernel that makes no arrays, and so need not count references to them in its hot loops.

    Only compiled code can call it: a way in from Python would take longer to compile than the step itself.
    """
    compile_inline = njit(_nrt=False, forceinline=True, no_cpython_wrapper=True, **_OPTIONS)  # type: ignore[call-overload]
    compiled = compile_inline(function)
    if not DISABLED:
        with suppress(TypeError):  # without it, the first run takes a quarter longer
            compiled.__class__ = _Step
    return cast(Function, compiled)


def record(**fields: object) -> np.dtype:
    """A type of array element whose fields are attributes, with the JIT on or off: `items[0].cost`."""
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


def prefetch(array: np.ndarray, index: int) -> None:
    """Ask the processor to bring an element into its cache. With the JIT off this does nothing."""


def lowest_bit(bits: int) -> int:
    """The number of the lowest bit that is set, or 64 if none is."""
    bits = int(bits)
    return (bits & -bits).bit_length() - 1 if bits else WORD_BITS


def _compile_prefetch(typing: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        pointer = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        number = cgutils.int32_t
        kind = ir.FunctionType(ir.VoidType(), [pointer.type, number, number, number])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer.type], kind)
        for_reading, keep_long, as_data = number(0), number(3), number(1)
        builder.call(function, [pointer, for_reading, keep_long, as_data])

    return types.void(array, index), generate


def _compile_lowest_bit(typing: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.false_bit)

    return types.int64(types.int64), generate


if not DISABLED:  # each is then one instruction of the processor
    prefetch = intrinsic(_compile_prefetch)  # type: ignore[assignment]  # noqa: F811
    lowest_bit = intrinsic(_compile_lowest_bit)  # type: ignore[assignment]  # noqa: F811


@step
def without_lowest_bit(bits: int) -> int:
    return bits & (bits - 1)


@step
def has_bit(bits: int, number: int) -> bool:
    return (bits >> number) & 1 == 1


@step
def bits_up_to(number: int) -> int:
    """A mask of the bits from 0 to `number`, both included."""
    return (2 << number) - 1
