"""protect and recover, on bytes and on binary files."""

from __future__ import annotations

import ctypes
import io
from ctypes import byref, c_void_p
from dataclasses import dataclass
from typing import Any, Callable, Iterator, Protocol, Union, overload

from . import _structs as structs
from ._errors import BadInput, DataLost, Loss
from ._native import Errand, call, lib, thread_count

PIECE = 1 << 22
CAUSES = {0: "damaged", 1: "missing", 2: "foreign"}


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Writable(Protocol):
    def write(self, data: bytes, /) -> int | None: ...


Source = Union[bytes, bytearray, memoryview, Readable]


@dataclass(frozen=True)
class Report:
    """After recovery, `damage` is about the share of bytes hit, and `margin` the share of parity
    left unused in the worst group."""

    bytes_in: int
    bytes_out: int
    bytes_skipped: int
    damage: float
    margin: float


def _pieces(source: Any) -> Iterator[bytes]:
    file = source if hasattr(source, "read") else io.BytesIO(memoryview(source).tobytes())
    while (piece := file.read(PIECE)) != b"":
        if not isinstance(piece, (bytes, bytearray)):
            raise TypeError("the source must be bytes, or a blocking file opened in binary mode")
        yield bytes(piece)


def _write_all(output: Writable, data: bytes) -> None:
    while data:
        count = output.write(data)  # a raw file may take only part
        if count is None and isinstance(output, io.RawIOBase):
            raise BlockingIOError("the output must be a blocking file")
        data = b"" if count is None else data[count:]


def _run(create: Callable[..., int], settings: ctypes.Structure, source: Source,
         output: Writable) -> Report:
    errand, stream = Errand(), c_void_p()
    ready: list[bytes] = []

    def collect(address: int, size: int) -> None:
        data = ctypes.string_at(address, size)
        ready.append(ready[-1] if ready and ready[-1] == data else data)  # a gap's zeros

    def step(function: Callable[..., int], *arguments: object) -> None:
        try:
            errand.call(function, stream, *arguments)
        finally:
            for data in ready:  # here, so that the user's file is used on the user's thread
                _write_all(output, data)
            ready.clear()

    write = structs.WriteFn(errand.guard(collect))
    call(create, byref(stream), byref(settings), write, None)
    try:
        for piece in _pieces(source):
            step(lib.insdel_stream_push, piece, len(piece))
        step(lib.insdel_stream_finish)
        report = lib.insdel_stream_describe(stream).contents
        return Report(report.bytes_in, report.bytes_out, report.bytes_skipped, report.damage,
                      report.margin)
    finally:
        lib.insdel_stream_free(stream)


@overload
def protect(source: Source, output: None = None, *, loss: float = 0.01,
            threads: int | None = None) -> bytes: ...


@overload
def protect(source: Source, output: Writable, *, loss: float = 0.01,
            threads: int | None = None) -> Report: ...


def protect(source: Source, output: Writable | None = None, *, loss: float = 0.01,
            threads: int | None = None) -> bytes | Report:
    """Returns the protected stream, or writes it to `output`."""
    if loss == 0:
        raise BadInput("the loss must be from 0.001% to 20%, not 0%")
    memory = io.BytesIO()
    report = _run(lib.insdel_protect_new, structs.ProtectOptions(loss, thread_count(threads)),
                  source, memory if output is None else output)
    return memory.getvalue() if output is None else report


@overload
def recover(source: Source, output: None = None, *, keep_going: bool = False,
            threads: int | None = None) -> bytes: ...


@overload
def recover(source: Source, output: Writable, *, keep_going: bool = False,
            threads: int | None = None) -> Report: ...


def recover(source: Source, output: Writable | None = None, *, keep_going: bool = False,
            threads: int | None = None) -> bytes | Report:
    """Returns the original, or writes it to `output`. Any loss raises DataLost, even with
    `keep_going`, which first writes what survived with zeros between."""
    memory = io.BytesIO()
    losses: list[Loss] = []

    def note(_context: object, pointer: Any) -> None:
        loss = pointer.contents
        losses.append(Loss(loss.offset, None if loss.open_ended else loss.length,
                           CAUSES[loss.cause]))

    settings = structs.RecoverOptions(keep_going, thread_count(threads), structs.LossFn(note))
    try:
        report = _run(lib.insdel_recover_new, settings, source,
                      memory if output is None else output)
    except DataLost as lost:
        lost.losses = tuple(losses)
        lost.data = memory.getvalue() if output is None else None
        raise
    return memory.getvalue() if output is None else report
