//! What two sequences share, in close to linear time.
//!
//! Myers' algorithm, from the crate `similar`, finds the most, but its time grows with the square
//! of the changes. So it only ever gets a small window. Long sequences are first cut into short
//! ones at the items that each has just once, which also steps over any large insertion or
//! deletion.

use std::collections::HashMap;
use std::convert::Infallible;

use similar::algorithms::{DiffHook, myers};

/// How many items of each sequence Myers' algorithm is given.
const WINDOW: usize = 128;

/// How many levels deep a sequence is cut at its unique items. Cutting again helps, since an item
/// that is repeated in the whole may be unique in a part.
const CUTS: u32 = 3;

/// The number that stands for a line or a word. Equal ones have the same number.
pub(super) type Item = u32;

/// A stretch that two sequences share: where it starts in each, and its length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Kept {
    pub(super) old: usize,
    pub(super) new: usize,
    pub(super) len: usize,
}

impl Kept {
    pub(super) fn old_end(self) -> usize {
        self.old + self.len
    }

    pub(super) fn new_end(self) -> usize {
        self.new + self.len
    }

    /// What is left after its first `count` items.
    pub(super) fn skip(self, count: usize) -> Self {
        Self { old: self.old + count, new: self.new + count, len: self.len.saturating_sub(count) }
    }

    /// This stretch, moved on by `old` items in the old sequence and by `new` in the new one.
    pub(super) fn after(self, old: usize, new: usize) -> Self {
        Self { old: self.old + old, new: self.new + new, ..self }
    }

    /// Appends this stretch to `all`, or lengthens the last one if this continues it.
    pub(super) fn add_to(self, all: &mut Vec<Self>) {
        match all.last_mut() {
            Some(last) if (last.old_end(), last.new_end()) == (self.old, self.new) => {
                last.len += self.len;
            }
            _ => all.extend((self.len > 0).then_some(self)),
        }
    }
}

/// The stretches that `old` and `new` share, in order.
pub(super) fn align(old: &[Item], new: &[Item]) -> Vec<Kept> {
    align_parts(old, new, CUTS)
}

fn align_parts(old: &[Item], new: &[Item], cuts: u32) -> Vec<Kept> {
    fill_gaps(old, new, &common_ends(old, new, |_, _| true), |old, new| {
        let is_short = old.len().max(new.len()) <= WINDOW;
        match if is_short || cuts == 0 { Vec::new() } else { anchors(old, new) } {
            anchors if anchors.is_empty() => in_windows(old, new),
            anchors => fill_gaps(old, new, &anchors, |old, new| align_parts(old, new, cuts - 1)),
        }
    })
}

/// The stretches of `coarse`, together with those that `finer` finds in each gap between them.
pub(super) fn fill_gaps<T>(
    old: &[T],
    new: &[T],
    coarse: &[Kept],
    mut finer: impl FnMut(&[T], &[T]) -> Vec<Kept>,
) -> Vec<Kept> {
    let (mut all, mut last) = (Vec::new(), Kept::default());
    for &next in coarse.iter().chain(&[Kept { old: old.len(), new: new.len(), len: 0 }]) {
        let (old, new) = (&old[last.old_end()..next.old], &new[last.new_end()..next.new]);
        if !old.is_empty() && !new.is_empty() {
            for found in finer(old, new) {
                found.after(last.old_end(), last.new_end()).add_to(&mut all);
            }
        }
        next.add_to(&mut all);
        last = next;
    }
    all
}

/// The common prefix and the common suffix of `old` and `new`, each shortened to a place that
/// `may_cut` allows.
pub(super) fn common_ends<T: PartialEq>(
    old: &[T],
    new: &[T],
    may_cut: impl Fn(&[T], usize) -> bool,
) -> [Kept; 2] {
    // Whole blocks are compared many times faster than their items.
    const BLOCK: usize = 256;
    let blocks = count_equal(old.chunks_exact(BLOCK), new.chunks_exact(BLOCK)) * BLOCK;
    let most = blocks + count_equal(old[blocks..].iter(), new[blocks..].iter());
    let head = (1..=most).rfind(|&len| may_cut(old, len) && may_cut(new, len)).unwrap_or(0);

    let (old_rest, new_rest) = (&old[head..], &new[head..]);
    let blocks = count_equal(old_rest.rchunks_exact(BLOCK), new_rest.rchunks_exact(BLOCK)) * BLOCK;
    let (old_rest, new_rest) = (&old[head..old.len() - blocks], &new[head..new.len() - blocks]);
    let most = blocks + count_equal(old_rest.iter().rev(), new_rest.iter().rev());
    let is_cut = |&len: &usize| may_cut(old, old.len() - len) && may_cut(new, new.len() - len);
    let len = (1..=most).rfind(is_cut).unwrap_or(0);
    [Kept { old: 0, new: 0, len: head }, Kept { old: old.len() - len, new: new.len() - len, len }]
}

