//! Weighs a guess against the other files of its tree.
//!
//! Each file casts votes in its folder and in every folder above. A vote is the set of encodings
//! that the file may be in. When two readings of another file are compared, the vote counts for the
//! one that it fits better, and for neither if it fits both alike. Adding a file only increments
//! counts, so the order of the files cannot matter.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use super::bytes::ByteSet;
use super::detector::Detection;
use super::guess::{LEAD_OF_A_WORD, MOST_ALTERNATIVES, is_common, is_valid};
use super::legacy;
use super::verdict::{Evidence, Fit, LegacyEvidence};
use crate::encoding::{Encoding, lossy};

/// The most entries in `Neighbours::counts`, which then takes about 10 MB.
const MOST_COUNTS: usize = 150_000;

// The constants below are in bits or are factors on bits. They were tuned on real trees.

/// Neighbours favour an encoding if they give it these odds, which takes three clear files.
const FAVOUR: f32 = 2.5;
/// The odds from the neighbours are capped at this, however many of them agree.
const MOST_ODDS: f32 = 10.0;
/// The language model is too sure of itself on short texts, so the neighbours' odds are multiplied
/// by this.
const WEIGHT_OF_NEIGHBOURS: f32 = 2.0;
/// The language model is less reliable still if the text has no words or reads as noise, so its
/// lead is then multiplied by this.
const WEIGHT_OF_SIGNS: f32 = 0.4;
/// The most that a text can count against a reading, and the most if it is only noise and signs.
const MOST_LEAD: f32 = 100.0;
const MOST_LEAD_OF_NOISE: f32 = 16.0;
/// A guess stays out of doubt if it has this margin over what its neighbours favour.
const SAFE_MARGIN: f32 = 10.0;
/// A reading settles a doubt if it has this margin over every other contender.
const WINNING_MARGIN: f32 = 3.0;

/// The files of a tree, as evidence for each other's encodings.
///
/// A text with only a sign or two outside ASCII says little of its encoding, but it is usually in
/// that of the files around it. [`add`](Self::add) every file first, and then ask about each. The
/// nearest folders count most, and the order of the files makes no difference.
///
/// A file in UTF-8 counts too, for all the encodings that have its characters. So the files that
/// have been converted still raise the same doubts, though they cannot settle as many.
///
/// ```
/// # if !cfg!(feature = "detect") { return; }
/// use std::path::Path;
/// use uncil_io::{Neighbours, detect};
///
/// let russian = detect(b"// \xCF\xF0\xEE\xE2\xE5\xF0\xFF\xE5\xEC \xE7\xE0\xEA\xE0\xE7");
/// let (path, short) = (Path::new("shop/short.c"), detect(b"c = '\xFB';"));
/// assert!(!short.alternatives().is_empty());
///
/// let mut neighbours = Neighbours::new();
/// neighbours.add(path, &short);
/// for name in ["a.c", "b.c", "c.c", "d.c", "e.c", "f.c"] {
///     neighbours.add(&Path::new("shop").join(name), &russian);
/// }
/// let settled = neighbours.settle(path, &short);
/// assert_eq!(settled.encoding().unwrap().name(), "windows-1251");
/// assert!(settled.alternatives().is_empty());
/// ```
///
/// It holds about 10 MB at most. If a tree has too many folders for that, the files of the deepest
/// ones count as part of the folder above.
#[derive(Clone, Debug, Default)]
pub struct Neighbours {
    counts: BTreeMap<(Folder, EncodingSet), u32>,
}

/// A folder, known by the hash of its path. Folders sort by depth, so the deepest ones are dropped
/// first when there are too many counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Folder {
    depth: usize,
    hash: u64,
}

/// The folders that `path` is in, from the outermost one.
fn folders_of(path: &Path) -> impl Iterator<Item = Folder> {
    let mut hasher = DefaultHasher::new();
    path.components().enumerate().map(move |(depth, name)| {
        let folder = Folder { depth, hash: hasher.finish() };
        name.hash(&mut hasher);
        folder
    })
}

