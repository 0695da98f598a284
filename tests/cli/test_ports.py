"""Serial ports, as pseudo-terminals in the state in which they come."""

import os
import pty
import random
import select
import signal
import subprocess
import termios
import time
from pathlib import Path

import pytest

DATA = random.Random(1).randbytes(50_000) + b"\n\r\3\4" * 100


@pytest.fixture(params=["default", "pyserial"])
def port(request):
    """The far end's descriptor, ours and our path. The modes must be the same afterwards."""
    far, near = pty.openpty()
    modes = termios.tcgetattr(near)
    modes[4] = modes[5] = termios.B9600
    if request.param == "pyserial":
        modes[0] = modes[1] = modes[3] = modes[6][termios.VMIN] = 0
    termios.tcsetattr(near, termios.TCSANOW, modes)
    before = termios.tcgetattr(near)
    yield far, near, os.ttyname(near)
    assert termios.tcgetattr(near) == before
    os.close(far)
    os.close(near)


def start_on(near, *arguments):
    before = termios.tcgetattr(near)
    process = subprocess.Popen(["insdel", *arguments])
    while termios.tcgetattr(near) == before and process.poll() is None:
        time.sleep(0.01)
    modes = termios.tcgetattr(near)
    assert modes[4] == termios.B9600 and modes[0] & termios.IXON == before[0] & termios.IXON
    return process


def send(far, process, stream):
    os.set_blocking(far, False)
    while stream and process.poll() is None:
        if select.select([], [far], [], 0.1)[1]:
            stream = stream[os.write(far, stream[:512]):]
    assert not select.select([far], [], [], 0)[0], "the port echoed"


def test_once(sh, port):
    far, near, path = port
    with start_on(near, "recover", path, "--once", "-o", "out") as process:
        send(far, process, sh("insdel protect", DATA).stdout)
    assert process.returncode == 0 and Path("out").read_bytes() == DATA


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1])
@pytest.mark.parametrize("whole", [True, False])
def test_an_interrupt_keeps_whole_streams(sh, port, stop, whole):
    far, near, path = port
    stream = sh("insdel protect", DATA).stdout
    with start_on(near, "recover", path, "-o", "out") as process:
        send(far, process, stream if whole else stream + stream[:30_000])
        time.sleep(0.3)
        process.send_signal(stop)
    if whole and stop != signal.SIGUSR1:
        assert process.returncode == 0 and Path("out").read_bytes() == DATA
    else:
        assert process.returncode == -stop and not os.listdir()


@pytest.mark.parametrize("command", ["protect", "recover"])
def test_output_is_not_translated(sh, port, command):
    far, _, path = port
    stream = sh("insdel protect", DATA).stdout
    source, expected = (DATA, stream) if command == "protect" else (stream, DATA)
    Path("in").write_bytes(source)
    received = b""
    with subprocess.Popen(["insdel", command, "in", "-o", path]):
        while len(received) < len(expected) and select.select([far], [], [], 60)[0]:
            received += os.read(far, 65536)
    assert received == expected