fn count_equal<T: PartialEq>(
    one: impl Iterator<Item = T>,
    other: impl Iterator<Item = T>,
) -> usize {
    one.zip(other).take_while(|(one, other)| one == other).count()
}

/// The longest chain of items that are unique in both sequences and come in the same order in both,
/// as in patience diff.
fn anchors(old: &[Item], new: &[Item]) -> Vec<Kept> {
    let places = |items: &[Item]| {
        let mut places = HashMap::<Item, Option<usize>>::new();
        for (index, &item) in items.iter().enumerate() {
            places.entry(item).and_modify(|place| *place = None).or_insert(Some(index));
        }
        places
    };
    let (in_old, in_new) = (places(old), places(new));
    let pair = |(item, new): (&Item, &Option<usize>)| {
        Some(Kept { old: (*in_old.get(item)?)?, new: (*new)?, len: 1 })
    };
    let mut pairs: Vec<_> = in_new.iter().filter_map(pair).collect();
    pairs.sort_unstable_by_key(|pair| pair.new);

    // This finds a longest increasing subsequence. `ends[n]` is the pair that ends the best chain
    // of `n + 1` pairs, and `earlier[i]` is the pair before pair `i` in its chain.
    let (mut ends, mut earlier) = (Vec::<usize>::new(), Vec::new());
    for (index, pair) in pairs.iter().enumerate() {
        let len = ends.partition_point(|&end| pairs[end].old < pair.old);
        earlier.push(len.checked_sub(1).map(|before| ends[before]));
        ends.resize(ends.len().max(len + 1), index);
        ends[len] = index;
    }
    let chain = std::iter::successors(ends.last().copied(), |&index| earlier[index]);
    let mut chain: Vec<_> = chain.map(|index| pairs[index]).collect();
    chain.reverse();
    chain
}

/// Runs Myers' algorithm on one window after another.
fn in_windows(old: &[Item], new: &[Item]) -> Vec<Kept> {
    let (mut all, mut at) = (Vec::new(), Kept::default());
    while at.old < old.len() && at.new < new.len() {
        let (old_end, new_end) = (old.len().min(at.old + WINDOW), new.len().min(at.new + WINDOW));
        let mut found = Found(Vec::new());
        let Ok(()) =
            myers::diff_deadline_raw(&mut found, old, at.old..old_end, new, at.new..new_end, None);
        let (is_all_old, is_all_new) = (old_end == old.len(), new_end == new.len());
        if is_all_old && is_all_new {
            all.extend(found.0);
            break;
        }
        // The far half of a window was aligned without seeing what follows it, so the next window
        // aligns it again. The first stretch that starts there is still kept, so that the loop
        // advances even if the near half has none.
        let is_near = |it: &Kept| (it.old - at.old).max(it.new - at.new) < WINDOW / 2;
        found.0.truncate(found.0.partition_point(is_near) + 1);
        at = match found.0.last() {
            Some(last) => last.skip(last.len),
            None if is_all_old => Kept { new: new_end, ..at },
            None if is_all_new => Kept { old: old_end, ..at },
            None => at.skip(WINDOW),
        };
        all.extend(found.0);
    }
    all
}

/// Collects the equal stretches that Myers' algorithm reports.
struct Found(Vec<Kept>);

impl DiffHook for Found {
    type Error = Infallible;

    fn equal(&mut self, old: usize, new: usize, len: usize) -> Result<(), Infallible> {
        Kept { old, new, len }.add_to(&mut self.0);
        Ok(())
    }
}