impl Neighbours {
    /// A tree with no files yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Counts the file at `path`, which was `found` to be in some encoding. The path is only a
    /// name, so spell each folder in one way.
    pub fn add(&mut self, path: &Path, found: &Detection) {
        let votes = votes_of(found);
        for folder in folders_of(path) {
            for &(set, weight) in &votes {
                let count = self.counts.entry((folder, set)).or_default();
                *count = count.saturating_add(weight);
                // Dropping the greatest key leaves the same entries, in whatever order the files
                // were added.
                if self.counts.len() > MOST_COUNTS {
                    self.counts.pop_last();
                }
            }
        }
    }

    /// What was `found` for a file that has been added, with the doubts that its neighbours raise.
    ///
    /// If they are in another encoding, and the text says too little against that one, it becomes
    /// an [alternative](Detection::alternatives). No doubt is settled.
    pub fn review(&self, path: &Path, found: &Detection) -> Detection {
        self.reassessment(path, found)
            .map_or_else(|| found.clone(), |reassessment| reassessment.reviewed())
    }

    /// As [`review`](Self::review), but if the text and the neighbours together favour one encoding
    /// clearly, that is the answer, with no alternatives.
    pub fn settle(&self, path: &Path, found: &Detection) -> Detection {
        self.reassessment(path, found)
            .map_or_else(|| found.clone(), |reassessment| reassessment.settled())
    }

    /// Gathers the votes around `path`, or returns `None` if `found` is too firm for neighbours to
    /// change.
    fn reassessment<'a>(&self, path: &Path, found: &'a Detection) -> Option<Reassessment<'a>> {
        let evidence = found.weak_evidence()?;
        let in_folder = |folder| {
            let counts = self.counts.range((folder, EncodingSet::MIN)..=(folder, EncodingSet::MAX));
            counts.map(|(&(_, set), &count)| (set, count)).collect()
        };
        let mut votes_by_folder: Vec<_> =
            folders_of(path).map(in_folder).chain([votes_of(found)]).collect();
        votes_by_folder.reverse();
        Some(Reassessment { found, evidence, readings: readings_of(evidence), votes_by_folder })
    }
}

/// One file's guess, with the texts that the file could be and the votes of the files around it.
struct Reassessment<'a> {
    found: &'a Detection,
    evidence: &'a LegacyEvidence,
    readings: Vec<Reading>,
    /// The votes of the file itself, then of its folder, then of each folder further out. Each
    /// entry includes the votes of the entries before it.
    votes_by_folder: Vec<Vec<Vote>>,
}

