//! Which stretches of a new text are in the old one.
//!
//! Equal text can have different bytes, so it matters which old line a new one is taken to be.
//! Lines are aligned first, and then the words of the lines that differ.

use std::collections::HashMap;

use super::align::{Item, Kept, align, common_ends, fill_gaps};

/// The stretches that `old` and `new` share, in the order of the new text. Only LF counts as a line
/// end here, so the caller has to translate any other kind first.
pub(super) fn shared_stretches(old: &str, new: &str) -> Vec<Kept> {
    let (old, new) = (old.as_bytes(), new.as_bytes());
    fill_gaps(old, new, &common_ends(old, new, starts_line), |old, new| {
        let total = |kept: &[Kept]| kept.iter().map(|it| it.len).sum::<usize>();
        // A filter such as `sed` keeps each line in its place. If lines are alike, an alignment may
        // see an insertion and a deletion there, and give each line its neighbour's bytes. So with
        // equal counts, pairing the lines in order is tried too, and wins a tie.
        match (lines(old).count(), lines(new).count()) {
            (1, 1) => by_words(old, new),
            (before, after) if before != after => by_lines(old, new),
            _ => std::cmp::max_by_key(by_lines(old, new), line_for_line(old, new), |it| total(it)),
        }
    })
}

fn starts_line(text: &[u8], index: usize) -> bool {
    index == 0 || text[index - 1] == b'\n'
}

/// A word is a row of ASCII letters and digits, or else any one character.
fn starts_word(text: &[u8], index: usize) -> bool {
    match (text[..index].last(), text.get(index)) {
        (_, Some(0x80..0xC0)) => false,
        (Some(last), Some(next)) => !(last.is_ascii_alphanumeric() && next.is_ascii_alphanumeric()),
        _ => true,
    }
}

/// A line or a word, with the index at which it starts.
type Piece<'a> = (usize, &'a [u8]);

fn lines(text: &[u8]) -> impl Iterator<Item = Piece<'_>> {
    cut(text, memchr::memchr_iter(b'\n', text).map(|end| end + 1))
}

fn words(text: &[u8]) -> impl Iterator<Item = Piece<'_>> {
    cut(text, (1..text.len()).filter(|&index| starts_word(text, index)))
}

fn cut(text: &[u8], indexes: impl Iterator<Item = usize>) -> impl Iterator<Item = Piece<'_>> {
    let mut start = 0;
    indexes.chain([text.len()]).filter_map(move |end| {
        let start = std::mem::replace(&mut start, end);
        (start < end).then(|| (start, &text[start..end]))
    })
}

/// Compares the first line with the first, the second with the second, and so on.
fn line_for_line(old: &[u8], new: &[u8]) -> Vec<Kept> {
    let mut all = Vec::new();
    for ((old_start, old), (new_start, new)) in lines(old).zip(lines(new)) {
        for kept in by_words(old, new) {
            kept.after(old_start, new_start).add_to(&mut all);
        }
    }
    all
}

/// Matches equal lines, moved lines, and then the words of the lines that are left.
fn by_lines(old: &[u8], new: &[u8]) -> Vec<Kept> {
    let same_lines = by_pieces(lines(old), lines(new));
    let mut found = moved_lines(old, new, &same_lines);
    found.extend(fill_gaps(old, new, &same_lines, by_words));
    found.sort_by_key(|kept| kept.new);
    // The words of a moved line may also have been matched elsewhere, so overlaps are trimmed.
    let mut all: Vec<Kept> = Vec::new();
    for kept in found {
        let covered = all.last().map_or(0, |last| last.new_end().saturating_sub(kept.new));
        kept.skip(covered).add_to(&mut all);
    }
    all
}

/// The lines that have left one place and come to another, without their ends. Those in ASCII are
/// left out, since they have the same bytes if they are written anew.
fn moved_lines(old: &[u8], new: &[u8], same_lines: &[Kept]) -> Vec<Kept> {
    let mut gone = HashMap::<_, Vec<_>>::new();
    let is_same = |start: usize, side: fn(&Kept) -> usize| {
        let before = &same_lines[..same_lines.partition_point(|kept| side(kept) <= start)];
        before.last().is_some_and(|kept| start < side(kept) + kept.len)
    };
    let changed = |text, side| {
        let changed =
            lines(text).filter(move |&(start, line)| !is_same(start, side) && !line.is_ascii());
        changed.map(|(start, line)| (start, line.strip_suffix(b"\n").unwrap_or(line)))
    };
    changed(old, |kept| kept.old)
        .for_each(|(start, line)| gone.entry(line).or_default().push(start));
    gone.values_mut().for_each(|starts| starts.reverse());
    let find = |(new, line): Piece<'_>| {
        Some(Kept { old: gone.get_mut(line)?.pop()?, new, len: line.len() })
    };
    changed(new, |kept| kept.new).filter_map(find).collect()
}

fn by_words(old: &[u8], new: &[u8]) -> Vec<Kept> {
    let ends = common_ends(old, new, starts_word);
    let found = fill_gaps(old, new, &ends, |old, new| by_pieces(words(old), words(new)));
    // Suppose that the end of a line is edited, and lines are added or removed after it. All LFs
    // are equal, so the alignment may match the LF of any of those lines. The first LF on each side
    // is matched instead, so that the edited line keeps its own line end.
    let (mut all, mut last) = (Vec::new(), Kept::default());
    for kept in found {
        let first_end = |text: &[u8], from| Some(from + memchr::memchr(b'\n', &text[from..])?);
        let starts_with_end = old[kept.old] == b'\n';
        if starts_with_end
            && let Some(old) = first_end(old, last.old_end())
            && let Some(new) = first_end(new, last.new_end())
        {
            Kept { old, new, len: 1 }.add_to(&mut all);
        }
        kept.skip(starts_with_end.into()).add_to(&mut all);
        last = kept;
    }
    all
}

/// Aligns the lines or the words of two texts.
fn by_pieces<'a, P: Iterator<Item = Piece<'a>>>(old: P, new: P) -> Vec<Kept> {
    let (mut numbers, mut lens) = (HashMap::new(), Vec::new());
    let mut number = |(_, piece): Piece<'a>| {
        *numbers.entry(piece).or_insert_with(|| {
            lens.push(piece.len());
            (lens.len() - 1) as Item
        })
    };
    let [old, new] = [old, new].map(|pieces| Vec::from_iter(pieces.map(&mut number)));

    let len = |items: &[Item]| items.iter().map(|&item| lens[item as usize]).sum::<usize>();
    let (mut last, mut in_bytes) = (Kept::default(), Kept::default());
    let to_bytes = |kept: Kept| {
        in_bytes = Kept {
            old: in_bytes.old_end() + len(&old[last.old_end()..kept.old]),
            new: in_bytes.new_end() + len(&new[last.new_end()..kept.new]),
            len: len(&old[kept.old..kept.old_end()]),
        };
        last = kept;
        in_bytes
    };
    align(&old, &new).into_iter().map(to_bytes).collect()
}
