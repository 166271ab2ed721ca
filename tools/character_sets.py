#!/usr/bin/env python3
"""Write the East Asian character sets that encoding_rs lacks, from Python's codecs.

Each file has a line for each of the 94 rows of its set, and in that a character for each cell.
A space is an empty cell, or one that stands for two characters.
"""
from pathlib import Path

OUTPUT: Path = Path(__file__).parent.parent / "src/encoding/codec/character_sets"

# The codec that has each set, and the bytes that come before a code in it.
SETS: dict[str, tuple[str, bytes]] = {
    "gb_2312": ("gb2312", b""),
    "jis_x_0208": ("euc_jp", b""),
    "jis_x_0213_plane_1": ("euc_jis_2004", b""),
    "jis_x_0213_plane_2": ("iso2022_jp_2004", b"\x1b$(P"),
}


def cell(codec: str, prefix: bytes, row: int, column: int) -> str:
    first = 0x21 if prefix else 0xA1
    try:
        text = (prefix + bytes([first + row, first + column])).decode(codec)
    except UnicodeDecodeError:
        return " "
    return text if len(text) == 1 else " "


def main() -> None:
    OUTPUT.mkdir(exist_ok=True)
    for name, (codec, prefix) in SETS.items():
        rows = ("".join(cell(codec, prefix, row, column) for column in range(94)) for row in range(94))
        text = "".join(row.rstrip(" ") + "\n" for row in rows)
        (OUTPUT / f"{name}.txt").write_bytes(text.encode())


if __name__ == "__main__":
    main()
