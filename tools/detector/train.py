#!/usr/bin/env python3
"""train.py FOLDER: rebuilds src/detect/legacy/model.bin from Debian's packages, which it keeps in FOLDER.

Each language gets the probability of a letter after the two before it. A run of letters that tells
little is dropped, and its last letter is then judged by a shorter run. The result is rearranged so
that the cost of a word is a plain sum over its runs; src/detect/legacy/model.rs describes the file.
"""
import collections
import itertools
import math
import pathlib
import struct
import sys

import corpus

MODEL = pathlib.Path(__file__).resolve().parents[2] / "src/detect/legacy/model.bin"
# These are shared with src/detect/legacy/model.rs.
BUCKET_BITS = 12
LANES = 52
UNITS_PER_BIT = 4
UNKNOWN_LETTER, UNKNOWN_IDEOGRAPH = 21, 17

# Taken from each count, and left for what was not seen.
DISCOUNT = 0.9
# The share that is always left, since users' texts are of other kinds than the corpus.
RESERVE = 0.06
# A run is kept if it saves this many bits for each letter of text. This sets the size.
LEAST_GAIN = 0.000165
# Runs of ASCII letters only tell the language, and the others tell the encoding.
ACCENT_WORTH = 7
# A wrong reading of these scripts is so unlike them that few runs are enough.
OTHER_SCRIPT_WORTH = 1

# A run that this many languages have gets a weight for every language, which is faster to add.
MANY_LANGUAGES = 16

Table = dict[str, float]


def unknown_cost(letter: str) -> int:
    return UNKNOWN_IDEOGRAPH if "\u3400" <= letter <= "\ufaff" else UNKNOWN_LETTER


def count_runs(words: Table, length: int) -> Table:
    """A space stands for the start and the end of a word."""
    counts: Table = collections.defaultdict(float)
    for word, weight in words.items():
        padded = f" {word} " if length > 1 else f"{word} "
        for start in range(len(padded) - length + 1):
            counts[padded[start:start + length]] += weight
    return counts


def worth(run: str) -> float:
    if run.isascii():
        return 1
    return ACCENT_WORTH if max(run) < "\u0370" else OTHER_SCRIPT_WORTH


class Language:
    def __init__(self, words: Table) -> None:
        letters = count_runs(words, 1)
        self.total = sum(letters.values())
        # The probability of the last letter of a run, after the others.
        self.chance = {
            letter: count / self.total for letter, count in letters.items()
            if count > 1.5 and count / self.total > 2 ** (1 - unknown_cost(letter))
        }
        # What scales the probability of a letter after a run, if the longer run was dropped.
        self.fallback: Table = {}
        for length in (2, 3):
            self.add_runs(count_runs(words, length))

    def probability(self, run: str) -> float:
        if run in self.chance:
            return self.chance[run]
        return self.estimate(run)

    def estimate(self, run: str) -> float:
        """The probability that `run` would have if it were dropped."""
        if len(run) == 1:
            return 2 ** -unknown_cost(run)
        return self.fallback.get(run[:-1], 1) * self.probability(run[1:])

    def add_runs(self, counts: Table) -> None:
        following: dict[str, Table] = collections.defaultdict(dict)
        for run, count in counts.items():
            if run[:-1] in self.chance:
                following[run[:-1]][run] = count
        for start, runs in following.items():
            total = sum(runs.values())
            own = {run: (1 - RESERVE) * max(count - DISCOUNT, 0) / total for run, count in runs.items()}
            spare = 1 - sum(own.values())
            kept: Table = {}
            for run, count in runs.items():
                shorter = self.probability(run[1:])
                chance = own[run] + spare * shorter
                gain = count * math.log2(chance / shorter) - (count - total * shorter) / math.log(2)
                if own[run] and gain * worth(run) > LEAST_GAIN * self.total:
                    kept[run] = chance
            if kept:
                self.fallback[start] = (1 - sum(kept.values())) / (1 - sum(self.probability(run[1:]) for run in kept))
                self.chance.update(kept)

    def weights(self) -> dict[str, int]:
        """What each run adds to the cost of a word, as a signed byte."""
        def weight(run: str) -> int:
            bits = -math.log2(self.chance[run] / self.estimate(run) * self.fallback.get(run, 1))
            return max(-128, min(127, round(bits * UNITS_PER_BIT)))
        return {run: weight(run) for run in self.chance if weight(run)}


def place(run: str) -> tuple[int, int]:
    """The bucket of a run, and the tag that tells it from the others there."""
    key = int.from_bytes(run.encode("utf-16-be"), "big")
    mixed = key * 0x9E3779B97F4A7C15 % 2 ** 64
    mixed = (mixed ^ mixed >> 32) * 0x9E3779B97F4A7C15 % 2 ** 64
    return mixed >> 64 - BUCKET_BITS, mixed >> 32 & 0xFFFF


def pack_weights(weights: dict[int, int]) -> bytes:
    if len(weights) >= MANY_LANGUAGES:
        return struct.pack(f"{LANES}b", *(weights.get(number, 0) for number in range(LANES)))
    return b"".join(struct.pack("Bb", number, weight) for number, weight in weights.items())


def pack(languages: list[dict[str, int]]) -> bytes:
    buckets: list[dict[int, dict[int, int]]] = [{} for _ in range(2 ** BUCKET_BITS)]
    for number, weights in enumerate(languages):
        for run, weight in sorted(weights.items()):
            bucket, tag = place(run)
            buckets[bucket].setdefault(tag, {})[number] = weight
            # A run of three is looked for only after its first two letters were found.
            if len(run) == 3:
                bucket, tag = place(run[:2])
                buckets[bucket].setdefault(tag, {})
    index, body = bytearray(), bytearray()
    for runs in buckets:
        index += struct.pack("<I", (4 * len(buckets) + len(body)) * 256 + len(runs))
        packed = [pack_weights(weights) for weights in runs.values()]
        ends = itertools.accumulate(len(weights) // 2 for weights in packed)
        tags = struct.pack(f"<{len(runs)}H", *runs)
        body += tags[0::2] + tags[1::2] + bytes(ends) + b"".join(packed)
    # The reader takes 16 bytes at a time, even from the last bucket.
    return bytes(index + body) + bytes(16)


def main(folder: pathlib.Path) -> None:
    corpus.unpack(folder, corpus.PACKAGES)
    languages = []
    for name in corpus.LOCALES:
        language = Language(corpus.words(folder, name))
        languages.append(language.weights())
        print(f"{name}: {language.total:.0f} letters, {len(languages[-1])} runs")
    print(MODEL.write_bytes(pack(languages)), "bytes")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(pathlib.Path(sys.argv[1]))
