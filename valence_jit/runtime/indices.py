"""A step of the compiler that spares our kernels the test for counting from the end of an array.

In Python `values[i]` counts from the end if i is negative, so Numba tests each signed index. That takes a twentieth of
the parser's time. Here indices become unsigned, which need no test. So an index that is worked out must never be
negative; a constant one, as in `values[-1]`, may be. With NUMBA_BOUNDSCHECK=1 a negative one raises IndexError.
"""

from typing import Any

from numba import types
from numba.core import compiler, compiler_machinery, ir, typed_passes


def _drop_signs(index: Any) -> Any:
    """The type of an index of one or more dimensions, with its integers unsigned."""
    if isinstance(index, types.BaseTuple):
        dimensions: Any = index
        return types.BaseTuple.from_types([_drop_signs(each) for each in dimensions])
    return types.uintp if isinstance(index, types.Integer) else index


def _is_indexing(operation: Any) -> bool:
    return isinstance(operation, ir.SetItem) or (isinstance(operation, ir.Expr) and operation.op == "getitem")


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class _DropSigns(compiler_machinery.FunctionPass):
    _name = "valence_jit_drop_signs"

    def __init__(self) -> None:  # Numba asks for one
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for operation, signature in list(state.calltypes.items()):
            if _is_indexing(operation) and isinstance(signature.args[0], (types.Array, types.NumpyFlatType)):
                array, index, *value = signature.args
                del state.calltypes[operation]  # Numba lets no entry be overwritten
                state.calltypes[operation] = signature.replace(args=(array, _drop_signs(index), *value))
        return True


class Compiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_DropSigns, typed_passes.NopythonRewrites)
        passes.finalize()
        return [passes]
