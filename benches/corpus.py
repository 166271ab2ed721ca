#!/usr/bin/env python3
"""Write the benchmark's real text into a folder, from Debian packages of documentation.

    apt-get install manpages-dev manpages-de manpages-ja manpages-ru manpages-zh debian-faq-ko
    benches/corpus.py DIR

The benchmark repeats each file up to the size that it needs.
"""

import gzip
import subprocess
import sys
from pathlib import Path

# Each input's package, a part of the paths to take from it, and Python's name for its encoding.
INPUTS: dict[str, tuple[str, str, str]] = {
    "en.utf8": ("manpages-dev", "/man/", "utf-8"),
    "de.windows-1252": ("manpages-de", "/man/", "cp1252"),
    "ru.utf8": ("manpages-ru", "/man/", "utf-8"),
    "ru.windows-1251": ("manpages-ru", "/man/", "cp1251"),
    "ja.utf8": ("manpages-ja", "/man/", "utf-8"),
    "ja.utf16le": ("manpages-ja", "/man/", "utf-16-le"),
    "ja.shift_jis": ("manpages-ja", "/man/", "shift_jis"),
    "ja.euc-jp": ("manpages-ja", "/man/", "euc_jp"),
    "ja.iso-2022-jp": ("manpages-ja", "/man/", "iso2022_jp"),
    "zh.gbk": ("manpages-zh", "/man/", "gbk"),
    "zh.big5": ("manpages-zh", "/man/zh_TW/", "big5"),
    "ko.euc-kr": ("debian-faq-ko", ".txt", "euc_kr"),
    "ko.gb18030": ("debian-faq-ko", ".txt", "gb18030"),
}


def prose(package: str, part: str) -> str:
    """The lines of a package's pages, without troff's formatting requests."""
    listing = subprocess.check_output(["dpkg", "--listfiles", package], text=True)
    paths = [Path(name) for name in listing.splitlines() if part in name and name.endswith(".gz")]
    pages = b"".join(gzip.decompress(path.read_bytes()) for path in paths if not path.is_symlink())
    lines = pages.decode(errors="ignore").split("\n")
    return "".join(f"{line}\n" for line in lines if not line.startswith(".") and "\r" not in line)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for name, (package, part, codec) in INPUTS.items():
        (folder / name).write_bytes(prose(package, part).encode(codec, errors="ignore"))


if __name__ == "__main__":
    main()