impl Reassessment<'_> {
    /// The detection, with the alternatives that the neighbours raise put first.
    fn reviewed(&self) -> Detection {
        let raised = self.raised().into_iter().map(|reading| self.name_of(reading));
        let alternatives = raised.chain(self.found.alternatives().iter().copied());
        self.found.with_alternatives(alternatives.take(MOST_ALTERNATIVES).collect())
    }

    /// The detection with its doubt settled if one reading wins, and otherwise as reviewed.
    fn settled(&self) -> Detection {
        // Neighbours have nothing to say of a doubt between a legacy encoding and UTF-8.
        let listed: Option<Vec<_>> = self.found.choices().map(|it| self.reading_in(it)).collect();
        let contenders = listed.map_or(Vec::new(), |listed| [listed, self.raised()].concat());
        match contenders.iter().find(|one| self.wins(one, &contenders)) {
            Some(winner) => self.found.settled_as(self.name_of(winner)),
            None => self.reviewed(),
        }
    }

    /// The readings that are not listed yet, which the neighbours favour and the text allows.
    fn raised(&self) -> Vec<&Reading> {
        let guess = self.found.encoding().and_then(|it| self.reading_in(it));
        let is_clear_text = self.evidence.ranking.fit == Fit::Convincing && self.evidence.has_words;
        let Some(guess) = guess.filter(|_| !is_clear_text) else { return Vec::new() };
        let is_listed = |one: &Reading| self.found.choices().any(|it| one.encodings.contains(&it));
        let is_raised = |one: &&Reading| {
            !is_listed(one) && self.is_favoured(one, guess) && self.margin(guess, one) < SAFE_MARGIN
        };
        let mut raised: Vec<_> = self.readings.iter().filter(is_raised).collect();
        raised.sort_by(|one, other| self.margin(guess, one).total_cmp(&self.margin(guess, other)));
        raised
    }

    /// Whether `one` beats all other `contenders` clearly enough to be the only answer.
    fn wins(&self, one: &Reading, contenders: &[&Reading]) -> bool {
        let others = || contenders.iter().filter(|other| **other != one);
        let is_noise = self.evidence.ranking.fit == Fit::Poor;
        let reads_words = self.evidence.has_words && !is_noise;
        let garbles_words = reads_words && one.lead > LEAD_OF_A_WORD
            || breaks_a_word(&lossy(one.encodings[0], &self.evidence.sample));
        // If the text reads as noise, its lead cannot overrule the neighbours, however great that
        // lead is.
        let objects = |other: &Reading| {
            self.is_favoured(other, one) && (is_noise || self.margin(one, other) < WINNING_MARGIN)
        };
        // A text without words is weak evidence. The votes of legacy files alone must then rule out
        // every other contender, and every common encoding that the text is valid in.
        let is_competitor = |other: &&Reading| {
            *other != one
                && (contenders.contains(other) || other.encodings.iter().any(|&it| is_common(it)))
                && is_valid(other.encodings[0], &self.evidence.sample)
        };
        let is_unlike_the_tree = |other: &Reading| self.odds_without(IN_UTF8, one, other) > 1.0;
        !garbles_words
            && others().any(|other| self.odds(one, other) >= FAVOUR)
            && (reads_words || self.readings.iter().filter(is_competitor).all(is_unlike_the_tree))
            && others().all(|other| self.margin(one, other) >= WINNING_MARGIN)
            && !self.readings.iter().any(objects)
    }

    fn reading_in(&self, encoding: Encoding) -> Option<&Reading> {
        self.readings.iter().find(|reading| reading.encodings.contains(&encoding))
    }

    /// The encoding to report for `reading`: one that the detection already lists, if possible.
    fn name_of(&self, reading: &Reading) -> Encoding {
        let listed = self.found.choices().find(|it| reading.encodings.contains(it));
        listed.unwrap_or_else(|| legacy::able_to_write(reading.encodings[0], &self.evidence.sample))
    }

    /// Whether the neighbours favour `one` against `over`, and the text is valid in `one`.
    fn is_favoured(&self, one: &Reading, over: &Reading) -> bool {
        self.odds(one, over) >= FAVOUR && is_valid(one.encodings[0], &self.evidence.sample)
    }

    /// How many bits likelier `one` is than `other`, by the text and the neighbours together.
    fn margin(&self, one: &Reading, other: &Reading) -> f32 {
        let (weight, most) = match (self.evidence.ranking.fit, self.evidence.has_words) {
            (Fit::Poor, false) => (WEIGHT_OF_SIGNS, MOST_LEAD_OF_NOISE),
            (Fit::Poor, true) | (_, false) => (WEIGHT_OF_SIGNS, MOST_LEAD),
            (_, true) => (1.0, MOST_LEAD),
        };
        let by_text = other.lead.min(most) - one.lead.min(most);
        weight * by_text + WEIGHT_OF_NEIGHBOURS * self.odds(one, other)
    }

    /// The odds, in bits, that a file in this place is in `one` and not in `other`.
    fn odds(&self, one: &Reading, other: &Reading) -> f32 {
        self.odds_without(0, one, other)
    }

    /// Like [`Self::odds`], but leaves out each vote that has any of the bits in `ignored`.
    fn odds_without(&self, ignored: EncodingSet, one: &Reading, other: &Reading) -> f32 {
        let sides = |votes: &Vec<Vote>| {
            let mut sides = [0, 0];
            for &(set, count) in votes.iter().filter(|(set, _)| set & ignored == 0) {
                match one.support_in(set).cmp(&other.support_in(set)) {
                    Ordering::Greater => sides[0] += u64::from(count),
                    Ordering::Less => sides[1] += u64::from(count),
                    Ordering::Equal => {}
                }
            }
            sides
        };
        // A folder's votes include those of the folder inside it. Subtracting those counts each
        // file once, and leaves out the file itself.
        let mut counted = [0; 2];
        let added = |all: [u64; 2]| {
            [0, 1].map(|side| {
                let new = all[side].saturating_sub(counted[side]);
                counted[side] += new;
                new as f32 / WHOLE_FILE as f32
            })
        };
        let folders: Vec<_> = self.votes_by_folder.iter().map(sides).map(added).skip(1).collect();
        // Going inwards, all the outer folders together count as one more file of the next folder.
        // That makes the nearest files count most.
        let shares = folders.iter().rev().fold([0.5; 2], |outside, files| {
            [0, 1].map(|side| (files[side] + outside[side]) / (files[0] + files[1] + 1.0))
        });
        (shares[0] / shares[1]).log2().clamp(-MOST_ODDS, MOST_ODDS)
    }
}

