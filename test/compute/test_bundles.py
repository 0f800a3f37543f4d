import gc
from dataclasses import dataclass, replace

import numba
import numpy as np
import pytest
from numba import from_dtype, types

from uav_surveillance_planner.compute.bundles import Bundle, bundle_type, member, reader_of

# Its fields have padding between them.
PARCEL = np.dtype([("is_sent", "?"), ("weight", "f8"), ("count", "i4")], align=True)


@dataclass
class Shelf(Bundle):
    table: np.ndarray = member(types.float64[:, ::1])
    parcels: np.ndarray = member(from_dtype(PARCEL)[::1])


SHELF_TYPE = bundle_type(Shelf)


@dataclass
class Store(Bundle):
    counts: np.ndarray = member(types.int64[::1])
    shelf: Shelf = member(SHELF_TYPE)
    place: tuple = member(types.UniTuple(types.float64, 2))
    last: np.void = member(from_dtype(PARCEL))


bundle_type(Store)
store_at = reader_of(Store)


def new_store(length=3):
    parcels = np.zeros(length, PARCEL)
    parcels["weight"] = 0.5 + np.arange(length)
    last = np.zeros(1, PARCEL)[0]
    last["count"] = 7
    return Store(10 + np.arange(length), Shelf(np.arange(6.0).reshape(2, 3), parcels), (1.5, -2.0), last)


@numba.njit
def read(store):
    shelf = store.shelf
    return (
        store.counts[-1],
        shelf.table[1, 0],
        shelf.table.shape,
        shelf.parcels[2].weight,
        store.place,
        store.last.count,
    )


@numba.njit
def write(store):
    store.counts[1] = -1
    store.shelf.table[1, 2] = 99.0
    store.shelf.parcels[1].is_sent = True
    store.last.weight = 2.5


@numba.njit
def count_at(address):
    return len(store_at(address).counts)


def test_a_kernel_reads_every_kind_of_member():
    store = new_store()
    # The bundle alone must keep its members alive.
    gc.collect()
    assert read(store) == (12, 3.0, (2, 3), 2.5, (1.5, -2.0), 7)


def test_a_kernel_sees_what_python_changes_later():
    store = new_store()
    store.counts[-1] = 40
    store.last["count"] = 8
    assert read(store) == (40, 3.0, (2, 3), 2.5, (1.5, -2.0), 8)


def test_a_kernel_writes_to_the_members_themselves_and_to_nothing_beside():
    store = new_store()
    write(store)
    assert store.counts.tolist() == [10, -1, 12]
    assert store.shelf.table.tolist() == [[0, 1, 2], [3, 4, 99]]
    assert store.shelf.parcels.tolist() == [(False, 0.5, 0), (True, 1.5, 0), (False, 2.5, 0)]
    assert store.last.item() == (False, 2.5, 7)


@pytest.mark.parametrize("length", [0, 5])
def test_a_kernel_finds_a_bundle_by_its_address(length):
    store = new_store(length)
    assert count_at(store.address) == length


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("counts", np.zeros(3)),
        ("counts", np.zeros(3, np.int32)),
        ("counts", np.zeros((3, 1), np.int64)),
        ("counts", np.arange(6)[::2]),
        ("counts", [1, 2, 3]),
        ("place", (1.0, 2.0, 3.0)),
        ("place", (1, 2)),
        ("last", np.zeros(1, PARCEL)),
        ("last", np.zeros(1, [("weight", "f8")])[0]),
        ("shelf", new_store()),
    ],
    ids=[
        "floats",
        "short integers",
        "two dimensions",
        "gaps",
        "a list",
        "a longer tuple",
        "a tuple of integers",
        "an array of records",
        "another record",
        "another bundle",
    ],
)
def test_a_member_of_another_type_is_refused_by_its_name(name, value):
    with pytest.raises(TypeError, match=f"^{name} is a "):
        replace(new_store(), **{name: value})


def test_a_table_by_columns_is_refused():
    with pytest.raises(TypeError, match=r"^table is a "):
        replace(new_store().shelf, table=np.zeros((2, 3)).T)
