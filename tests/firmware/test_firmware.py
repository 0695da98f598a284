"""The packet codec on a Cortex-M0: the same answers as the desktop, in 12 KiB and 2 KiB."""

import random
import re
from pathlib import Path

import insdel

FLAGS = ("-mcpu=cortex-m0 -mthumb -Os -std=c11 -ffreestanding -Wall -Wextra -Wconversion -Werror "
         "-Wno-sign-conversion -ffunction-sections -fdata-sections -DPACKET_MAX_LENGTH=64 "
         "-DPACKET_MAX_PARITY=16 -DPACKET_MAX_SLIPS=2")
CODE = insdel.PacketCode(64, 48)


def make_vector(seed):
    draw = random.Random(seed)
    sent = CODE.encode(draw.randbytes(48))
    slips, lost = seed % 3, draw.randint(0, seed % 3)
    wrong = 12 if seed % 20 == 19 else draw.randint(0, 8 - 3 * slips)
    word = insdel.damage(insdel.damage(sent, substitute=wrong, seed=seed), delete=lost,
                         insert=slips - lost, bits="msb" if seed % 4 == 0 else None, seed=seed)
    if seed % 5 == 0:
        word = (word + draw.randbytes(2))[:64]
    try:
        decoded = CODE.decode(word, slips=2, bit_slips="msb")
    except insdel.Undecodable:
        assert wrong == 12
        return sent, word, -1
    assert decoded.codeword == sent
    return sent, word, len(decoded.edits)


def literal(data):
    return '"' + "".join(f"\\x{byte:02x}" for byte in data) + '"'


def test_answers_and_sizes(sh, root):
    rows = [f"{{{literal(sent)}, {literal(word)}, {len(word)}, {edits}}}"
            for sent, word, edits in map(make_vector, range(120))]
    Path("vectors.c").write_text(
        "const struct { const char *sent, *received; unsigned char length; signed char edits; }\n"
        f"vectors[] = {{{','.join(rows)}}};\nconst unsigned vector_count = {len(rows)};\n")
    # A copy of the folder shows that it needs nothing else.
    sh(f"cp '{root}'/src/packet/* '{root}'/examples/firmware/* '{root}'/tests/firmware/m* .")
    sh(f"arm-none-eabi-gcc {FLAGS} -c *.c && arm-none-eabi-gcc {FLAGS} -fno-data-sections -c "
       "vectors.c && arm-none-eabi-objcopy --rename-section .rodata=.vectors "
       "--rename-section .rodata.str1.1=.vectors vectors.o")
    sh(f"arm-none-eabi-gcc {FLAGS} -nostdlib -T microbit.ld -Wl,--gc-sections *.o -lgcc -o image")
    flash = int(re.search(r"\.text +(\d+)", sh("arm-none-eabi-size -A image").out).group(1))
    done = sh("qemu-system-arm -M microbit -nographic -semihosting -kernel image")
    results = {name: int(number, 16) for name, number in re.findall(r"(\w+) (0x\w+)", done.err)}
    print(f"flash {flash} bytes, RAM {results['ram']} bytes")
    assert results["passed"] == len(rows)
    assert flash <= 12 * 1024 and results["ram"] <= 2 * 1024
