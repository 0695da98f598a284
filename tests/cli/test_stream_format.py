"""A second, slow encoder that follows docs/stream-format.md and shares no code with the first."""

import ctypes
import functools
import struct
from pathlib import Path

import pytest

GOLDEN = Path(__file__).parent.parent / "data" / "golden" / "1"
MASK = 2**64 - 1


class Hash128(ctypes.Structure):
    _fields_ = [("low", ctypes.c_uint64), ("high", ctypes.c_uint64)]


def xxh3_128(data):
    function = ctypes.CDLL("libxxhash.so.0").XXH3_128bits
    function.restype, function.argtypes = Hash128, [ctypes.c_char_p, ctypes.c_size_t]
    return function(data, len(data))


@functools.cache
def mul8(a, b):
    product = 0
    for bit in range(8):
        product ^= a if b >> bit & 1 else 0
        a = a << 1 ^ (0x11B if a & 0x80 else 0)
    return product


def mul16(a, b):
    (a1, a0), (b1, b0) = divmod(a, 256), divmod(b, 256)
    top = mul8(a1, b1)
    return mul8(a0, b0) ^ mul8(top, 0x20) | (mul8(a0, b1) ^ mul8(a1, b0) ^ top) << 8


@functools.cache
def inverse16(a):
    result = 1
    for _ in range(15):
        a = mul16(a, a)
        result = mul16(result, a)
    return result


def mul24(a, b):
    c = [0] * 5
    for i in range(3):
        for j in range(3):
            c[i + j] ^= mul8(a[i], b[j])
    return [c[0] ^ c[3], c[1] ^ c[3] ^ c[4], c[2] ^ c[4]]


@functools.cache
def basis(i):
    return next(x for x in range(0, 65536, 2) if mul16(x, x) ^ x == basis(i - 1)) if i else 1


@functools.cache
def point(i):
    return i and point(i & i - 1) ^ basis((i & -i).bit_length() - 1)


def extend(values, count):
    """Newton interpolation through the data, evaluated at the first `count` points."""
    newton = list(values)
    for step in range(1, len(values)):
        for i in range(len(values) - 1, step - 1, -1):
            newton[i] = mul16(newton[i] ^ newton[i - 1], inverse16(point(i) ^ point(i - step)))
    for i in range(count):
        value = 0
        for j in reversed(range(len(newton))):
            value = mul16(value, point(i) ^ point(j)) ^ newton[j]
        yield value


def key_stream(state):
    while True:
        z = state = state + 0x9E3779B97F4A7C15 & MASK
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 & MASK
        z = (z ^ z >> 27) * 0x94D049BB133111EB & MASK
        yield from (z ^ z >> 31).to_bytes(8, "little")


def checksum(payload):
    sums = [0, 0, 0]
    for byte in reversed(payload):
        sums = [mul8(total, factor) ^ byte for total, factor in zip(sums, (1, 3, 5))]
    return sums


def encode(pieces, shapes):
    wire, offset, stream, previous = bytearray(), 0, 0, 0
    for number, (data, (width, frames)) in enumerate(zip(pieces, shapes)):
        last = number == len(pieces) - 1
        body = struct.pack("<BBHIQQQ", 1, last, frames, len(data), offset, stream, previous) + data
        digest = xxh3_128(body)
        plain = struct.pack(">QQ", digest.high, digest.low) + body
        plain += bytes(-len(plain) % width)
        words = struct.unpack(f"<{len(plain) // 2}H", plain)
        columns = [extend(words[c::width // 2], frames) for c in range(width // 2)]
        label = struct.pack("<HBH", digest.low & 0xFFFF, 64 | number % 64, len(plain) // width)
        key = key_stream(int.from_bytes(label + bytes([width]), "little"))
        for index, row in enumerate(zip(*columns)):
            payload = bytes(b ^ k for b, k in zip(struct.pack(f"<{len(row)}H", *row), key))
            run, delta = index // 255, index % 255 + 1
            symbol = mul24(label[:3], [delta ^ label[3], inverse16(delta) ^ label[4], run])
            wire += payload + bytes(s ^ c for s, c in zip(symbol, checksum(payload)))
        offset, stream, previous = offset + len(data), stream or digest.low, digest.low
    return bytes(wire)


CONTENT = "".join(f"{i}\n" for i in range(1, 9999)).encode()


@pytest.mark.parametrize("name, cuts, shapes", [
    ("0.insdel", [0], [(2, 47)]),
    ("60.insdel", [60], [(2, 802)]),
    ("500-groups.insdel", [200, 500, 500], [(4, 98), (6, 98), (2, 47)]),
])
def test_the_specification_gives_the_golden_streams(name, cuts, shapes):
    pieces = [CONTENT[start:end] for start, end in zip([0] + cuts, cuts)]
    assert encode(pieces, shapes) == (GOLDEN / name).read_bytes()


@pytest.mark.parametrize("width", [2, 4, 6, 10, 16, 32, 48, 80, 128])
def test_recover_opens_another_encoder_s_choices(sh, width):
    pieces = [CONTENT[:33], CONTENT[33:100]]
    wire = encode(pieces, [(width, 300), (width, 70)])
    assert sh("insdel recover", wire[200 * (width + 3) + 1:]).stdout == CONTENT[:100]
