//! Chooses a legacy encoding, and says how far to trust the choice.
//!
//! `legacy` says which reading is best, and whether that is any good. Here that is weighed against
//! what the user hinted at and what the text declares.

use std::sync::Arc;

use super::bytes::{ByteSet, first};
use super::claim::{Claim, WESTERN};
use super::verdict::{Evidence, Fit, Guess, Hints, LegacyEvidence, Ranking};
use super::{binary, legacy};
use crate::encoding::{Encoding, lossy};

/// Another reading that is within this many bits of the best is an alternative.
const DOUBT: f32 = 8.0;
/// Replaces [`DOUBT`] for a common encoding, if the text is too short for the best reading to be
/// convincing.
const DOUBT_OF_LITTLE: f32 = 13.0;
/// A guess is clear if no other reading is within this many bits.
const CLEAR_LEAD: f32 = 11.0;
/// A plausible text needs this lead to beat a preferred encoding.
const LEAD_OVER_PREFERRED: f32 = 16.0;
/// If a word reads this many bits better in one encoding, neither a preference nor the neighbouring
/// files may silently choose another, which would garble it. The exception is a preferred
/// multi-byte encoding, which stands unless the best reading is convincing or leads by more than
/// [`LEAD_OVER_PREFERRED`].
pub(super) const LEAD_OF_A_WORD: f32 = 9.0;
/// Two code pages that differ on at least this many bytes have no alphabet in common.
const MOST_DISPUTED: u32 = 64;
pub(super) const MOST_ALTERNATIVES: usize = 4;
/// Only this many bytes of a sample are searched for a word.
const MOST_FOR_WORDS: usize = 4096;
/// A text still counts as valid, though damaged, with one bad character in this many non-ASCII
/// ones.
const CHARACTERS_PER_FAULT: usize = 20;

/// The encodings that a text which is not prose is most often in.
const COMMON: [&str; 8] =
    [WESTERN, "cp437", "windows-1251", "gbk", "shift_jis", "windows-1250", "big5", "euc-kr"];

/// The encoding of `sample`, if `hints` allow any.
pub(super) fn guess(hints: &Hints, claim: Option<Claim>, sample: &[u8]) -> Option<Guess> {
    let claim = claim.filter(|it| is_narrow_legacy(it.encoding()));
    let mut ranking = rank(hints, claim.map(Claim::encoding), sample)?;
    let may_be_data = binary::is_unbroken(sample, ranking.fit > Fit::Poor);
    if may_be_data {
        ranking.fit = Fit::Poor;
    }
    let chooser = Chooser { hints, ranking, sample, may_be_data };
    let hinted = chooser.by_claim_or_hints(claim);
    let is_hinted = hinted.is_some();
    let mut guess = hinted.unwrap_or_else(|| chooser.by_the_text());
    if !is_hinted {
        consider_jis_x_0213(&mut guess, hints, sample);
    }
    guess.fit = chooser.ranking.fit;
    let has_words = has_words(chooser.ranking.best(), sample);
    let is_little = !is_hinted && (guess.fit < Fit::Convincing || !has_words);
    guess.evidence = Evidence::Legacy(Arc::new(LegacyEvidence {
        sample: sample.into(),
        ranking: chooser.ranking,
        hints: hints.clone(),
        has_words,
        is_weak: !may_be_data && (is_little || !guess.alternatives.is_empty()),
    }));
    for encoding in guess.alternatives.iter_mut().chain([&mut guess.encoding]) {
        let wider = legacy::able_to_write(*encoding, sample);
        *encoding = if hints.allows(wider) { wider } else { *encoding };
    }
    Some(guess)
}

