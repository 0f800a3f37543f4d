"""Bundles: named arrays and records that a kernel is given as one pointer.

numba passes a tuple of arrays by value, at seven words an array. That makes a large one slow to compile and to pass
on, and it cannot be kept in an array. A bundle keeps those words in a table of its own.
"""

from collections.abc import Callable
from dataclasses import field, fields
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, intrinsic, lower_getattr_generic, models, register_model, unbox

_WORD = ir.IntType(64)
_element_type = cache(numba.from_dtype)


class BundleType(types.Type):
    """The type of one class of bundle. `members` has each member's type, and the place of its first word."""

    def __init__(self, name: str, member_types: dict[str, Any]) -> None:
        super().__init__(name)
        self.members = {}
        place = 0
        for member, member_type in member_types.items():
            self.members[member] = member_type, place
            place += 1 + getattr(member_type, "ndim", 0)


def member(member_type: Any) -> Any:
    """Declare a member of a bundle: a contiguous array, a record, a tuple of floats or another bundle."""
    return field(metadata={"type": member_type})


def _type_of(value: Any) -> Any:
    """Return the type that numba gives a value. Its own `typeof` is slow for records, which it describes afresh."""
    if isinstance(value, np.ndarray) and value.flags.c_contiguous and value.flags.writeable:
        return types.Array(_element_type(value.dtype), value.ndim, "C")
    if isinstance(value, np.void):
        return _element_type(value.dtype)
    return numba.typeof(value)


class Bundle:
    """The base of a dataclass whose fields are all declared by `member`. Its arrays may change, but not be replaced."""

    _numba_type_: BundleType

    def __post_init__(self) -> None:
        self._copies: list[Any] = []
        words = []
        for name, (member_type, _) in self._numba_type_.members.items():
            value = getattr(self, name)
            if _type_of(value) != member_type:
                raise TypeError(f"{name} is a {numba.typeof(value)}, and not a {member_type}")
            words += self._words_of(value)
        self._words = np.array(words, np.uint64)
        self.address = self._words.ctypes.data

    def _words_of(self, value: Any) -> list[int]:
        if isinstance(value, Bundle):
            return [value.address]
        if isinstance(value, np.ndarray):
            return [value.ctypes.data, *value.shape]
        if isinstance(value, tuple):
            self._copies.append(np.array(value))
            return [self._copies[-1].ctypes.data]
        return [np.frombuffer(value, np.uint8).ctypes.data]


def bundle_type(bundle_class: Any) -> BundleType:
    """Make a class of bundle known to numba, and return its type."""
    member_types = {each.name: each.metadata["type"] for each in fields(bundle_class)}
    bundle_class._numba_type_ = BundleType(bundle_class.__name__, member_types)
    return cast(BundleType, bundle_class._numba_type_)


Kind = TypeVar("Kind", bound=Bundle)


def reader_of(bundle_class: type[Kind]) -> Callable[[int], Kind]:
    """Return a function by which a kernel gets a bundle from its `address`. The caller must keep the bundle alive."""

    def typed(_: Any, address: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return builder.inttoptr(values[0], context.get_value_type(signature.return_type))

        return bundle_class._numba_type_(types.int64), emit

    return cast(Callable[[int], Kind], intrinsic(typed))


register_model(BundleType)(models.OpaqueModel)


@infer_getattr
class _MemberTyping(AttributeTemplate):
    key = BundleType

    def generic_resolve(self, own_type: BundleType, name: str) -> Any:
        return own_type.members.get(name, [None])[0]


@lower_getattr_generic(BundleType)  # type: ignore[untyped-decorator]
def _load_member(context: Any, builder: Any, own_type: BundleType, pointer: Any, name: str) -> Any:
    member_type, place = own_type.members[name]
    table = builder.bitcast(pointer, _WORD.as_pointer())

    def word(offset: int) -> Any:
        loaded = builder.load(builder.gep(table, [_WORD(place + offset)]))
        # The table never changes, so the compiler may keep its words in registers.
        loaded.set_metadata("invariant.load", builder.module.add_metadata([]))
        return loaded

    if isinstance(member_type, types.UniTuple):
        return builder.load(builder.inttoptr(word(0), context.get_value_type(member_type).as_pointer()))
    if not isinstance(member_type, types.Array):
        return builder.inttoptr(word(0), context.get_value_type(member_type))
    array = context.make_array(member_type)(context, builder)
    size = _WORD(context.get_abi_sizeof(context.get_data_type(member_type.dtype)))
    shape = [word(1 + axis) for axis in range(member_type.ndim)]
    strides = [size]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    data = builder.inttoptr(word(0), array.data.type)
    context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None)
    return array._getvalue()


@unbox(BundleType)  # type: ignore[untyped-decorator]
def _unbox(own_type: BundleType, bundle: Any, unboxing: Any) -> Any:
    address = unboxing.pyapi.object_getattr_string(bundle, "address")
    pointer = unboxing.pyapi.long_as_voidptr(address)
    unboxing.pyapi.decref(address)
    return NativeValue(pointer)
