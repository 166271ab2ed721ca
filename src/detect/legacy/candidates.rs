//! The encodings that can be guessed, how common each is, and the languages that are written in it.

use std::ops::RangeInclusive;
use std::sync::{LazyLock, OnceLock};

use super::language::Language::{self, *};
use super::language::{Costs, RARITY};
use super::symbol::Symbol;
use crate::detect::decoding::lossy;
use crate::encoding::{Charset, Encoding};

const WESTERN: &[Language] = &[
    English, French, German, Spanish, Portuguese, Italian, Dutch, Swedish, Danish, Finnish,
    Icelandic, Catalan, Basque, Albanian, Irish, Gaelic, Breton, Estonian,
];
const CENTRAL: &[Language] = &[Polish, Czech, Slovak, Hungarian, Croatian, Slovene, Romanian];
const BALTIC: &[Language] = &[Lithuanian, Latvian, Estonian];
const CYRILLIC: &[Language] = &[Russian, Ukrainian, Belarusian, Bulgarian, Serbian, Macedonian];
const HEBREW: &[Language] = &[Hebrew, VisualHebrew];
const JAPANESE: &[Language] = &[Japanese, HalfWidthJapanese];

/// Each encoding with the cost of a text in these languages being in it. Of two that give the same
/// text the cheaper is chosen, so `latin1`, for example, has no need of a row.
#[rustfmt::skip]
const TABLE: &[(&str, f32, &[Language])] = &[
    ("windows-1252", 0.0, WESTERN), ("iso-8859-15", 3.0, WESTERN), ("macintosh", 6.0, WESTERN),
    ("cp850", 5.5, WESTERN), ("cp437", 6.0, WESTERN), ("cp858", 9.0, WESTERN),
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

    ("shift_jis", 0.5, JAPANESE), ("euc-jp", 1.5, JAPANESE), ("euc-kr", 0.0, &[Korean]),
    ("gbk", 0.0, &[SimplifiedChinese, TraditionalChinese]), ("big5", 0.0, &[TraditionalChinese]),
];

/// A language that is not listed for its encoding, such as Finnish in a Baltic code page.
const UNUSUAL_LANGUAGE: f32 = 12.0;
/// A character outside the part of its national standard that holds the common ones.
const RARE_CHARACTER: f32 = 3.0;

pub(super) static ALL: LazyLock<Vec<Candidate>> =
    LazyLock::new(|| TABLE.iter().filter_map(Candidate::new).collect());

pub(super) struct Candidate {
    pub(super) encoding: Encoding,
    /// The cost of a text being in this encoding and each language.
    pub(super) prior: Costs,
    form: Form,
}

enum Form {
    /// What each byte stands for.
    SingleByte(OnceLock<Vec<Symbol>>),
    MultiByte(Layout),
}

/// Where a multi-byte encoding has its common characters.
struct Layout {
    leads: RangeInclusive<u8>,
    least_trail: u8,
    has_single_kana: bool,
}

impl Candidate {
    fn new(&(name, cost, languages): &(&str, f32, &[Language])) -> Option<Self> {
        let encoding: Encoding = name.parse().ok()?;
        let mut prior = RARITY.plus(&Costs::flat(cost + UNUSUAL_LANGUAGE));
        for &language in languages {
            prior.0[language as usize] = cost + RARITY[language];
        }
        let layout = |leads, least_trail| {
            Form::MultiByte(Layout { leads, least_trail, has_single_kana: name == "shift_jis" })
        };
        let form = match (encoding.charset(), name) {
            (Charset::SingleByte(_), _) => Form::SingleByte(OnceLock::new()),
            (_, "shift_jis") => layout(0x81..=0x97, 0x40),
            (_, "euc-jp") => layout(0x8E..=0xCF, 0xA1),
            (_, "euc-kr") => layout(0xA1..=0xC8, 0xA1),
            (_, "gbk") => layout(0xA1..=0xD7, 0xA1),
            _ => layout(0xA1..=0xC6, 0x40),
        };
        Some(Self { encoding, prior, form })
    }

    /// KOI8-T is KOI8-R with other signs, and would take any Russian text that has a stray one. So
    /// it needs one of the commonest letters that it adds for Tajik.
    pub(super) fn may_have_written(&self, sample: &[u8]) -> bool {
        self.encoding.name() != "koi8-t" || memchr::memchr3(0x80, 0x8C, 0x8D, sample).is_some()
    }

    /// What each byte stands for, if the encoding has one byte to a character.
    pub(super) fn symbols(&self) -> Option<&[Symbol]> {
        let Form::SingleByte(symbols) = &self.form else { return None };
        Some(symbols.get_or_init(|| {
            let bytes: Vec<u8> = (0..=u8::MAX).collect();
            lossy(self.encoding, &bytes).chars().map(Symbol::of).collect()
        }))
    }

    /// The encoding, or the wider one that reads the same, if only that could write `sample` back.
    pub(super) fn encoding_of(&self, sample: &[u8]) -> Encoding {
        let Form::MultiByte(layout) = &self.form else { return self.encoding };
        let has = |wanted: fn([u8; 2]) -> bool| layout.pairs(sample).any(wanted);
        let wider = match self.encoding.name() {
            "gbk" if has(|pair| matches!(pair, [..=0x84 | 0x90..=0x98, b'0'..=b'9'])) => "gb18030",
            "big5" if has(|pair| matches!(pair, [0x87..=0xA0 | 0xFA..=0xFE, 0x40..=0xFE])) => {
                "big5-hkscs"
            }
            _ => return self.encoding,
        };
        wider.parse().unwrap_or(self.encoding)
    }

    /// Appends what `bytes` stand for. Returns a cost that the characters alone do not show.
    pub(super) fn read(&self, bytes: &[u8], text: &mut Vec<Symbol>) -> f32 {
        if let Form::MultiByte(layout) = &self.form {
            text.extend(lossy(self.encoding, bytes).chars().map(Symbol::of));
            return RARE_CHARACTER
                * layout.pairs(bytes).filter(|&pair| layout.is_rare(pair)).count() as f32;
        }
        let symbols = self.symbols().unwrap_or_default();
        text.extend(bytes.iter().map(|&byte| symbols[usize::from(byte)]));
        0.0
    }
}

impl Layout {
    /// The first two bytes of each character that has more than one.
    fn pairs(&self, bytes: &[u8]) -> impl Iterator<Item = [u8; 2]> {
        let mut bytes = bytes.iter().copied();
        let is_single =
            |byte: u8| byte < 0x81 || self.has_single_kana && (0xA1..=0xDF).contains(&byte);
        std::iter::from_fn(move || Some([bytes.find(|&byte| !is_single(byte))?, bytes.next()?]))
    }

    fn is_rare(&self, [lead, trail]: [u8; 2]) -> bool {
        !self.leads.contains(&lead) || trail < self.least_trail
    }
}

#[test]
fn every_candidate_is_in_the_catalogue() {
    assert_eq!(ALL.len(), TABLE.len());
}
