"""The private interfaces of numba that make kernels quick to compile and to call, and whether they are still there."""

import warnings
from collections.abc import Callable
from typing import Any

import numba

_PRIVATE_OPTIONS = ("_nrt", "no_cpython_wrapper", "no_cfunc_wrapper", "forceinline")


def _missing() -> list[str]:
    try:
        from numba.core import codegen, compiler
        from numba.core.cpu import CPUContext, CPUTargetOptions
    except ImportError as error:
        return [str(error.name)]
    library = getattr(codegen, "JITCodeLibrary", None)
    needed: list[tuple[Any, str]] = [(CPUTargetOptions, option) for option in _PRIVATE_OPTIONS]
    needed += [(library, "_optimize_final_module"), (library, "_finalize_final_module")]
    needed += [(compiler, "Flags"), (compiler, "compile_extra")]
    needed += [(CPUContext, "add_linking_libs"), (CPUContext, "call_internal")]
    needed += [(numba.types, "StarArgTuple"), (numba.types, "unliteral")]
    return [name for owner, name in needed if not hasattr(owner, name)]


def _are_present() -> bool:
    missing = _missing()
    if missing:
        warnings.warn(
            f"numba {numba.__version__} lacks {', '.join(missing)}, so plain njit is used. "
            "Plans are the same, but compiling and searching are slower",
            RuntimeWarning,
            stacklevel=2,
        )
    return not missing


ARE_PRESENT = _are_present()


def private_options(**options: bool) -> dict[str, bool]:
    """Return these options for numba's decorators, if it still has them.

    They include no reference counting: kernels allocate nothing, and counting would dominate small calls.
    """
    return {"_nrt": False, **options} if ARE_PRESENT else {}


def intermediate_code(function: Callable[..., Any], argument_types: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """Compile a function only as far as LLVM's intermediate code, which its callers copy in and optimise.

    numba would also optimise it by itself, and make machine code that nothing runs. That is a third of its time.
    """
    from numba.core import codegen, compiler
    from numba.core.registry import cpu_target

    class Library(codegen.JITCodeLibrary):  # type: ignore[misc]
        def _optimize_final_module(self) -> None:
            """Leave that to the callers."""

        def _finalize_final_module(self) -> None:
            self._finalized = True

    flags = compiler.Flags()
    cpu_target.options.parse_as_flags(flags, {**options, "nopython": True})
    flags.no_compile = True
    context = cpu_target.target_context
    library = Library(context.codegen(), function.__qualname__)
    return compiler.compile_extra(
        cpu_target.typing_context, context, function, argument_types, None, flags, {}, library=library
    )