/// Switches a Japanese `guess` to JIS X 0213, or adds that as an alternative, if `sample` has codes
/// that suggest it.
///
/// JIS X 0213 has kanji in cells that Windows leaves empty, leaves to users, or reads but never
/// writes. All other cells read alike, so the language model cannot tell the two apart.
fn consider_jis_x_0213(guess: &mut Guess, hints: &Hints, sample: &[u8]) {
    let (name, doubtful_leads) = match guess.encoding.name() {
        "shift_jis" => ("shift_jis_2004", 0xED..=0xF9),
        "euc-jp" => ("euc-jis-2004", 0xF9..=0xFC),
        _ => return,
    };
    let Some(wider) = Encoding::named(name).filter(|&wider| hints.allows(wider)) else { return };
    let has_faults = |one| lossy(one, sample).contains(char::REPLACEMENT_CHARACTER);
    let has_doubtful_code = || {
        let (codec, mut bytes) = (wider.codec(), sample.iter());
        std::iter::from_fn(|| Some((*bytes.find(|&&it| codec.is_lead(it))?, bytes.next())))
            .any(|(lead, _)| doubtful_leads.contains(&lead))
    };
    let is_damaged = has_faults(guess.encoding);
    if !(is_damaged || has_doubtful_code()) || has_faults(wider) {
        return;
    }
    // A single code that Windows lacks may be a stray byte, so it takes two to change the guess.
    let text = lossy(guess.encoding, sample);
    let second = match text.matches(char::REPLACEMENT_CHARACTER).count() {
        2.. => std::mem::replace(&mut guess.encoding, wider),
        _ => wider,
    };
    guess.alternatives.insert(0, second);
    guess.alternatives.truncate(MOST_ALTERNATIVES);
    guess.is_clear = false;
}

/// The readings of `sample` that `hints` allow, if there are any.
fn rank(hints: &Hints, declared: Option<Encoding>, sample: &[u8]) -> Option<Ranking> {
    let named: Vec<_> = hints.named().filter(|&named| is_narrow_legacy(named)).collect();
    let ranking = legacy::rank(sample, &named, declared, hints.candidates.is_empty());
    (!ranking.costs.is_empty()).then_some(ranking)
}

/// The code page of a text that starts with `head`, if it is in EBCDIC.
pub(super) fn ebcdic(head: &[u8], hints: &Hints) -> Option<Guess> {
    let ranking = legacy::rank_ebcdic(head, hints)?;
    let preferred = ranking.costs.iter().map(|row| row.1).find(|page| hints.prefer.contains(page));
    let chooser = Chooser { hints, ranking, sample: head, may_be_data: false };
    Some(preferred.map_or_else(|| chooser.by_the_text(), Guess::sure))
}

pub(super) fn is_common(encoding: Encoding) -> bool {
    COMMON.contains(&encoding.name())
}

/// Whether `encoding` is a legacy one that has ASCII as ASCII and no escape sequences. Only those
/// can be ranked on a narrow sample.
pub(super) fn is_narrow_legacy(encoding: Encoding) -> bool {
    // cp864 has a percent sign of its own, which is too little to rule it out.
    encoding.extends_ascii()
        || encoding.is_legacy() && !encoding.codec().has_escapes() && encoding.has_ascii_letters()
}

/// Chooses among the ranked readings of one sample, given the user's hints.
struct Chooser<'a> {
    hints: &'a Hints,
    /// It has at least one reading, so [`Ranking::best`] cannot panic.
    ranking: Ranking,
    sample: &'a [u8],
    /// The sample looks like audio samples or pixels. Those are valid in most encodings, so a
    /// preferred encoding does not win just by being valid.
    may_be_data: bool,
}

