"""Keyword arguments as the library's option structs."""

from __future__ import annotations

import numbers

from . import _structs as structs
from ._errors import BadInput
from ._native import unsigned

ALGORITHMS = ("auto", "cubic", "linear")


def decoding(algorithm: str, radius: int | None, unordered: bool,
             job: structs.Job) -> structs.DecodeOptions:
    if algorithm not in ALGORITHMS:
        raise BadInput(f"algorithm is auto, cubic or linear, not {algorithm!r}")
    return structs.DecodeOptions(ALGORITHMS.index(algorithm), unordered, radius is not None,
                                 unsigned(radius or 0, "radius"), job)


def _amount(value: float, name: str) -> structs.Amount:
    if isinstance(value, numbers.Integral):
        return structs.Amount(unsigned(int(value), name), 0)
    return structs.Amount(0, float(value))


def channel(delete: float, insert: float, substitute: float, seed: int,
            shuffle: bool = False) -> structs.Channel:
    """An int is an exact count a word, and a float is a rate."""
    return structs.Channel(_amount(delete, "delete"), _amount(substitute, "substitute"),
                           _amount(insert, "insert"), shuffle, unsigned(seed, "seed"))


def shard(part: tuple[int, int]) -> structs.Shard:
    return structs.Shard(*(unsigned(number, "shard") for number in part))
