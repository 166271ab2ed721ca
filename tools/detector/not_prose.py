#!/usr/bin/env python3
"""not_prose.py UIO [SEED]: what `UIO convert` does to generated files that are not prose, or not text.

A text may be converted rightly or left. Data must be left.
"""
import array
import math
import pathlib
import random
import struct
import subprocess
import sys
import tempfile
from collections.abc import Callable

FILES_OF_EACH = 200
# Model-written.
WORDS = "id name city Anna Bert Bonn Paris total price north Smith Lee open done 2019 17 0.5 ITEM REF".split()
SENTENCES = ["Não há mais café na máquina.", "Die Tür ist für Gäste geöffnet.", "Файл не найден на диске."]
ALPHABETS = {
    "cp1251": "абвгдежзийклмнопрстуфхцчшщъыьэюя", "koi8-r": "абвгдежзийклмнопрстуфхцчшщъыьэюя",
    "cp1253": "αβγδεζηθικλμνξοπρστυφχψω", "cp1255": "אבגדהוזחטיכלמנסעפצקרשת", "cp1252": "àáâãäåæçèéêëìíîïñòóôõöøùúûü",
    "cp1250": "ąćęłńóśźżčďěňřšťůž", "cp932": "あいうえおかきくけこさしすせそたちつてと",
}

# The bytes of a file, and their encoding if they are text.
Sample = tuple[bytes, str | None]


def fields(dice: random.Random) -> Sample:
    sign, width = dice.choice("§¬þ¦¤·¶£°ÿ×µ"), dice.randint(2, 6)
    rows = (sign.join(dice.choices(WORDS, k=width)) for _ in range(dice.choice([1, 3, 20, 300])))
    return "".join(f"{row}\n" for row in rows).encode("cp1252"), "cp1252"


def rules(dice: random.Random) -> Sample:
    encoding, signs = dice.choice([("cp437", "═─█░▒▓■▄·"), ("cp1252", "»«¯°—·¤×÷=¬"), ("cp932", "━─＝★■"), ("gbk", "━─＝★■")])
    rule = dice.choice(signs) * dice.randint(4, 70)
    return f"// {rule}\r\n// {dice.choice(WORDS)}\r\n// {rule}\r\n".encode(encoding), encoding


def alphabets(dice: random.Random) -> Sample:
    encoding, letters = dice.choice(sorted(ALPHABETS.items()))
    letters = dice.choice([letters, letters + letters.upper(), "".join(dice.sample(letters, len(letters)))])
    as_keymap = "".join(f"{dice.choice('qwertyuiop')}\t{letter}\n" for letter in letters)
    text = dice.choice([f'from = "{between.join(letters)}";\n' for between in ("", ",", " ", '", "')] + [as_keymap])
    return text.encode(encoding), encoding


def records(dice: random.Random) -> Sample:
    between, width = dice.choice(["\0", "\x01", "\t\0", "\x1f"]), dice.randint(2, 6)
    cells = dice.choice([WORDS, list("0123456789")])
    rows = (between.join(dice.choices(cells, k=width)) for _ in range(dice.choice([2, 20, 300])))
    return "".join(f"{row}\n" for row in rows).encode(), "ascii"


def samples(dice: random.Random) -> Sample:
    code, middle, most = dice.choice([("B", 128, 120), ("h", 0, 30000), ("H", 32768, 30000), ("i", 0, 30000)])
    height, pitch = most * dice.choice([0.003, 0.03, 0.2, 0.8]), dice.uniform(0.01, 1)
    wave = (middle + height * (math.sin(at * pitch) + dice.uniform(-0.2, 0.2)) for at in range(dice.randint(16, 4000)))
    return array.array(code, map(round, wave)).tobytes(), None


def pixels(dice: random.Random) -> Sample:
    side, low = dice.randint(4, 64), dice.randint(32, 255)
    high, palette = dice.randint(low, 255), [dice.randint(32, 255) for _ in range(dice.randint(1, 4))]
    shades: list[Callable[[int, int], int]] = [
        lambda x, y: low + (high - low) * (x + y) // (2 * side), lambda x, y: dice.randint(low, high),
        lambda x, y: palette[(x // 4 + y // 4) % len(palette)], lambda x, y: dice.choice(palette),
    ]
    shade, header = dice.choice(shades), dice.choice([b"", b"P5\n%d %d\n255\n" % (side, side)])
    return header + bytes(shade(x, y) for y in range(side) for x in range(side)), None


def numbers(dice: random.Random) -> Sample:
    code, start, count = dice.choice("HIQfd"), dice.choice([0, 100, 500, 1000, 20000]), dice.choice([2, 8, 50, 500])
    start += dice.randrange(100)
    values = dice.choice([range(start, start + count), [start + dice.randrange(200) for _ in range(count)], [start] * count])
    return struct.pack(f"{dice.choice('<>')}{count}{code}", *values), None


def keys(dice: random.Random) -> Sample:
    return dice.randbytes(dice.choice([16, 20, 24, 32, 48, 64, 256])), None


def strings_after_lengths(dice: random.Random) -> Sample:
    layout, sentence = dice.choice(["<I", ">I", "<H", ">H", "<Q"]), dice.choice(SENTENCES)
    body = (sentence * dice.randint(1, 5)).encode("cp1251" if sentence.startswith("Ф") else "cp1252")
    return struct.pack(layout, len(body)) + body, None


KINDS = [fields, rules, alphabets, records, samples, pixels, numbers, keys, strings_after_lengths]


def outcome(before: bytes, encoding: str | None, after: bytes) -> str:
    if encoding and after == before.decode(encoding).encode():
        return "right"
    return "left" if after == before else "wrong"


def main(uio: str, seed: str = "0") -> None:
    print("files | count | right | left | wrong")
    for kind in KINDS:
        dice = random.Random(f"{kind.__name__} {seed}")
        made = [kind(dice) for _ in range(FILES_OF_EACH)]
        with tempfile.TemporaryDirectory() as folder:
            paths = [pathlib.Path(folder, str(number)) for number in range(len(made))]
            for path, (data, _) in zip(paths, made):
                path.write_bytes(data)
            subprocess.run([uio, "convert", "-t", "utf8", folder], capture_output=True)
            outcomes = [outcome(*sample, path.read_bytes()) for path, sample in zip(paths, made)]
        print(kind.__name__.replace("_", " "), len(made), *map(outcomes.count, ("right", "left", "wrong")), sep=" | ")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
