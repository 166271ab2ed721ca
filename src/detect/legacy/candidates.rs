//! The encodings that can be guessed, how common each is, and the languages that are written in it.

use std::ops::RangeInclusive;
use std::sync::{LazyLock, OnceLock};

use super::language::Language::{self, *};
use super::language::{Costs, RARITY};
use super::symbol::Symbol;
use crate::encoding::{Encoding, Errors, lossy};

const WESTERN: &[Language] = &[
    English, French, German, Spanish, Portuguese, Italian, Dutch, Swedish, Danish, Finnish,
    Icelandic, Catalan, Basque, Albanian, Irish, Gaelic, Breton, Estonian,
];
const BUT_ENGLISH: &[Language] = WESTERN.split_at(1).1;
const CENTRAL: &[Language] = &[Polish, Czech, Slovak, Hungarian, Croatian, Slovene, Romanian];
const BALTIC: &[Language] = &[Lithuanian, Latvian, Estonian];
const CYRILLIC: &[Language] = &[Russian, Ukrainian, Belarusian, Bulgarian, Serbian, Macedonian];
const HEBREW: &[Language] = &[Hebrew, VisualHebrew];
const JAPANESE: &[Language] = &[Japanese, HalfWidthJapanese];

/// Each code page, the cost in bits of a text being in it, and its usual languages. Of two pages
/// that give the same text the cheaper is chosen, so `latin1`, for example, needs no row.
#[rustfmt::skip]
const CODE_PAGES: &[(&str, f32, &[Language])] = &[
    ("windows-1252", 0.0, WESTERN), ("iso-8859-15", 3.0, WESTERN), ("macintosh", 6.0, WESTERN),
    ("cp850", 5.5, BUT_ENGLISH), ("cp437", 6.0, WESTERN), ("cp858", 9.0, BUT_ENGLISH),
    ("hp-roman8", 13.0, WESTERN), ("cp860", 8.0, &[Portuguese]), ("cp863", 11.0, &[French]),
    ("cp865", 7.0, &[Danish]), ("cp861", 7.0, &[Icelandic]), ("mac-iceland", 7.0, &[Icelandic]),
    ("iso-8859-14", 5.0, &[Welsh, Irish, Gaelic, Breton]),
    ("iso-8859-3", 6.0, &[Esperanto, Maltese, Turkish]),
    ("iso-8859-10", 10.0, &[Icelandic, Lithuanian, Latvian]),

    ("windows-1250", 1.5, CENTRAL), ("iso-8859-2", 2.5, CENTRAL), ("cp852", 5.0, CENTRAL),
    ("mac-latin2", 6.5, &[Polish, Czech, Slovak, Hungarian, Croatian, Slovene, Lithuanian, Latvian]),
    ("iso-8859-16", 10.0, &[Romanian]), ("mac-romanian", 8.0, &[Romanian]),
    ("mac-croatian", 8.0, &[Croatian, Slovene]),
    ("windows-1257", 1.5, BALTIC), ("iso-8859-13", 3.5, BALTIC), ("iso-8859-4", 5.0, BALTIC),
    ("cp775", 5.0, BALTIC),
    ("windows-1254", 0.0, &[Turkish]), ("cp857", 5.0, &[Turkish]), ("mac-turkish", 8.0, &[Turkish]),
    ("windows-1258", 0.5, &[Vietnamese]),

    ("windows-1253", 0.5, &[Greek]), ("iso-8859-7", 1.0, &[Greek]), ("cp737", 5.0, &[Greek]),
    ("cp869", 7.0, &[Greek]), ("mac-greek", 7.0, &[Greek]),
    ("windows-1251", 0.0, CYRILLIC), ("koi8-r", 2.0, &[Russian, Bulgarian]),
    ("koi8-u", 2.5, &[Russian, Ukrainian, Belarusian]), ("iso-8859-5", 5.0, CYRILLIC),
    ("ibm866", 3.0, &[Russian, Ukrainian, Belarusian, Bulgarian]), ("cp1125", 6.0, &[Ukrainian]),
    ("x-mac-cyrillic", 5.5, CYRILLIC), ("cp855", 6.0, CYRILLIC),
    ("kz1048", 0.5, &[Kazakh]), ("ptcp154", 2.0, &[Kazakh, Tajik]), ("koi8-t", 2.0, &[Tajik]),

    ("windows-1255", 0.0, HEBREW), ("iso-8859-8", 2.0, HEBREW), ("cp862", 5.0, HEBREW),
    ("windows-1256", 0.0, &[Arabic, Persian]), ("iso-8859-6", 4.0, &[Arabic]),
    ("cp720", 6.0, &[Arabic]),
    ("windows-874", 0.0, &[Thai]),
];

