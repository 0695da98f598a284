"""insdel.open: protected streams as files, in the manner of gzip.open."""

from __future__ import annotations

import io
from collections import deque
from typing import IO, Any, cast

from . import _arguments as arguments
from . import _native
from ._errors import BadInput
from ._port import File
from ._stream import Path, Readable, Stream, Writable, feed, is_path, protector, write_all


class _Reader(io.RawIOBase):
    def __init__(self, file: Any, owns_file: bool, handle: object, once: bool) -> None:
        self._file, self._owns_file, self._once = file, owns_file, once
        self._ready: deque[bytes | memoryview] = deque()
        self._stream = Stream(handle, self._ready.append)
        self._ended = False
        self._failure: Exception | None = None

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        """A failure is raised only after the data that came before it has been read."""
        while not (self._ready or self._ended or self._failure):
            try:
                self._ended = not feed(self._stream, self._file, live=True, once=self._once)
            except Exception as failure:
                self._failure = failure
        if not self._ready:
            if self._failure:
                raise self._failure
            return 0
        data = memoryview(self._ready.popleft())
        count = min(len(data), len(buffer))
        buffer[:count] = data[:count]
        if count < len(data):
            self._ready.appendleft(data[count:])
        return count

    def close(self) -> None:
        if self._owns_file:
            self._file.close()
        super().close()


class _Writer(io.BufferedIOBase):
    def __init__(self, file: Any, owns_file: bool, handle: object) -> None:
        self._file, self._owns_file = file, owns_file
        self._stream: Stream | None = Stream(handle, lambda data: write_all(file, data))

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        if not self._stream:
            raise ValueError("write to a closed file")
        piece = bytes(memoryview(data))
        self._stream.push(piece)
        return len(piece)

    def flush(self) -> None:
        """Ends a group, so that all written so far can be recovered. Short groups cost room."""
        if self._stream:
            self._stream.flush()
            getattr(self._file, "flush", lambda: None)()

    def close(self) -> None:
        stream, self._stream = self._stream, None
        try:
            if stream:
                stream.finish()
                getattr(self._file, "flush", lambda: None)()
        finally:
            if self._owns_file:
                self._file.close()
            super().close()


class _TextWriter(io.TextIOWrapper):
    """Closing a TextIOWrapper flushes first, which would add an empty last group."""

    _closing = False

    def flush(self) -> None:
        if not self._closing:
            super().flush()

    def close(self) -> None:
        self._closing = True
        super().close()


def open(file: Path | Readable | Writable, mode: str = "rb", *, loss: float | None = None,
         format: int | None = None, text: bool = False, burst: float = 0, keep_going: bool = False,
         merge: bool = False, once: bool = False, threads: int | None = None,
         encoding: str | None = None, errors: str | None = None,
         newline: str | None = None) -> IO[Any]:
    """Reads the data of a protected stream, or protects what is written. The mode is r, w, a or x,
    then b (the default) or t. The other options are those of `protect`, `recover` and `open`."""
    action, kind = mode[:1], mode[1:] or "b"
    if action not in ("r", "w", "a", "x") or kind not in ("b", "t"):
        raise BadInput(f"the mode is r, w, a or x, then b or t, not {mode!r}")
    if kind == "b" and (encoding, errors, newline) != (None, None, None):
        raise BadInput("encoding, errors and newline need a mode with t")
    handle = (_native.recover_new(keep_going, arguments.threads(threads), merge, once)
              if action == "r" else protector(loss, threads, format, text, burst))
    raw = File(file, action) if is_path(file) else file
    if action == "r":
        reader = io.BufferedReader(_Reader(raw, is_path(file), handle, once))
        if kind == "b":
            return reader
        return io.TextIOWrapper(reader, encoding, errors, newline)
    writer = cast(IO[bytes], _Writer(raw, is_path(file), handle))
    if kind == "b":
        return writer
    return _TextWriter(writer, encoding, errors, newline, write_through=True)
