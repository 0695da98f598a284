"""Opens a path. A serial port is made to pass bytes as they are, until it is closed."""

from __future__ import annotations

import contextlib
import io
import os
import termios
from typing import Any

INPUT, OUTPUT, CONTROL, LOCAL, CHARACTERS = 0, 1, 2, 3, 6  # in the list that termios gives


class File(io.FileIO):
    """The speed, the framing and the flow control are the user's choice, and stay."""

    _modes: list[Any] | None = None

    def __init__(self, path: Any, mode: str) -> None:
        super().__init__(path, mode,
                         opener=lambda name, flags: os.open(name, flags | os.O_NOCTTY, 0o666))
        if not self.isatty() or _is_our_terminal(self.fileno()):
            return
        self._modes, raw = termios.tcgetattr(self), termios.tcgetattr(self)
        raw[INPUT] &= termios.IXON | termios.IXOFF | termios.IXANY
        raw[OUTPUT] &= ~termios.OPOST
        raw[CONTROL] |= termios.CREAD
        raw[LOCAL] &= ~(termios.ECHO | termios.ECHONL | termios.ICANON | termios.ISIG
                        | termios.IEXTEN)
        raw[CHARACTERS][termios.VMIN], raw[CHARACTERS][termios.VTIME] = 1, 0
        termios.tcsetattr(self, termios.TCSANOW, raw)

    def close(self) -> None:
        modes, self._modes = self._modes, None
        if modes:
            with contextlib.suppress(termios.error):  # the far end may have hung up
                termios.tcsetattr(self, termios.TCSADRAIN, modes)
        super().close()


def _is_our_terminal(descriptor: int) -> bool:
    try:
        return os.tcgetpgrp(descriptor) > 0
    except OSError:
        return False