/// Whether `text` has an unusual sign inside a word, as `Bj›rn` has. Such a sign is really a letter
/// of another code page, so this reading is wrong whatever the neighbours say.
fn breaks_a_word(text: &str) -> bool {
    let is_odd =
        |it: char| !it.is_ascii() && !it.is_alphabetic() && !"’´–—…·\u{A0}\u{AD}".contains(it);
    let is_inside = |(at, sign): (usize, &str)| {
        let is_letter = |it: char| it.is_ascii_lowercase();
        text[..at].ends_with(is_letter) && text[at + sign.len()..].starts_with(is_letter)
    };
    text.match_indices(is_odd).any(is_inside)
}

/// A bit for each encoding that can be guessed, in the order of [`legacy::candidates`].
type EncodingSet = u128;

/// Marks the vote of a file in UTF-8, which cannot tell apart the code pages of one alphabet.
const IN_UTF8: EncodingSet = 1 << 127;

/// The encodings that a file may be in, and how much that counts.
type Vote = (EncodingSet, u32);

/// The weight of a file's vote if its encoding is clear.
const WHOLE_FILE: u32 = 6;

/// A file in doubt casts a small vote for each of these pairs of a lead and a weight. The vote is
/// for the encodings within that lead of its best one, so the file counts most against the
/// encodings that read it worst.
const SMALL_VOTES: [(f32, u32); 3] = [(1.5, 1), (4.0, 2), (7.0, 2)];

/// One of the different texts that a sample can be.
#[derive(PartialEq)]
struct Reading {
    /// The encodings that give this text, the likeliest first.
    encodings: Vec<Encoding>,
    /// The same encodings, as a set.
    set: EncodingSet,
    /// The part of `set` that is not rare.
    usual: EncodingSet,
    /// How many bits likelier the best reading is.
    lead: f32,
}

impl Reading {
    /// How well a vote for `set` fits this reading; greater is better. A rare encoding counts for
    /// less, since one often fits both sides, as ISO 8859-16 has the letters of French and Polish.
    fn support_in(&self, set: EncodingSet) -> (bool, bool) {
        (set & self.usual != 0, set & self.set != 0)
    }
}