impl Chooser<'_> {
    /// The choice that a declaration, a preference or a mention makes, if one does.
    fn by_claim_or_hints(&self, claim: Option<Claim>) -> Option<Guess> {
        match claim.filter(|claim| self.is_valid(claim.encoding())) {
            Some(claim @ Claim::Declared(_)) => Some(self.against_declared(claim)),
            mention => {
                let is_close = |it: &Claim| self.lead_over(it.encoding()) <= it.weight();
                let mention = mention.filter(|it| self.ranking.fit > Fit::Poor && is_close(it));
                let preferred = self.preferred().map(|one| self.against_preferred(one));
                preferred.or(mention.map(|it| Guess::sure(it.encoding())))
            }
        }
    }

    /// The preferred encoding that reads best, unless the text is plainly in another.
    fn preferred(&self) -> Option<Encoding> {
        let wanted = self.hints.prefer.iter().copied();
        let valid = wanted.filter(|&one| self.hints.allows(one) && self.is_valid(one));
        let chosen =
            valid.min_by(|&one, &other| self.lead_over(one).total_cmp(&self.lead_over(other)))?;
        (!self.may_be_data && !self.beats(chosen, LEAD_OVER_PREFERRED)).then_some(chosen)
    }

    /// The choice in a text that may well be in the `preferred` encoding.
    fn against_preferred(&self, preferred: Encoding) -> Guess {
        let best = self.ranking.best();
        if !(self.beats(preferred, LEAD_OF_A_WORD) && has_words(best, self.sample)) {
            return Guess::sure(preferred);
        }
        match self.ranking.fit {
            Fit::Convincing => self.by_the_text(),
            // A word or two of an East Asian script reads about as well in any East Asian encoding,
            // so the preference stands.
            _ if !preferred.codec().is_single_byte() => Guess::sure(preferred),
            _ => Guess { alternatives: vec![preferred], is_clear: false, ..Guess::sure(best) },
        }
    }

    /// The choice in a text whose bytes are valid in the encoding that it declares.
    fn against_declared(&self, claim: Claim) -> Guess {
        let declared = claim.encoding();
        if !self.beats(declared, claim.weight()) {
            return Guess::sure(declared);
        }
        let preferred = self.preferred();
        let mut guess = self.by_the_text();
        match (self.ranking.fit, preferred) {
            (Fit::Convincing, Some(preferred)) => return Guess::sure(preferred),
            (_, Some(preferred)) if self.reads_alike(preferred, declared) => {
                return Guess::sure(declared);
            }
            _ => {}
        }
        guess.alternatives.retain(|&other| !self.reads_alike(other, declared));
        guess.alternatives.truncate(MOST_ALTERNATIVES - 1);
        let second = match self.ranking.fit {
            Fit::Convincing => declared,
            _ => std::mem::replace(&mut guess.encoding, declared),
        };
        guess.alternatives.insert(0, second);
        Guess { is_clear: false, ..guess }
    }

    /// The best reading, with the others that the text does not rule out.
    fn by_the_text(&self) -> Guess {
        let best = self.ranking.best();
        let common = COMMON.iter().filter_map(|name| name.parse().ok());
        let common: Vec<_> = common.chain(self.hints.named()).collect();
        let is_common = || common.iter().any(|&other| self.reads_alike(other, best));
        let common_doubt = match self.ranking.fit {
            Fit::Convincing => DOUBT,
            Fit::Plausible if best.name() == WESTERN => DOUBT,
            Fit::Plausible if is_common() => DOUBT_OF_LITTLE,
            // The text is too weak as evidence, so every common encoding in which it is valid stays
            // an alternative.
            Fit::Plausible | Fit::Poor => f32::INFINITY,
        };
        let is_rare = !common.contains(&best);
        let is_doubt = |&other: &Encoding| {
            let lead = self.lead_over(other);
            let is_unrefuted = || lead <= common_doubt || is_rare && self.differs_in_noise(other);
            lead < DOUBT || common.contains(&other) && is_unrefuted() && self.is_valid(other)
        };
        let ranked = self.ranking.costs.iter().map(|&(_, encoding)| encoding);
        let dropped = common.iter().copied().filter(|&other| self.hints.allows(other));
        let mut readings: Vec<_> = ranked.clone().chain(dropped).filter(is_doubt).collect();
        if common_doubt == f32::INFINITY {
            // If the only non-ASCII byte reads badly in every encoding, it is most often a
            // windows-1252 sign that separates fields.
            let is_sign = self.ranking.fit == Fit::Poor && self.kinds() == 1;
            readings[1..].sort_by_key(|other| (other.name() != WESTERN, !common.contains(other)));
            readings.sort_by_key(|other| !(is_sign && other.name() == WESTERN));
        }
        let mut alternatives = self.different(readings);
        let encoding = alternatives.remove(0);
        let mut near = ranked.take_while(|&other| self.lead_over(other) < CLEAR_LEAD);
        let is_clear = alternatives.is_empty() && near.all(|other| self.reads_alike(other, best));
        Guess { alternatives, is_clear, ..Guess::sure(encoding) }
    }

    /// Whether `other` is a code page that differs from the best one only in words that are
    /// nonsense even in the best one. Such words are no reason to choose between the two.
    fn differs_in_noise(&self, other: Encoding) -> bool {
        let pages = [self.ranking.best(), other];
        if !pages.iter().all(|page| page.codec().is_single_byte()) {
            return false;
        }
        let bytes: Vec<u8> = (0x80..=u8::MAX).collect();
        let [own, others] = pages.map(|page| lossy(page, &bytes));
        let pairs = bytes.iter().zip(own.chars().zip(others.chars()));
        let disputed: ByteSet = pairs.filter(|(_, (a, b))| a != b).map(|(&byte, _)| byte).collect();
        let words = self.sample.split_inclusive(u8::is_ascii_whitespace);
        let words = words.filter(|word| word.iter().any(|&byte| disputed.contains(byte)));
        disputed.len() < MOST_DISPUTED && {
            let words: Vec<u8> = words.flatten().copied().collect();
            legacy::rank(&words, &pages[..1], None, false).fit == Fit::Poor
        }
    }

    /// How many different bytes outside ASCII the sample has.
    fn kinds(&self) -> u32 {
        self.sample.iter().copied().filter(|byte| !byte.is_ascii()).collect::<ByteSet>().len()
    }

    /// The first few of `encodings` that give different texts.
    fn different(&self, encodings: Vec<Encoding>) -> Vec<Encoding> {
        let mut found: Vec<Encoding> = Vec::new();
        for encoding in encodings {
            if !found.iter().any(|&other| self.reads_alike(other, encoding)) {
                found.push(encoding);
            }
            if found.len() > MOST_ALTERNATIVES {
                break;
            }
        }
        found
    }

    /// How many bits likelier the best reading is than that of `encoding`.
    fn lead_over(&self, encoding: Encoding) -> f32 {
        let costs = &self.ranking.costs;
        let row = costs.iter().find(|&&(_, other)| other == encoding);
        row.map_or(f32::INFINITY, |(cost, _)| cost - costs[0].0)
    }

    /// Whether the best reading is plausible, differs from the text that `encoding` gives, and is
    /// more than `lead` bits likelier than that text.
    fn beats(&self, encoding: Encoding, lead: f32) -> bool {
        self.ranking.fit > Fit::Poor
            && self.lead_over(encoding) > lead
            && !self.reads_alike(encoding, self.ranking.best())
    }

    fn reads_alike(&self, one: Encoding, other: Encoding) -> bool {
        one == other || lossy(one, self.sample) == lossy(other, self.sample)
    }

    fn is_valid(&self, encoding: Encoding) -> bool {
        is_valid(encoding, self.sample)
    }
}

