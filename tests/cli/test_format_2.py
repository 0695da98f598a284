"""A second encoder of format 2 and of text, written from docs/stream-format.md."""

import struct

import pytest
from specification import CONTENT, GOLDEN, key_stream, mix, with_parity, xxh3_128

WIDTHS = [4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768]
PERIODS = [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 20, 24, 32, 48, 64]
PARITIES = list(range(64)) + [(64 + c % 64) << c // 64 - 1 for c in range(64, 1024)]


def marker(label, row):
    key = mix(label)
    y = (row * (key % 2**24 | 1) + (key >> 32)) % 2**24
    return y ^ y >> 12


def beacon(label, row):
    b = list(((label ^ mix(marker(label, row))) % 2**56).to_bytes(7, "little"))
    m = marker(label, row).to_bytes(3, "little")
    for i in range(3):
        b.append(0x0B ^ b[i] ^ b[i + 2] ^ b[i + 5] ^ m[i])
    return bytes(b)


def encode(pieces, grids):
    """One string of bytes for each group."""
    offset = stream = previous = 0
    for number, (data, (width, period, parity)) in enumerate(zip(pieces, grids)):
        last = number == len(pieces) - 1
        body = struct.pack("<I", len(data) << 6 | 2 << 2 | (number > 0) << 1 | last)
        body += (struct.pack("<QQQ", offset, stream, previous) if number else b"") + data
        digest = xxh3_128(body)
        stream = stream or digest.low
        plain = struct.pack(">QQ", digest.high, digest.low) + body
        count = max(8, -(-len(plain) // width))
        label = ((stream + number) % 2**16 | digest.low >> 57 << 16 | WIDTHS.index(width) << 23
                 | PERIODS.index(period) << 27 | count << 31 | PARITIES.index(parity) << 46)
        scrambled = bytes(b ^ k for b, k in zip(plain.ljust(count * width, b"\0"),
                                                key_stream(label)))
        rows = with_parity(scrambled, width, count + parity) + [b""]
        yield b"".join((b"" if i % period and row else beacon(label, i))
                       + marker(label, i).to_bytes(3, "little") + row for i, row in enumerate(rows))
        offset, previous = offset + len(data), digest.low


def as_text(group):
    number = int.from_bytes(group, "little")
    letters = ["ABCDEFGHIKLMNOPQRSTUVWXYZ2345678"[number >> bit & 31]
               for bit in range(0, 8 * len(group), 5)]
    words = ["".join(letters[i:i + 5]) for i in range(0, len(letters), 5)]
    return "".join(" ".join(words[i:i + 12]) + "\n" for i in range(0, len(words), 12)).encode()


@pytest.mark.parametrize("name, cuts, grids", [
    ("0.insdel", [0], [(4, 2, 49)]),
    ("60.insdel", [60], [(4, 2, 344)]),
    ("500-groups.insdel", [200, 500, 500], [(4, 5, 86), (6, 5, 89), (4, 2, 52)]),
    ("100-text.insdel", [100], [(6, 3, 50)]),
])
def test_the_specification_gives_the_golden_streams(name, cuts, grids):
    groups = encode([CONTENT[start:end] for start, end in zip([0] + cuts, cuts)], grids)
    expected = (GOLDEN / "2" / name).read_bytes()
    assert b"".join(map(as_text, groups) if "text" in name else groups) == expected


@pytest.mark.parametrize("width, period", list(zip(WIDTHS, reversed(PERIODS))))
def test_recover_opens_another_encoder_s_choices(sh, width, period):
    pieces = [CONTENT[:33], CONTENT[33:100]]
    wire = b"".join(encode(pieces, [(width, period, 130 if width < 64 else 12), (8, 1, 3)]))
    assert sh("insdel recover", wire[(60 if width < 64 else 3) * width:]).stdout == CONTENT[:100]