/// Like [`CODE_PAGES`], for the multi-byte encodings.
#[rustfmt::skip]
static EAST_ASIAN: [(&str, f32, &[Language], Repertoire); 6] = [
    ("shift_jis", 0.5, JAPANESE, Repertoire { leads: 0x81..=0x97, least_trail: 0x40, needs_superset: None }),
    ("euc-jp", 1.5, JAPANESE, Repertoire { leads: 0x8E..=0xCF, least_trail: 0xA1, needs_superset: None }),
    ("euc-kr", 0.0, &[Korean], Repertoire { leads: 0xA1..=0xC8, least_trail: 0xA1, needs_superset: None }),
    ("johab", 9.0, &[Korean], Repertoire { leads: 0x88..=0xD3, least_trail: 0x41, needs_superset: None }),
    ("gbk", 0.0, &[SimplifiedChinese, TraditionalChinese], Repertoire {
        leads: 0xA1..=0xD7,
        least_trail: 0xA1,
        needs_superset: Some(|pair| matches!(pair, [..=0x84 | 0x90..=0x98, b'0'..=b'9'])),
    }),
    ("big5", 0.0, &[TraditionalChinese], Repertoire {
        leads: 0xA1..=0xC6,
        least_trail: 0x40,
        needs_superset: Some(|pair| matches!(pair, [0x87..=0xA0 | 0xFA..=0xFE, 0x40..=0xFE])),
    }),
];

/// The repertoire of an encoding that is not listed. It counts none of its codes as rare.
static ANY_CODES: Repertoire = Repertoire { leads: 0..=0xFF, least_trail: 0, needs_superset: None };

/// Code pages that are tried only on a sample with one of these bytes. KOI8-T is KOI8-R with other
/// signs, and would take any Russian text that has a stray one, so it needs a common Tajik letter.
const REQUIRED_BYTES: &[(&str, &[u8])] = &[("koi8-t", b"\x80\x8C\x8D")];

/// The extra cost of a language that is not listed for its encoding, such as Finnish in a Baltic
/// code page.
const UNUSUAL_LANGUAGE: f32 = 12.0;
/// A code page that costs this much is rare.
const RARE_PAGE: f32 = 7.0;
/// The extra cost of an encoding that was named but is in neither table.
const UNLISTED: f32 = 4.0;
/// The extra cost of a character outside the common part of its national standard.
const RARE_CHARACTER: f32 = 3.0;
/// The cost of a Cyrillic letter that was typed in a Latin word for the one that it looks like.
const LOOK_ALIKE: f32 = 11.0;

pub(super) static ALL: LazyLock<Vec<Candidate>> = LazyLock::new(|| {
    let pages = CODE_PAGES.iter().map(|&(name, cost, languages)| {
        Candidate::new(name, cost, languages, Form::SingleByte(OnceLock::new()))
    });
    let east_asian = EAST_ASIAN.iter().map(|(name, cost, languages, repertoire)| {
        Candidate::new(name, *cost, languages, Form::MultiByte(repertoire))
    });
    pages.chain(east_asian).flatten().collect()
});

pub(super) struct Candidate {
    pub(super) encoding: Encoding,
    /// The cost of a text being in this encoding and each language.
    pub(super) prior: Costs,
    required_bytes: Option<&'static [u8]>,
    form: Form,
}