/// The votes of a file. ASCII, UTF-16 and binary data have none, and nor has a legacy text that
/// reads no better than noise.
fn votes_of(found: &Detection) -> Vec<Vote> {
    let mut votes = match (&found.evidence, found.encoding()) {
        (Evidence::Utf8(bytes), _) if !bytes.is_empty() => {
            let usual = legacy::usual_for(&String::from_utf8_lossy(bytes));
            vec![(usual.into_iter().fold(IN_UTF8, |set, one| set | bit(one)), WHOLE_FILE)]
        }
        (Evidence::Legacy(evidence), Some(guess)) if evidence.ranking.fit > Fit::Poor => {
            let readings = readings_of(evidence);
            let within = |lead: f32| {
                let is_near = |one: &&Reading| one.lead <= lead || one.encodings.contains(&guess);
                readings.iter().filter(is_near).fold(0, |set, one| set | one.set)
            };
            match found.alternatives() {
                [] => vec![(within(f32::NEG_INFINITY), WHOLE_FILE)],
                _ => SMALL_VOTES.map(|(lead, weight)| (within(lead), weight)).into(),
            }
        }
        _ => Vec::new(),
    };
    votes.retain(|&(set, _)| set & !IN_UTF8 != 0);
    votes
}

/// Each different text that the sample has in the encodings that its hints allow, the best first.
fn readings_of(evidence: &LegacyEvidence) -> Vec<Reading> {
    let LegacyEvidence { sample, ranking, hints, .. } = evidence;
    let seen: ByteSet = sample.iter().copied().collect();
    let seen: Vec<u8> = (0x80..=u8::MAX).filter(|&byte| seen.contains(byte)).collect();
    let ranked = ranking.costs.iter().map(|&(cost, one)| (cost - ranking.costs[0].0, one));
    let others = legacy::candidates().chain(hints.named());
    let others = others.flat_map(|one| [one, legacy::able_to_write(one, sample)]);
    let others = others.filter(|&one| hints.allows(one)).map(|one| (f32::INFINITY, one));
    let (mut texts, mut readings) = (Vec::new(), Vec::<Reading>::new());
    for (lead, encoding) in ranked.chain(others) {
        if readings.iter().any(|known| known.encodings.contains(&encoding)) {
            continue;
        }
        // Two code pages give the same reading if they agree on each byte that occurs. Two
        // multi-byte encodings do if they have the same superset.
        let text = match encoding.codec().is_single_byte() {
            true => lossy(encoding, &seen),
            false => encoding.superset().name().into(),
        };
        let index = texts.iter().position(|known| *known == text).unwrap_or(texts.len());
        if index == texts.len() {
            texts.push(text);
            readings.push(Reading { encodings: Vec::new(), set: 0, usual: 0, lead });
        }
        readings[index].encodings.push(encoding);
        readings[index].set |= bit(encoding);
        if !legacy::is_rare(encoding) {
            readings[index].usual |= bit(encoding);
        }
    }
    readings
}

/// The set that holds only `encoding`. It is empty for an encoding that cannot be guessed.
fn bit(encoding: Encoding) -> EncodingSet {
    legacy::candidates().position(|one| one == encoding).map_or(0, |index| 1 << index)
}

#[cfg(all(test, feature = "detect"))]
mod tests {
    use super::*;

    #[test]
    fn the_counts_that_fit_do_not_depend_on_the_order_of_the_files() {
        let found = [crate::detect("é".as_bytes()), crate::detect("я".as_bytes())];
        let count = |numbers: &mut dyn Iterator<Item = usize>| {
            let mut all = Neighbours::new();
            for number in numbers {
                let path = format!("{}/a/b/c/d/e/f/g/h/file", number / 3);
                all.add(Path::new(&path), &found[number % 2]);
            }
            all.counts
        };
        let forwards = count(&mut (0..30_000));
        assert_eq!(forwards.len(), MOST_COUNTS);
        assert!(forwards == count(&mut (0..30_000).rev()));
    }
}
