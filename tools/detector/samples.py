#!/usr/bin/env python3
"""samples.py FOLDER: writes texts in known legacy encodings for score.py, as FOLDER/KIND/ENCODING-LOCALE/N.

They come from Debian packages that the trainer does not read, which are kept in FOLDER/.packages.
"""
import pathlib
import random
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator

import corpus

MESSAGES = ["binutils-common", "diffutils", "findutils", "git", "gnupg-l10n", "grep", "libgtk-3-common", "sed"]
NAMES = ["iso-codes"]
# Sayings and quotations, by locale.
SAYINGS = {locale: f"fortunes-{locale}" for locale in ("bg", "cs", "de", "es", "pl", "ru")}

# Locales, the encodings of their everyday files, and those of their DOS and Mac files.
GROUPS = [
    ("da de es fi fr it nl pt_BR sv", "cp1252 iso8859-15", "cp850 mac-roman"),
    ("cs hr hu pl sk sl", "cp1250 iso8859-2", "cp852 mac-latin2"),
    ("ro", "iso8859-16", ""),
    ("et lt lv", "cp1257 iso8859-13", "cp775"),
    ("tr", "cp1254", "cp857"),
    ("vi", "cp1258", ""),
    ("el", "cp1253 iso8859-7", "cp737"),
    ("ru", "cp1251 koi8-r", "cp866 mac-cyrillic"),
    ("uk", "cp1251 koi8-u", "cp1125"),
    ("bg sr", "cp1251", "cp855"),
    ("kk", "kz1048", ""),
    ("he", "cp1255", "cp862"),
    ("ar", "cp1256", ""),
    ("th", "cp874", ""),
    ("ja", "cp932 euc-jp", ""),
    ("ko", "cp949", ""),
    ("zh_CN", "gbk", ""),
    ("zh_TW", "cp950", ""),
]
MULTI_BYTE = ("cp932", "euc-jp", "cp949", "gbk", "cp950")
# Model-written cells for English tables.
CELLS = [
    "£#", "£#m", "#€", "€ #", "¥#", "#¢", "#°F", "# km²", "# cm³", "# µg", "#¼", "#¾", "#‰", "±#", "# ÷ 2", "Ø#",
    "Acme® #", "Acme™ #", "©#", "¶ #", "#†", "‘#’", "it’s #", "#…", "• #", "# — ok", "café #", "naïve #", "#\u00a0kg",
]
ITEMS = ["screw", "Oven", "hotel room", "fee", "Net", "wire", "tax", "glass"]
TEXTS_OF_EACH = 25


def usable(lines: Iterable[str], locale: str, encoding: str, lengths: range) -> list[str]:
    """The lines that are not ASCII, and that the encoding has every character of."""
    language = "Vietnamese" if locale == "vi" else ""
    stored = {corpus.as_stored(language, unicodedata.normalize("NFC", line.strip())) for line in lines}
    return sorted(
        line for line in stored
        if len(line) in lengths and line.isprintable() and not line.isascii()
        and line.encode(encoding, "ignore").decode(encoding) == line
        # Some sources have UTF-8 that was misread long ago.
        and not re.search("[ÂÃ][\x80-\xbf]", line)
    )


def translations(packages: pathlib.Path, names: list[str], locale: str, files: str = "*") -> list[str]:
    paths = (path for name in names for path in packages.glob(f"{name}/usr/share/locale/{locale}/*/{files}.mo"))
    return [new for path in paths for _, new in corpus.catalogue(path)]


def sayings(packages: pathlib.Path, locale: str) -> list[str]:
    paths = packages.glob(f"{SAYINGS[locale]}/usr/share/games/fortunes/{locale}/*") if locale in SAYINGS else ()
    texts = (path.read_text("utf-8", "replace") for path in paths if path.is_file() and path.suffix != ".dat")
    return [line for text in texts for line in text.splitlines()]


def as_file(lines: Iterable[str], encoding: str) -> bytes:
    return "".join(f"{line}\r\n" for line in lines).encode(encoding)


def with_a_cut(lines: list[str], encoding: str, dice: random.Random) -> bytes:
    """One of the lines ends after the first byte of a character."""
    index = dice.randrange(len(lines))
    line = lines[index]
    end = dice.choice([at for at, character in enumerate(line) if not character.isascii()])
    cut = line[:end + 1].encode(encoding)[:-1]
    return as_file(lines[:index], encoding) + cut + b"\r\n" + as_file(lines[index + 1:], encoding)


def of_locale(packages: pathlib.Path, locale: str, encoding: str, is_old: bool) -> Iterator[tuple[str, bytes]]:
    """Texts, each with its kind."""
    dice, sentence = random.Random(f"{locale} {encoding}"), range(20, 161)
    messages = usable(translations(packages, MESSAGES, locale), locale, encoding, sentence)
    names = usable(translations(packages, NAMES, locale, "iso_639-2"), locale, encoding, range(2, 40))
    prose = usable(sayings(packages, locale), locale, encoding, sentence)

    def choices(lines: list[str], count: int) -> list[list[str]]:
        return [dice.sample(lines, count) for _ in range(TEXTS_OF_EACH)] if len(lines) >= 2 * count else []

    kind = "DOS and Mac, 20 lines" if is_old else "20 lines"
    yield from ((kind, as_file(lines, encoding)) for lines in choices(messages, 20))
    if is_old:
        return
    yield from (("one line", as_file(lines, encoding)) for lines in choices(messages, 1))
    yield from (("one line of prose", as_file(lines, encoding)) for lines in choices(prose, 1))
    for lines in choices(names, 5):
        yield "table of 5 names", as_file(["name,count", *(f"{name},{dice.randrange(999)}" for name in lines)], encoding)
    if encoding in MULTI_BYTE:
        yield from (("one cut character", with_a_cut(lines, encoding, dice)) for lines in choices(messages, 20))


def english() -> Iterator[bytes]:
    dice = random.Random(0)
    for cell in CELLS:
        for count in (1, 1, 2, 3, 5, 30):
            rows = (f"{dice.choice(ITEMS)};{cell.replace('#', str(dice.randrange(200)))}" for _ in range(count))
            yield as_file(["what;how much", *rows], "cp1252")


def samples(packages: pathlib.Path) -> Iterator[tuple[str, str, bytes]]:
    """Texts, each with its kind and its label."""
    for locales, everyday, old in GROUPS:
        for locale in locales.split():
            for encoding in f"{everyday} {old}".split():
                texts = of_locale(packages, locale, encoding, is_old=encoding in old.split())
                yield from ((kind, f"{encoding}-{locale}", data) for kind, data in texts)
    yield from (("English with signs", "cp1252-en", data) for data in english())


def main(folder: pathlib.Path) -> None:
    packages = folder / ".packages"
    corpus.unpack(packages, [*MESSAGES, *NAMES, *SAYINGS.values()])
    for number, (kind, label, data) in enumerate(samples(packages)):
        (folder / kind / label).mkdir(parents=True, exist_ok=True)
        (folder / kind / label / str(number)).write_bytes(data)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(pathlib.Path(sys.argv[1]))