enum Form {
    /// What each byte stands for.
    SingleByte(OnceLock<Vec<Symbol>>),
    MultiByte(&'static Repertoire),
}

/// The first two bytes of a character that has more than one.
type Pair = [u8; 2];

/// Which codes of a multi-byte encoding are common, and which need its superset.
struct Repertoire {
    /// The common characters have one of these first bytes...
    leads: RangeInclusive<u8>,
    /// ...and at least this second one.
    least_trail: u8,
    /// Whether only the superset of the encoding can write a character.
    needs_superset: Option<fn(Pair) -> bool>,
}

impl Repertoire {
    fn is_common(&self, [lead, trail]: Pair) -> bool {
        self.leads.contains(&lead) && trail >= self.least_trail
    }
}

impl Candidate {
    fn new(name: &str, cost: f32, languages: &[Language], form: Form) -> Option<Self> {
        let mut prior = RARITY.plus(&Costs::flat(cost + UNUSUAL_LANGUAGE));
        for &language in languages {
            prior.0[language as usize] = cost + RARITY[language];
        }
        let required_bytes = REQUIRED_BYTES.iter().find(|row| row.0 == name).map(|row| row.1);
        Some(Self { encoding: name.parse().ok()?, prior, required_bytes, form })
    }

    /// A candidate for an encoding that a user or a text has named, or `None` if it is in [`ALL`]
    /// already.
    pub(super) fn unlisted(encoding: Encoding) -> Option<Self> {
        if ALL.iter().any(|usual| usual.encoding == encoding) {
            return None;
        }
        let (prior, form) = match ALL.iter().find(|usual| usual.encoding.superset() == encoding) {
            Some(&Self { prior, form: Form::MultiByte(repertoire), .. }) => {
                (prior, Form::MultiByte(repertoire))
            }
            _ if encoding.codec().is_single_byte() => (RARITY, Form::SingleByte(OnceLock::new())),
            _ => (RARITY, Form::MultiByte(&ANY_CODES)),
        };
        Some(Self {
            encoding,
            prior: prior.plus(&Costs::flat(UNLISTED)),
            required_bytes: None,
            form,
        })
    }

    /// Whether `sample` has one of this candidate's [`REQUIRED_BYTES`], if it has any.
    pub(super) fn may_have_written(&self, sample: &[u8]) -> bool {
        let is_in_sample = |&byte: &u8| memchr::memchr(byte, sample).is_some();
        self.required_bytes.is_none_or(|bytes| bytes.iter().any(is_in_sample))
    }

    /// What each byte stands for, if the encoding has one byte to a character.
    pub(super) fn symbols(&self) -> Option<&[Symbol]> {
        let Form::SingleByte(symbols) = &self.form else { return None };
        Some(symbols.get_or_init(|| {
            let bytes: Vec<u8> = (0..=u8::MAX).collect();
            lossy(self.encoding, &bytes).chars().map(Symbol::of).collect()
        }))
    }

    /// Appends what `bytes` stand for. Returns a cost that the characters alone do not show.
    pub(super) fn read(&self, bytes: &[u8], text: &mut Vec<Symbol>) -> f32 {
        if let Form::MultiByte(repertoire) = self.form {
            text.extend(lossy(self.encoding, bytes).chars().map(Symbol::of));
            let is_rare = |&pair: &Pair| !repertoire.is_common(pair);
            return RARE_CHARACTER * self.pairs(bytes).filter(is_rare).count() as f32;
        }
        let symbols = self.symbols().unwrap_or_default();
        let start = text.len();
        text.extend(bytes.iter().map(|&byte| symbols[usize::from(byte)]));
        let mut cost = 0.0;
        for (index, symbol) in text[start..].iter_mut().enumerate() {
            if is_in_ascii_word(bytes, index)
                && let Some(latin) = symbol.latin_look_alike()
            {
                (*symbol, cost) = (latin, cost + LOOK_ALIKE);
            }
        }
        cost
    }

