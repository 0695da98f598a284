"""Codes: making, encoding and decoding."""

from __future__ import annotations

import ctypes
import dataclasses
import io
import weakref
from ctypes import byref, c_size_t, c_uint64, c_void_p
from typing import TYPE_CHECKING, Any, Callable, Iterable

from . import _options as options
from . import _structs as structs
from ._errors import BadInput, Undecodable
from ._native import (
    MAX_WORD_LENGTH, Errand, call, empty_symbols, lib, number_array, optional, pack, unpack,
    unsigned,
)

if TYPE_CHECKING:
    from ._batch import Array


@dataclasses.dataclass(frozen=True)
class Decoded:
    """`positions` has each received symbol's position from 1, or 0 if it was inserted. It is None
    where a constant codeword leaves them unknowable."""

    message: tuple[int, ...]
    positions: tuple[int, ...] | None
    agreeing: int
    distance: int
    code: Code = dataclasses.field(repr=False)

    @property
    def codeword(self) -> tuple[int, ...]:
        return self.code.encode(self.message)


class Code:
    """`Code(n, q)` is the [n,2] construction over GF(q^3). `Code(field=q, points=[...], k=k)` is
    any Reed-Solomon code. Symbols are plain ints, as in the text format."""

    def __init__(self, n: int | None = None, q: int | None = None, *,
                 deltas: Iterable[int] | None = None, cubic: Iterable[int] | None = None,
                 field: int | None = None, points: Iterable[int] | None = None, k: int = 2,
                 modulus: Iterable[int] | None = None, radius: int | None = None) -> None:
        if (field is None) != (points is None) or (field is not None and q is not None):
            raise BadInput("field and points go together; the construction takes q instead")
        lists = [number_array(values, name) for values, name in (
            (points, "points"), (deltas, "deltas"), (cubic, "cubic"), (modulus, "modulus"))]
        labels = lists[1] if points is None else lists[0]
        if labels is not None and n not in (None, len(labels)):
            raise BadInput(f"n is {n}, but the list has {len(labels)} items")
        if cubic is not None and len(lists[2]) != 3:
            raise BadInput("the cubic needs three coefficients")
        spec = structs.CodeSpec(
            unsigned(n or 0, "n") if labels is None else len(labels),
            optional(q if field is None else field, "the field size"), optional(k, "k"), *lists,
            len(lists[3] or ()), radius is not None, unsigned(radius or 0, "radius"))
        handle = c_void_p()
        call(lib.insdel_code_new, byref(handle), byref(spec))
        self._adopt(handle)

    def _adopt(self, handle: c_void_p) -> Code:
        self._handle = handle
        self._info = lib.insdel_code_describe(handle).contents
        # A daemon thread may still be decoding at exit.
        weakref.finalize(self, lib.insdel_code_free, handle).atexit = False
        return self

    @classmethod
    def from_text(cls, text: str | bytes) -> Code:
        """Reads a code file."""
        source = io.BytesIO(text.encode() if isinstance(text, str) else text)

        def read(_context: object, address: int, size: int) -> int:
            piece = source.read(size)
            ctypes.memmove(address, piece, len(piece))
            return len(piece)

        handle = c_void_p()
        Errand().call(lib.insdel_code_read, byref(handle), structs.ReadFn(read), None)
        return cls.__new__(cls)._adopt(handle)

    def to_text(self) -> str:
        """The code file."""
        text, errand = io.BytesIO(), Errand()
        write = errand.guard(lambda address, size: text.write(ctypes.string_at(address, size)))
        errand.call(lib.insdel_code_write, structs.WriteFn(write), None, self._handle)
        return text.getvalue().decode()

    def _listed(self, name: str, length: int) -> tuple[int, ...] | None:
        values = getattr(self._info.spec, name)
        return tuple(values[:length]) if values else None

    @property
    def n(self) -> int:
        return int(self._info.spec.n)

    @property
    def k(self) -> int:
        return int(self._info.spec.k)

    @property
    def q(self) -> int:
        """The size of the base field."""
        return int(self._info.spec.q)

    @property
    def field(self) -> int:
        """The size of the alphabet: q^3 for a construction, otherwise q."""
        return int(self.q**self._info.coordinates)

    @property
    def radius(self) -> int | None:
        """The errors that the code is known to correct."""
        return int(self._info.spec.radius) if self._info.spec.has_radius else None

    @property
    def points(self) -> tuple[int, ...] | None:
        return self._listed("points", self.n)

    @property
    def deltas(self) -> tuple[int, ...] | None:
        """None for the default, 1 to n."""
        return self._listed("deltas", self.n)

    @property
    def cubic(self) -> tuple[int, ...] | None:
        return self._listed("cubic", 3)

    @property
    def modulus(self) -> tuple[int, ...] | None:
        return self._listed("modulus", self._info.spec.modulus_length)

    def _arguments(self) -> dict[str, Any]:
        names = ("n", "k", "field" if self.points else "q", "points", "deltas", "cubic", "modulus",
                 "radius")
        return {name: value for name in names if (value := getattr(self, name)) is not None}

    def __reduce__(self) -> tuple[Callable[..., Code], tuple[Any, ...]]:
        return _rebuild, (type(self), self._arguments())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Code) and self._arguments() == other._arguments()

    def __hash__(self) -> int:
        return hash((self.n, self.k, self.q))

    def __repr__(self) -> str:
        return f"Code({', '.join(f'{name}={value}' for name, value in self._arguments().items())})"

    def _pack(self, symbols: Iterable[int]) -> tuple[Any, int]:
        return pack(symbols, self.q, self._info.coordinates)

    def _decoded(self, message: Any, match: structs.Match, length: int) -> Decoded:
        unknowable = match.constant and match.agreeing < self.n
        return Decoded(unpack(message, self.k, self.q),
                       None if unknowable else tuple(match.positions[:length]),
                       match.agreeing, match.distance, self)

    def encode(self, message: Iterable[int], *, first: int = 1,
               count: int | None = None) -> tuple[int, ...]:
        """The codeword of k coefficients, constant first; or `count` symbols from `first`."""
        packed, length = self._pack(message)
        if length != self.k:
            raise BadInput(f"a message has {self.k} symbols, not {length}")
        first = unsigned(first, "first")
        count = max(self.n + 1 - first, 0) if count is None else unsigned(count, "count")
        if count > MAX_WORD_LENGTH:
            raise BadInput(f"{count} symbols are too many: the limit is {MAX_WORD_LENGTH}")
        symbols = empty_symbols(count)
        call(lib.insdel_encode, symbols, self._handle, packed, first, count)
        return unpack(symbols, count, self.q)

    def decode(self, word: Iterable[int], *, algorithm: str = "auto", unordered: bool = False,
               radius: int | None = None, work_limit: int | None = None) -> Decoded:
        """Raises Undecodable, Ambiguous or GaveUp."""
        packed, length = self._pack(word)
        errand, message = Errand(), empty_symbols(self.k)
        match = structs.Match((c_uint64 * length)())
        is_quick = self._info.coordinates == 3 and algorithm != "cubic" and not unordered
        job = structs.Job() if is_quick else errand.job(work_limit)
        (call if is_quick else errand.call)(
            lib.insdel_decode, message, byref(match), self._handle, packed, length,
            byref(options.decoding(algorithm, radius, unordered, job)))
        return self._decoded(message, match, length)

    def decode_list(self, word: Iterable[int], radius: int, *,
                    work_limit: int | None = None) -> list[Decoded]:
        """Every codeword within the radius that shares k + 1 symbols, nearest first."""
        packed, length = self._pack(word)
        errand = Errand()
        found: list[Decoded] = []
        visit = errand.guard(
            lambda message, match: found.append(self._decoded(message, match.contents, length)))
        settings = options.decoding("auto", radius, False, errand.job(work_limit))
        try:
            errand.call(lib.insdel_decode_list, structs.ListFn(visit), None, self._handle, packed,
                        length, byref(settings))
        except Undecodable:
            pass
        return found

    def damage(self, word: Iterable[int], *, delete: float = 0, insert: float = 0,
               substitute: float = 0, shuffle: bool = False, seed: int = 0) -> tuple[int, ...]:
        """A seeded channel. An int is an exact count, and a float is a rate."""
        packed, length = self._pack(word)
        channel = byref(options.channel(delete, insert, substitute, seed, shuffle))
        damaged, count = empty_symbols(lib.insdel_damage_bound(channel, length)), c_size_t()
        call(lib.insdel_damage, damaged, byref(count), self._handle, channel, 0, packed, length)
        return unpack(damaged, count.value, self.q)

    def encode_batch(self, messages: Any, *, out: Array | None = None) -> Array:
        """An array of shape (k, coordinates, count) to one of shape (n, coordinates, count)."""
        from . import _batch  # NumPy is optional
        return _batch.encode(self._handle, self._info, messages, out)

    def decode_batch(self, triples: Any, *, out: Array | None = None,
                     positions: Array | None = None) -> tuple[Array, Array]:
        """An array of shape (3, 3, count) to messages of shape (2, 3, count), and a mask of the
        words that decoded; the others are zero. `positions`, of shape (3, count), is filled."""
        from . import _batch
        return _batch.decode(self._handle, self._info, triples, out, positions)


def _rebuild(cls: type[Code], arguments: dict[str, Any]) -> Code:
    return cls(**arguments)
