"""Checks arguments and puts them in the form that the C extension takes."""

from __future__ import annotations

import operator
from array import array
from collections.abc import Mapping, Set
from typing import Any, Iterable

from ._errors import BadInput

ALGORITHMS = ("auto", "cubic", "linear")
BIT_ORDERS = (None, "msb", "lsb")


def unsigned(value: int, name: str) -> int:
    number = operator.index(value)
    if not 0 <= number < 1 << 64:
        raise BadInput(f"{name} must be from 0 to 2^64 - 1, not {number}")
    return number


def count(value: float, name: str) -> int:
    """Large counts are often written as floats, such as 15e8."""
    if isinstance(value, float):
        if not value.is_integer():
            raise BadInput(f"{name} must be a whole number, not {value}")
        return unsigned(int(value), name)
    return unsigned(value, name)


def optional(value: int | None, name: str) -> int:
    """The library takes 0 for the default, so a real 0 must not slip through as one."""
    if value == 0:
        raise BadInput(f"{name} cannot be 0")
    return unsigned(value or 0, name)


def work_limit(value: float | None) -> int:
    return optional(None if value is None else count(value, "work_limit"), "work_limit")


def maybe(value: int | None, name: str) -> int | None:
    return None if value is None else unsigned(value, name)


def threads(value: int | None) -> int:
    return min(unsigned(value or 0, "threads"), 1 << 16)


def choice(value: str | None, name: str, choices: tuple[str | None, ...]) -> int:
    if value not in choices:
        raise BadInput(f"{name} is {', '.join(map(str, choices[:-1]))} or {choices[-1]}, "
                       f"not {value!r}")
    return choices.index(value)


def shard(part: tuple[int, int]) -> tuple[int, ...]:
    return tuple(unsigned(number, "shard") for number in part)


def _amount(value: Any, name: str) -> tuple[int, float]:
    try:
        return unsigned(value, name), 0.0
    except TypeError:
        return 0, float(value)


def channel(delete: float, insert: float, substitute: float, seed: int,
            shuffle: bool = False, bits: str | None = None) -> tuple[object, ...]:
    """An integer of any type is an exact count a word, and a float is a rate."""
    return (_amount(delete, "delete"), _amount(substitute, "substitute"), _amount(insert, "insert"),
            shuffle, unsigned(seed, "seed"), choice(bits, "bits", BIT_ORDERS))


def in_order(values: Iterable[Any], name: str) -> Iterable[Any]:
    """Iterating would give a mapping's keys, or a set's members in an order of its own."""
    if isinstance(values, (Mapping, set, frozenset)):
        raise TypeError(f"{name} must be in order, as in a list, not a {type(values).__name__}")
    return values


def number_list(values: Iterable[int] | None, name: str) -> bytes | None:
    if values is None:
        return None
    if not isinstance(values, Set):  # any order of points names a code, which `points` then shows
        values = in_order(values, name)
    return array("Q", [unsigned(value, name) for value in values]).tobytes()


def numbers(packed: bytes) -> tuple[int, ...]:
    return tuple(memoryview(packed).cast("Q"))


def pack(symbols: Iterable[int], base: int, coordinates: int) -> bytes:
    """Plain integers as wide symbols."""
    size, width = base**coordinates, max(coordinates, 3)
    flat = array("Q")
    for number, symbol in enumerate(map(operator.index, in_order(symbols, "a word")), 1):
        if not 0 <= symbol < size:
            shown = f", {symbol}," if symbol.bit_length() < 256 else ""
            raise BadInput(f"symbol {number}{shown} is outside the field")
        for _ in range(width):
            symbol, low = divmod(symbol, base)
            flat.append(low)
    return flat.tobytes()


def unpack(packed: bytes, base: int, width: int) -> tuple[int, ...]:
    flat = numbers(packed)
    symbols = flat[width - 1::width]
    for i in range(width - 2, -1, -1):
        symbols = tuple(high * base + low for high, low in zip(symbols, flat[i::width]))
    return symbols
