"""numba's compiler with less work for LLVM, which halves the time to compile and costs little speed.

numba would optimise each subroutine with all its callees and turn it into machine code, at every level of the
calls. Only kernels are ever run, so that is done once, for the whole kernel. And no loop is unrolled or
vectorised, since the loops that matter already run on vectors.
"""

from typing import Any

from llvmlite import binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Whole(JITCodeLibrary):
    def _passes(self) -> Any:
        tuning = llvm.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_unrolling = tuning.loop_vectorization = tuning.loop_interleaving = False
        return llvm.create_pass_builder(self._codegen._tm, tuning)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes = self._passes()
                passes.getFunctionPassManager().run(function, passes)

    def _optimize_final_module(self) -> None:
        passes = self._passes()
        passes.getModulePassManager().run(self._final_module, passes)


class _Part(_Whole):
    @property
    def codegen(self) -> "_Part":
        return self

    def set_env(self, name: str, environment: Any) -> None:
        """Only calls into Python need one."""

    def _optimize_final_module(self) -> None:
        """Left to the kernel."""

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class _KernelCompiler(Compiler):
    library_class: type[_Whole] = _Whole

    def compile_extra(self, func: Any) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), func.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(func)


class _SubroutineCompiler(_KernelCompiler):
    library_class = _Part


KERNEL: dict[str, Any] = {"_nrt": False, "pipeline_class": _KernelCompiler}
SUBROUTINE: dict[str, Any] = {
    "_nrt": False,
    "pipeline_class": _SubroutineCompiler,
    "no_cpython_wrapper": True,
}
