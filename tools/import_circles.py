#!/usr/bin/env python3
"""Fails if the Rust files of a crate import each other in a circle.

A name that a file only re-exports counts as an import of the file that defines it.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ModulePath = tuple[str, ...]

PROJECT = Path(__file__).resolve().parent.parent
CRATES = ["src/lib.rs", "hosts/*/src/lib.rs", "cli/src/bin/*/main.rs", "benches/src/main.rs"]
DECLARATION = re.compile(r"((?:#\[[^\]]*\]\s*)*)(?:pub(?:\([^)]*\))? )?mod (\w+);")
IMPORT = re.compile(r"(pub(?:\([^)]*\))? )?\buse ([^;]+);")
INLINE_PATH = re.compile(r"\b(?:crate|super)(?:::\w+)+")


def code_of(file: Path) -> str:
    """The file without its comments and its inline tests."""
    return re.sub(r"//.*", "", file.read_text()).split("mod tests {")[0]


def modules(file: Path, path: ModulePath = ()) -> Iterator[tuple[ModulePath, Path]]:
    """Each module with its file. One that differs by platform comes once for each."""
    yield path, file
    is_folder = file.name in ("lib.rs", "main.rs", "mod.rs")
    folder = file.parent if is_folder else file.with_suffix("")
    for attributes, name in DECLARATION.findall(code_of(file)):
        named = [file.parent / other for other in re.findall(r'path = "(.*?)"', attributes)]
        for child in [*named, folder / f"{name}.rs", folder / name / "mod.rs"]:
            if child.is_file():
                yield from modules(child, (*path, name))


def expand(tree: str) -> list[str]:
    """`a::{b, c::{d, e}}` as `a::b`, `a::c::d` and `a::c::e`."""
    group = re.search(r"([\w:]*)\{([^{}]*)\}", tree)
    if not group:
        return [item.strip() for item in tree.split(",") if item.strip()]
    items = ", ".join(group[1] + item for item in expand(group[2]))
    return expand(tree[: group.start()] + items + tree[group.end() :])


class Crate:
    def __init__(self, root: Path) -> None:
        self.files: dict[ModulePath, list[Path]] = {}
        for path, file in modules(root):
            self.files.setdefault(path, []).append(file)

    def definers(self, path: ModulePath, names: list[str]) -> set[Path]:
        """The files that define what `names` leads to from the module `path`."""
        if not names or names == ["self"]:
            return set(self.files[path])
        first, rest = names[0], names[1:]
        step = {"crate": (), "super": path[:-1], "self": path}.get(first, (*path, first))
        if step in self.files:
            return self.definers(step, rest)
        found: set[Path] = set()
        for file in self.files[path]:
            for public, tree in IMPORT.findall(code_of(file)):
                for item in expand(tree) if public else []:
                    if re.search(rf"(::| as ){first}$", item):
                        found |= self.imported(path, item.split(" as ")[0].split("::") + rest)
        return found or set(self.files[path])

    def imported(self, path: ModulePath, names: list[str]) -> set[Path]:
        is_own = names[0] in ("crate", "super", "self") or (*path, names[0]) in self.files
        return self.definers(path, names) if is_own else set()

    def imports(self) -> dict[Path, set[Path]]:
        graph: dict[Path, set[Path]] = {}
        for path, files in self.files.items():
            for file in files:
                code = code_of(file)
                items = [item for _, tree in IMPORT.findall(code) for item in expand(tree)]
                items += INLINE_PATH.findall(re.sub(r"pub\(in [^)]*\)", "", IMPORT.sub("", code)))
                targets = [self.imported(path, item.split(" as ")[0].split("::")) for item in items]
                graph[file] = set().union(*targets) - {file}
        return graph


def main() -> int:
    circles = 0
    for root in (root for pattern in CRATES for root in PROJECT.glob(pattern)):
        try:
            graphlib.TopologicalSorter(Crate(root).imports()).prepare()
        except graphlib.CycleError as error:
            circles += 1
            print(" <- ".join(str(file.relative_to(PROJECT)) for file in error.args[1]))
    return 1 if circles else 0


if __name__ == "__main__":
    sys.exit(main())
