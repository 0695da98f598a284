"""Loads libinsdel and calls it. ctypes releases the GIL for every call."""

from __future__ import annotations

import ctypes
import operator
import threading
from ctypes import POINTER, byref, c_char_p, c_size_t, c_uint64, c_void_p
from pathlib import Path
from typing import Any, Callable, Iterable

from . import _structs as structs
from ._errors import BY_STATUS, BadInput, Error

MAX_WORD_LENGTH = 1 << 25

lib = ctypes.CDLL(str(Path(__file__).with_name("libinsdel.so")))

# One letter for each argument: a pointer, a size_t or a uint64_t.
_TYPES = {"p": c_void_p, "z": c_size_t, "u": c_uint64}
for _name, _arguments in {
    "kernel": "pp", "code_new": "ppp", "code_free": "p", "code_describe": "p",
    "code_read": "pppp", "code_write": "pppp", "encode": "pppuzp", "decode": "ppppzpp",
    "decode_list": "ppppzpp", "encode_batch": "ppppzzp", "decode_batch": "pppppzzp",
    "damage_bound": "pz", "damage": "ppppupzp", "lcs": "pppzpzpp", "verify": "pppp",
    "verdict_free": "p", "search": "pppp", "simulate": "pppp", "confidence": "ppuu",
    "protect_new": "ppppp", "recover_new": "ppppp", "stream_push": "ppzp",
    "stream_finish": "pp", "stream_describe": "p", "stream_free": "p",
}.items():
    getattr(lib, f"insdel_{_name}").argtypes = [_TYPES[letter] for letter in _arguments]
lib.insdel_version.restype = c_char_p
lib.insdel_damage_bound.restype = c_size_t
lib.insdel_code_describe.restype = POINTER(structs.CodeInfo)
lib.insdel_stream_describe.restype = POINTER(structs.StreamReport)


def call(function: Callable[..., int], *arguments: object) -> None:
    """Calls a function whose last argument is an insdel_error, and raises what that says."""
    error = structs.Error()
    status = function(*arguments, byref(error))
    if status:
        place = f"line {error.line}, column {error.column}: " if error.line else ""
        raise BY_STATUS.get(status, Error)(place + error.message.decode(errors="replace"))


class Errand:
    """For calls that are long or call back. They run on a thread of their own, because ctypes
    would swallow a KeyboardInterrupt raised in a callback, and with it the callback's work."""

    def __init__(self) -> None:
        self._cancelled = False
        self._failure: BaseException | None = None

    def job(self, work_limit: int | None, threads: int | None = None) -> structs.Job:
        progress = structs.ProgressFn(lambda _context, _share: self._cancelled)
        return structs.Job(optional(work_limit, "work_limit"), thread_count(threads), progress)

    def guard(self, callback: Callable[..., object]) -> Callable[..., int]:
        """Makes a callback return 0, or 1 if it raised; `call` then raises the same."""
        def guarded(_context: object, *arguments: object) -> int:
            try:
                callback(*arguments)
            except BaseException as failure:
                self._failure = failure
                return 1
            return 0
        return guarded

    def call(self, function: Callable[..., int], *arguments: object) -> None:
        finished = threading.Event()

        def run() -> None:
            try:
                call(function, *arguments)
            except BaseException as failure:
                self._failure = self._failure or failure
            finished.set()

        threading.Thread(target=run).start()
        try:
            finished.wait()
        finally:
            self._cancelled = not finished.is_set()
            finished.wait()  # the library must be done with our memory before we leave
        if self._failure:
            raise self._failure


def unsigned(value: int, name: str) -> int:
    """ctypes would wrap a number that does not fit."""
    number = operator.index(value)
    if not 0 <= number < 1 << 64:
        raise BadInput(f"{name} must be from 0 to 2^64 - 1, not {number}")
    return number


def optional(value: int | None, name: str) -> int:
    """The library takes 0 for the default, so a real 0 must not slip through as one."""
    if value == 0:
        raise BadInput(f"{name} cannot be 0")
    return unsigned(value or 0, name)


def thread_count(threads: int | None) -> int:
    return min(unsigned(threads or 0, "threads"), 1 << 16)


def number_array(values: Iterable[int] | None, name: str) -> Any:
    if values is None:
        return None
    numbers = [unsigned(value, name) for value in values]
    return (c_uint64 * len(numbers))(*numbers)


def empty_symbols(count: int) -> Any:
    return (c_uint64 * (3 * count))()


def pack(symbols: Iterable[int], base: int, digits: int) -> tuple[Any, int]:
    """Plain integers as insdel_symbols, and how many there are."""
    size = base**digits
    flat: list[int] = []
    for symbol in map(operator.index, symbols):
        if not 0 <= symbol < size:
            raise BadInput(f"symbol {len(flat) // 3 + 1}, {symbol}, is outside the field")
        upper, low = divmod(symbol, base)
        flat += low, upper % base, upper // base
    array = empty_symbols(len(flat) // 3)
    array[:] = flat
    return array, len(flat) // 3


def unpack(array: Any, count: int, base: int) -> tuple[int, ...]:
    flat = iter(array[:3 * count])
    return tuple(a + base * (b + base * c) for a, b, c in zip(flat, flat, flat))


def version() -> str:
    return str(lib.insdel_version().decode())


def kernel() -> str:
    """The vector kernel that new codes and streams will use."""
    name = c_char_p()
    call(lib.insdel_kernel, byref(name))
    return (name.value or b"").decode()
