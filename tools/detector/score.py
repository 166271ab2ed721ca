#!/usr/bin/env python3
"""score.py UIO FOLDER...: how many files `UIO cat` reads right with no encoding named, beside its peers.

A file's encoding is the name of its folder, as from samples.py and in chardet's tests/
(`windows-1250-czech/a.html`), or else its own name, as in uchardet's test/ (`cs/ibm852.txt`). A file
counts only if every character is right. What a file says of its own charset is blanked, so that
only the text can tell.
The peers are from `pip install chardet charset-normalizer faust-cchardet`.
"""
import codecs
import importlib
import pathlib
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator

PEERS = ("chardet", "charset_normalizer", "cchardet")
# Each name is taken for the widest encoding that people mean by it.
WIDEST = {
    "iso8859-1": "cp1252", "iso8859-9": "cp1254", "tis-620": "cp874", "iso8859-11": "cp874",
    "shift_jis": "cp932", "gb2312": "gb18030", "gbk": "gb18030", "euc_kr": "cp949", "big5": "cp950",
    "utf-8": "utf-8-sig",
}
# Characters on which vendors' tables differ.
VARIANTS = str.maketrans("〜‖−—•‧・‾￠￡￢", "～∥－―···~¢£¬")
DECLARATION = re.compile(rb"(charset|encoding)(?=\s*=)", re.IGNORECASE)


def codec(label: str) -> str | None:
    label = re.sub("^mac-?", "mac_", label.lower()).replace("centraleurope", "latin2")
    for name in (label, label.rpartition("-")[0]):
        try:
            found = codecs.lookup(name).name
        except LookupError:
            continue
        return WIDEST.get(found, found)
    return None


def labelled(folder: pathlib.Path) -> Iterator[tuple[pathlib.Path, str]]:
    for path in sorted(folder.glob("*/*")):
        encoding = codec(path.parent.name) or codec(path.name.partition(".")[0])
        if encoding:
            yield path, encoding


def by_uio(uio: str, data: bytes) -> tuple[str, bool]:
    """The text, and whether there are alternatives to it."""
    with tempfile.NamedTemporaryFile() as file:
        file.write(data)
        file.flush()
        result = subprocess.run([uio, "cat", "--errors", "replace", file.name], capture_output=True)
    return result.stdout.decode(), b"but it may be" in result.stderr


def by_peer(peer: str, data: bytes) -> str:
    answer = importlib.import_module(peer).detect(data)["encoding"]
    return data.decode(codec(answer or "") or "ascii", "replace")


def outcomes(uio: str, path: pathlib.Path, encoding: str) -> list[bool]:
    """Which of the table's columns a file counts in."""
    data = DECLARATION.sub(b"unstated", path.read_bytes())
    wanted = data.decode(encoding, "replace").translate(VARIANTS)
    ours, is_in_doubt = by_uio(uio, data)
    are_right = [text.translate(VARIANTS) == wanted for text in (ours, *(by_peer(peer, data) for peer in PEERS))]
    if not are_right[0]:
        print("misread:", path, file=sys.stderr)
    return [*are_right, is_in_doubt, not are_right[0] and not is_in_doubt]


def main(uio: str, folders: list[str]) -> None:
    print("texts", "count", "uio", *PEERS, "with alternatives", "wrong, with none", sep=" | ")
    for folder in map(pathlib.Path, folders):
        rows = [outcomes(uio, path, encoding) for path, encoding in labelled(folder)]
        print(folder.name, len(rows), *(f"{sum(column) / len(rows):.1%}" for column in zip(*rows)), sep=" | ")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2:])