    fn pairs(&self, bytes: &[u8]) -> impl Iterator<Item = Pair> {
        let (codec, mut bytes) = (self.encoding.codec(), bytes.iter().copied());
        std::iter::from_fn(move || Some([bytes.find(|&byte| codec.is_lead(byte))?, bytes.next()?]))
    }
}

/// Whether the byte at `index` is the only one outside ASCII, among letters.
#[inline]
fn is_in_ascii_word(bytes: &[u8], index: usize) -> bool {
    let side = |at: usize| bytes.get(at).copied().unwrap_or(b' ');
    let (before, after) = (side(index.wrapping_sub(1)), side(index + 1));
    (before | after | !bytes[index]).is_ascii()
        && (before.is_ascii_alphabetic() || after.is_ascii_alphabetic())
}

/// The encodings that can be guessed. There are fewer than 128, so a set of them fits in a `u128`.
pub(in crate::detect) fn candidates() -> impl Iterator<Item = Encoding> {
    ALL.iter().map(|one| one.encoding)
}

/// Whether it is a code page that hardly any file is in.
pub(in crate::detect) fn is_rare(encoding: Encoding) -> bool {
    CODE_PAGES.iter().any(|&(name, cost, _)| cost >= RARE_PAGE && name == encoding.name())
}

/// The candidates that a text with these characters outside ASCII would have been written in: the
/// code pages that have them all, or else the East Asian encodings in which most are common ones.
pub(in crate::detect) fn usual_for(characters: &str) -> Vec<Encoding> {
    let characters = characters.trim_matches(['\u{FEFF}', '\u{FFFD}']);
    let symbols: Vec<_> = characters.chars().map(Symbol::of).collect();
    let is_east_asian = |character: char| character >= '\u{2E80}';
    if !characters.contains(is_east_asian) {
        let has_all = |page: &[Symbol]| symbols.iter().all(|one| page[0x80..].contains(one));
        let pages =
            ALL.iter().filter(|one| !symbols.is_empty() && one.symbols().is_some_and(has_all));
        return pages.map(|one| one.encoding).collect();
    }
    let common_in = |one: &Candidate| {
        let Form::MultiByte(repertoire) = one.form else { return None };
        let bytes = one.encoding.encode(characters, Errors::Skip).ok()?;
        Some((one.pairs(&bytes).filter(|&pair| repertoire.is_common(pair)).count(), one.encoding))
    };
    let counts: Vec<_> = ALL.iter().filter_map(common_in).collect();
    let most = counts.iter().map(|&(count, _)| count).max().unwrap_or(0).max(1);
    counts.into_iter().filter(|&(count, _)| count == most).map(|(_, one)| one).collect()
}

/// The candidate that reads ordinary text as `encoding` does, or else `encoding` itself.
pub(in crate::detect) fn usual_name(encoding: Encoding) -> Encoding {
    let superset = encoding.superset();
    let is_kin = |one: &Encoding| *one == superset || one.superset() == superset;
    ALL.iter().map(|one| one.encoding).find(is_kin).unwrap_or(encoding)
}

/// `encoding`, or its superset if only that could write `sample` back.
pub(in crate::detect) fn able_to_write(encoding: Encoding, sample: &[u8]) -> Encoding {
    let needs_superset = |one: &Candidate| match one.form {
        Form::MultiByte(&Repertoire { needs_superset: Some(test), .. }) => {
            one.pairs(sample).any(test)
        }
        _ => false,
    };
    let is_too_narrow = ALL.iter().any(|one| one.encoding == encoding && needs_superset(one));
    if is_too_narrow { encoding.superset() } else { encoding }
}

#[test]
fn every_candidate_is_in_the_catalogue() {
    let lacking = usize::from(!cfg!(feature = "rare-cjk"));
    assert_eq!(ALL.len() + lacking, CODE_PAGES.len() + EAST_ASIAN.len());
    assert!(ALL.len() < 128);
}
