#!/usr/bin/env python3
"""Fails if a page of a packaged crate links to a file or a heading that the package lacks, or names
a source file that the repository lacks."""

import posixpath
import re
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CRATES = [ROOT, ROOT / "cli", ROOT / "hosts/c", ROOT / "hosts/lua", ROOT / "hosts/uncil"]
# The target of an inline link or of a label, unless it is on the web or is an item in rustdoc.
LINK = r"(?m)\](?:\(|: )(?!https?:|crate\b)([^)\s]+)(?:\)|$)"
SOURCES = [path for top in ROOT.glob("[a-z]*") if top.name != "target" for path in top.rglob("*")]
SOURCE_FILE = r"`([\w./-]+\.(?:rs|py))`"


def prose(page: Path) -> str:
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"(?m)^#+ (.+)", prose(page))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def broken_links(crate: Path) -> Iterator[str]:
    name = tomllib.loads((crate / "Cargo.toml").read_text(encoding="utf-8"))["package"]["name"]
    listing = ["cargo", "package", "--quiet", "--list", "--allow-dirty", "--package", name]
    files = set(subprocess.check_output(listing, cwd=ROOT, text=True).splitlines())
    folders = {posixpath.dirname(name) for name in files}
    for page in sorted(name for name in files if name.endswith(".md")):
        for named in re.findall(SOURCE_FILE, prose(crate / page)):
            if not any(source.match(named) for source in SOURCES):
                yield f"{(crate / page).relative_to(ROOT)}: {named}"
        for link in re.findall(LINK, prose(crate / page)):
            path, _, anchor = link.partition("#")
            target = posixpath.normpath(posixpath.join(posixpath.dirname(page), path)) if path else page
            if target not in files | folders or anchor and anchor not in anchors(crate / target):
                yield f"{(crate / page).relative_to(ROOT)}: {link}"


if __name__ == "__main__":
    sys.exit("\n".join(link for crate in CRATES for link in broken_links(crate)) or None)
