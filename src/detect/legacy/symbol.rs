//! What the model sees in a character. The trainer has the same ranges and the same folding.

/// Letters of different scripts are never in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Script {
    Latin,
    /// Greek, Cyrillic, Hebrew, Arabic or Thai.
    OtherAlphabet,
    HalfWidthKana,
    /// Ideographs, kana and Hangul.
    EastAsian,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Case {
    Lower,
    Upper,
    Neither,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Letter {
    pub(super) folded: u16,
    pub(super) script: Script,
    pub(super) case: Case,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    Letter(Letter),
    /// A vowel point or a soft hyphen, which does not end a word of this script.
    Mark(Script),
    Sign(char),
}

impl Symbol {
    /// The Latin letter that a Cyrillic one cannot be told from.
    #[inline]
    pub(super) fn latin_look_alike(self) -> Option<Self> {
        let Self::Letter(letter) = self else { return None };
        let latin = match char::from_u32(letter.folded.into())? {
            'а' => b'a',
            'е' => b'e',
            'о' => b'o',
            'р' => b'p',
            'с' => b'c',
            'х' => b'x',
            _ => return None,
        };
        Some(Self::Letter(Letter { folded: latin.into(), script: Script::Latin, ..letter }))
    }

    #[inline]
    pub(super) fn of(character: char) -> Self {
        let letter = |folded: char, script, case| {
            Self::Letter(Letter { folded: folded as u16, script, case })
        };
        let cased = |script| {
            let lower = character.to_lowercase().next().unwrap_or(character);
            let folded = match lower {
                'ș' => 'ş',
                'ț' => 'ţ',
                'ς' => 'σ',
                other => other,
            };
            letter(folded, script, if lower == character { Case::Lower } else { Case::Upper })
        };
        let caseless = |script| letter(character, script, Case::Neither);
        match character {
            'a'..='z' => letter(character, Script::Latin, Case::Lower),
            'A'..='Z' => letter(character.to_ascii_lowercase(), Script::Latin, Case::Upper),
            ..='\u{AC}' | '×' | '÷' => Self::Sign(character),
            '\u{AD}' => Self::Mark(Script::Latin),
            // `ß` has no case here, since text in capitals keeps it. The range has the tone marks
            // of Vietnamese.
            'ß' | '\u{300}'..='\u{323}' => caseless(Script::Latin),
            'À'..='ɏ' | 'Ḁ'..='ỿ' => cased(Script::Latin),
            'Ά' | 'Έ'..='ώ' | 'Ѐ'..='ӿ' => cased(Script::OtherAlphabet),
            '\u{591}'..='\u{5BD}' | '\u{5BF}'..='\u{5C2}' | 'ـ' | '\u{64B}'..='\u{652}' => {
                Self::Mark(Script::OtherAlphabet)
            }
            // Persian's forms of yeh and kaf, for which its code page has the Arabic ones.
            '\u{6CC}' => letter('\u{64A}', Script::OtherAlphabet, Case::Neither),
            '\u{6A9}' => letter('\u{643}', Script::OtherAlphabet, Case::Neither),
            '\u{5D0}'..='\u{5EA}'
            | '\u{621}'..='\u{64A}'
            | '\u{66E}'..='\u{6D3}'
            | '\u{E01}'..='\u{E3A}'
            | '\u{E40}'..='\u{E4E}' => caseless(Script::OtherAlphabet),
            '々' | 'ぁ'..='ゖ' | 'ゝ' | 'ゞ' | 'ァ'..='ヺ' | 'ー'..='ヾ' => {
                caseless(Script::EastAsian)
            }
            '㐀'..='鿿' | '가'..='힣' | '\u{F900}'..='\u{FAFF}' => caseless(Script::EastAsian),
            'ｦ'..='ﾟ' => caseless(Script::HalfWidthKana),
            _ => Self::Sign(character),
        }
    }
}