/// Whether `encoding` reads a word that has a letter outside ASCII. A single such letter does not
/// count among capitals or beside just one other, since it is then as often a sign in a name.
fn has_words(encoding: Encoding, sample: &[u8]) -> bool {
    // These ranges have accents, numerals and ornaments that Unicode counts as letters.
    let is_letter = |it: char| {
        it.is_alphabetic() && !matches!(it, '\u{2B0}'..='\u{2FF}' | '\u{2100}'..='\u{2BFF}')
    };
    let is_telling = |word: &str| {
        let others = word.chars().filter(|letter| !letter.is_ascii()).count();
        others > 1
            || others == 1
                && word.chars().count() > 2
                && word.contains(|it: char| it.is_ascii_lowercase())
    };
    // The letter that ends a terminal's escape sequence, such as `m`, is dropped, or it would count
    // as the start of the next word.
    let text = lossy(encoding, first(sample, MOST_FOR_WORDS));
    let mut parts = text.split('\x1B').enumerate().map(|(index, part)| match index {
        0 => part,
        _ => part.split_once(|it: char| it.is_ascii_alphabetic()).map_or("", |(_, rest)| rest),
    });
    parts.any(|part| part.split(|it| !is_letter(it)).any(is_telling))
}

/// Whether `encoding` is a narrow legacy one that reads `sample` with little or no damage. A C1
/// control counts as damage, since it is most often a letter or a sign of another code page.
pub(super) fn is_valid(encoding: Encoding, sample: &[u8]) -> bool {
    let text = lossy(encoding, sample);
    // In UTF-8, the C1 controls start with 0xC2 and U+FFFD with 0xEF.
    let starts = memchr::memchr2_iter(0xC2, 0xEF, text.as_bytes());
    let is_fault = |character| matches!(character, '\u{80}'..='\u{9F}' | '\u{FFFD}');
    let faults = starts.filter(|&start| text[start..].starts_with(is_fault)).count();
    let others = || text.chars().filter(|character| !character.is_ascii()).count();
    is_narrow_legacy(encoding) && (faults == 0 || faults * CHARACTERS_PER_FAULT <= others())
}
