"""The decorators that compile hot loops with numba."""

import ctypes
import functools
import os
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from llvmlite.binding import add_symbol
from numba.extending import intrinsic

from . import numba_internals
from .kernel_cache import caching
from .numba_internals import intermediate_code, private_options

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    # With any of these flags, rounding would depend on what was inlined where, and so on which process compiled it.
    "fastmath": False,
}
units: list["Unit"] = []
_load_lock = threading.Lock()
INT = numba.types.int64
FLOAT = numba.types.float64
INTS = numba.types.int64[::1]
FLOATS = numba.types.float64[::1]
TABLE = numba.types.float64[:, ::1]
RANDOM = numba.types.uint64[::1]


class Unit:
    """What is compiled and cached as one. A mission loads only the units of the features that it has."""

    def __init__(self, function: Callable[..., Any], signature: Any, feature: str) -> None:
        self.function = function
        self.signature = signature
        self.feature = feature
        self.is_loaded = False
        self.name = f"{function.__module__}.{function.__name__}".replace(".", "_")
        units.append(self)

    def _compile(self) -> None:
        self.function.compile(self.signature)  # type: ignore[attr-defined]

    def load(self) -> None:
        with _load_lock:
            if not self.is_loaded:
                self._compile()
                self.is_loaded = True


def kernel(*argument_types: Any, feature: str = "tours") -> Callable[[Function], Function]:
    """Compile a function that Python calls. The types let another process compile it ahead of the call."""

    def declare(function: Function) -> Function:
        with caching() as cache:
            dispatcher = numba.njit(cache=cache, **_OPTIONS, **private_options(no_cfunc_wrapper=True))(function)
        return cast(Function, Unit(dispatcher, argument_types, feature).function)

    return declare


class _Linked(Unit):
    """A function whose callers find its address in a slot, so that they can be compiled and loaded without it."""

    def __init__(self, function: Callable[..., Any], signature: Any, feature: str) -> None:
        super().__init__(function, signature, feature)
        self._slot = ctypes.c_void_p()
        add_symbol(self.name, ctypes.addressof(self._slot))

    def _compile(self) -> None:
        with caching() as cache:
            self._compiled = numba.cfunc(self.signature, cache=cache, **_OPTIONS, **private_options())(self.function)
        self._slot.value = self._compiled.address

    def emit_call(self, context: Any, builder: Any, _: Any, packed: Any) -> Any:
        returns, *takes = map(context.get_value_type, (self.signature.return_type, *self.signature.args))
        pointer = ir.FunctionType(returns, takes).as_pointer()
        slot = builder.module.globals.get(self.name) or ir.GlobalVariable(builder.module, pointer, self.name)
        arguments = [builder.extract_value(packed[0], index) for index in range(len(takes))]
        return builder.call(builder.load(slot), arguments)


def linked(signature: Any, feature: str = "tours") -> Callable[[Function], Function]:
    """Compile a function that only kernels call, once, instead of again within each caller.

    It is for one that is large, or that few missions need. Call `link` with its feature before any kernel can reach
    it.
    """

    def declare(function: Function) -> Function:
        if not numba_internals.ARE_PRESENT:
            return inner(function)
        entry = _Linked(function, signature, feature)

        # numba's own ExternalFunction cannot pass tuples.
        def typed(_: Any, *arguments: Any) -> Any:
            return signature.return_type(numba.types.StarArgTuple(signature.args)), entry.emit_call

        return cast(Function, intrinsic(typed))

    return declare


def link(*features: str) -> None:
    """Load the functions of some features that kernels call by address."""
    for unit in units:
        if unit.feature in features and not unit.is_loaded:
            unit.load()


def _callee(function: Function, **options: bool) -> Function:
    if not numba_internals.ARE_PRESENT:
        return cast(Function, numba.njit(**_OPTIONS)(function))
    all_options = _OPTIONS | private_options(no_cpython_wrapper=True, no_cfunc_wrapper=True, **options)

    @functools.cache
    def compiled_for(argument_types: tuple[Any, ...]) -> Any:
        return intermediate_code(function, argument_types, all_options)

    def typed(_: Any, *arguments: Any) -> Any:
        # Otherwise it would be compiled again for each constant that a caller passes.
        argument_types = tuple(map(numba.types.unliteral, arguments))
        compiled = compiled_for(argument_types)

        def emit_call(context: Any, builder: Any, _: Any, packed: Any) -> Any:
            context.add_linking_libs([compiled.library])
            values = [builder.extract_value(packed[0], index) for index in range(len(argument_types))]
            return context.call_internal(builder, compiled.fndesc, compiled.signature, values)

        return compiled.signature.return_type(numba.types.StarArgTuple(argument_types)), emit_call

    return cast(Function, intrinsic(typed))


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. Python cannot call it."""
    return _callee(function)


def inlined(function: Function) -> Function:
    """Compile a function that only kernels call into each caller, as a loop body needs if it is to vectorise."""
    return _callee(function, forceinline=True)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
