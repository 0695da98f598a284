"""verify, search, simulate and lcs. Ctrl-C stops each of them."""

from __future__ import annotations

from ctypes import POINTER, byref, c_double, c_size_t, c_void_p
from dataclasses import dataclass
from typing import Hashable, Iterable

from . import _options as options
from . import _structs as structs
from ._code import Code
from ._native import Errand, lib, optional, pack, unpack, unsigned


@dataclass(frozen=True)
class Witness:
    """The codeword of messages[w] has common[i] at positions[w][i]."""

    messages: tuple[tuple[int, ...], ...]
    positions: tuple[tuple[int, ...], ...]
    common: tuple[int, ...]


@dataclass(frozen=True)
class Verdict:
    """The algebraic condition, the exact radius and the half-Singleton bound."""

    condition: bool
    radius: int
    bound: int
    witness: Witness | None


def verify(code: Code, *, work_limit: int | None = None, threads: int | None = None) -> Verdict:
    errand, pointer = Errand(), POINTER(structs.Verdict)()
    try:
        errand.call(lib.insdel_verify, byref(pointer), code._handle,
                    byref(errand.job(work_limit, threads)))
        verdict = pointer.contents
        length = verdict.witness_length
        witness = Witness(tuple(unpack(message, code.k, code.q) for message in verdict.messages),
                          tuple(tuple(positions[:length]) for positions in verdict.positions),
                          unpack(verdict.common, length, code.q)) if length else None
        return Verdict(witness is None, verdict.radius, verdict.bound, witness)
    finally:
        lib.insdel_verdict_free(pointer)


def search(n: int, k: int = 2, *, field: int | None = None, radius: int | None = None,
           seed: int = 0, shard: tuple[int, int] = (0, 1), work_limit: int | None = None,
           threads: int | None = None) -> Code:
    """A verified code on points, by default in as small a field as the work limit allows.
    Raises NoneExists or GaveUp."""
    errand, handle = Errand(), c_void_p()
    request = structs.SearchOptions(
        unsigned(n, "n"), optional(k, "k"), optional(field, "field"), radius is not None,
        unsigned(radius or 0, "radius"), unsigned(seed, "seed"), options.shard(shard),
        errand.job(work_limit, threads))
    try:
        errand.call(lib.insdel_search, byref(handle), None, byref(request))
    except BaseException:
        lib.insdel_code_free(handle)
        raise
    return Code.__new__(Code)._adopt(handle)


@dataclass(frozen=True)
class Tally:
    """The tallies of shards add up with +."""

    trials: int
    failed: int
    wrong: int
    gave_up: int

    def __add__(self, other: Tally) -> Tally:
        return Tally(self.trials + other.trials, self.failed + other.failed,
                     self.wrong + other.wrong, self.gave_up + other.gave_up)

    def interval(self, outcome: str = "failed") -> tuple[float, float]:
        """Wilson's 95% interval for the rate of failed, wrong or gave_up."""
        low, high = c_double(), c_double()
        lib.insdel_confidence(byref(low), byref(high), getattr(self, outcome), self.trials)
        return low.value, high.value


def simulate(code: Code, *, delete: float = 0, insert: float = 0, substitute: float = 0,
             trials: int = 10000, seed: int = 0, algorithm: str = "auto",
             radius: int | None = None, shard: tuple[int, int] = (0, 1),
             work_limit: int | None = None, threads: int | None = None) -> Tally:
    """An int is an exact count a word, and a float is a rate. The work limit is for each word."""
    errand, tally = Errand(), structs.Tally()
    request = structs.Simulation(
        unsigned(trials, "trials"), options.channel(delete, insert, substitute, seed),
        options.decoding(algorithm, radius, False, errand.job(work_limit)), options.shard(shard),
        errand.job(None, threads))
    errand.call(lib.insdel_simulate, byref(tally), code._handle, byref(request))
    return Tally(tally.trials, tally.failed, tally.wrong, tally.gave_up)


def lcs(a: Iterable[Hashable], b: Iterable[Hashable], *, work_limit: int | None = None) -> int:
    """The length of a longest common subsequence of two words or strings."""
    numbers: dict[Hashable, int] = {}
    first, second = (pack((numbers.setdefault(symbol, len(numbers)) for symbol in word), 1 << 64, 1)
                     for word in (a, b))
    errand, length = Errand(), c_size_t()
    errand.call(lib.insdel_lcs, byref(length), None, *first, *second, byref(errand.job(work_limit)))
    return length.value
