"""Subroutines as LLVM code alone, which saves two fifths of the time to compile.

numba would optimise each one with all its callees and turn it into machine code, at every level of the
calls. Only kernels are ever run, so that is done once, for the whole kernel.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Part(JITCodeLibrary):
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


class _PartCompiler(Compiler):
    def compile_extra(self, func: Any) -> Any:
        self.state.library = _Part(self.state.targetctx.codegen(), func.__qualname__)
        return super().compile_extra(func)


PART: dict[str, Any] = {"no_cpython_wrapper": True, "_nrt": False, "pipeline_class": _PartCompiler}
