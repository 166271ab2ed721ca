//! The cost of a text: how many bits the model needs for its words, its signs and its shape. The
//! cheaper of two readings is the likelier, and a cheap one is good text in itself.

use super::language::{Costs, Language};
use super::model::Word;
use super::signs;
use super::symbol::{Case, Letter, Script, Symbol};

/// The extra cost of a word in another language than the text. It is less if the word has a
/// capital, as names do.
const FOREIGN_WORD: f32 = 7.0;
const FOREIGN_NAME: f32 = 4.0;
/// The cost of a letter that is used as a sign: `Ø` for a diameter, `Å` for ångströms or `ƒ` for
/// guilders.
const LETTER_AS_SIGN: f32 = 13.0;
/// The extra cost of an English word. It is low, since every language has them in markup and code.
const ENGLISH_WORD: f32 = 2.5;
/// A Greek or Cyrillic letter with no word around it is more often a sign that is misread.
const LONE_LETTER: f32 = 2.5;
/// The model sees only three letters, so it would take a long run of one for a cheap word.
const THIRD_IN_A_ROW: f32 = 6.0;

/// Real text costs 3 to 7 bits for each of its bytes, and a wrong reading more than the 8 of
/// chance.
const MOST_BITS_PER_BYTE: f32 = 7.5;
/// Extra bits that any text may cost, for its language and its last word. A short text would fail
/// without them.
const ALLOWANCE: f32 = 12.0;

const SPACE: Symbol = Symbol::Sign(' ');

/// The cost of `text` if it is in each language.
pub(super) fn of_text(text: impl IntoIterator<Item = Symbol>) -> Costs {
    let mut symbols = text.into_iter().peekable();
    let (mut words, mut shape, mut before) = (Costs::ZERO, 0.0, SPACE);
    while let Some(symbol) = symbols.next() {
        match symbol {
            Symbol::Letter(first) => {
                shape += joining(before, first);
                let mut word = Spelling::new(first);
                while symbols.next_if(|&next| word.takes(next)).is_some() {}
                before = Symbol::Letter(word.last);
                if word.is_sign() {
                    shape += LETTER_AS_SIGN;
                    continue;
                }
                if let Some(&digit @ Symbol::Sign('0'..='9')) = symbols.peek() {
                    shape += joining(digit, word.last);
                }
                shape += word.shape();
                words += &word.finish();
                continue;
            }
            Symbol::Mark(_) => shape += 18.0,
            Symbol::Sign(sign) => {
                let count = 1 + std::iter::from_fn(|| symbols.next_if_eq(&symbol)).count();
                shape += signs::cost(before, sign, count, symbols.peek().copied().unwrap_or(SPACE));
            }
        }
        before = symbol;
    }
    words.plus(&Costs::flat(shape))
}

/// The cost of `text` in whichever language suits it.
pub(super) fn of_str(text: &str) -> f32 {
    of_text(text.chars().map(Symbol::of)).in_any_language()
}

/// Whether `text`, which was read from `len` bytes, is like real text.
pub(in crate::detect) fn reads_well(text: &str, len: usize) -> bool {
    of_str(text) < ALLOWANCE + MOST_BITS_PER_BYTE * len as f32
}

/// How many bits likelier `text` is than `other`.
pub(in crate::detect) fn lead(text: &str, other: &str) -> f32 {
    of_str(other) - of_str(text)
}

/// The cost of a word that touches `neighbour` with `letter`.
fn joining(neighbour: Symbol, letter: Letter) -> f32 {
    let is_spaced = |letter: Letter| matches!(letter.script, Script::Latin | Script::OtherAlphabet);
    match neighbour {
        Symbol::Letter(other) if is_spaced(other) && is_spaced(letter) => 10.0,
        Symbol::Letter(_) => 4.0,
        Symbol::Sign('0'..='9') if is_spaced(letter) && letter.folded > 0x7F => 5.0,
        _ => 0.0,
    }
}

/// A word, with the pattern of its capitals and marks.
struct Spelling {
    word: Word,
    last: Letter,
    len: usize,
    capitals: usize,
    /// How many times the last letter has come again.
    repeats: usize,
    is_name: bool,
    is_ascii: bool,
    has_marks: bool,
    /// The cost so far of the word's capitals, marks and repeated letters.
    shape: f32,
}

impl Spelling {
    fn new(first: Letter) -> Self {
        let mut spelling = Self {
            word: Word::new(),
            last: Letter { case: Case::Neither, ..first },
            len: 0,
            capitals: 0,
            repeats: 0,
            is_name: first.case == Case::Upper && first.script == Script::Latin,
            is_ascii: true,
            has_marks: false,
            shape: 0.0,
        };
        spelling.push(first);
        spelling
    }

    /// Adds `symbol` if it goes on with the word.
    fn takes(&mut self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Letter(letter) if letter.script == self.last.script => self.push(letter),
            Symbol::Mark(script) if script == self.last.script => {
                let is_first = !std::mem::replace(&mut self.has_marks, true);
                self.shape += if is_first || script == Script::Latin { 12.0 } else { 4.0 };
            }
            _ => return false,
        }
        true
    }

    fn push(&mut self, letter: Letter) {
        // Identifiers in code change case in the middle, but they are ASCII. So such a change costs
        // more beside any other letter.
        let odd_change = if (letter.folded | self.last.folded) > 0x7F { 10.0 } else { 6.0 };
        self.shape += match (letter.case, self.capitals) {
            (Case::Upper, 0) if self.len == 0 => 1.5,
            (Case::Upper, 0) | (Case::Lower, 2..) => odd_change,
            (Case::Upper, 1) => 2.0,
            _ => 0.0,
        };
        match letter.case {
            Case::Upper => self.capitals += 1,
            Case::Lower => self.capitals = 0,
            Case::Neither => {}
        }
        self.repeats =
            if self.len > 0 && letter.folded == self.last.folded { self.repeats + 1 } else { 0 };
        self.shape += if self.repeats > 1 && letter.folded > 0x7F { THIRD_IN_A_ROW } else { 0.0 };
        self.word.push(letter.folded);
        self.is_ascii &= letter.folded <= 0x7F;
        (self.last, self.len) = (letter, self.len + 1);
    }

    fn is_sign(&self) -> bool {
        let letter = char::from_u32(self.last.folded.into());
        self.len == 1
            && matches!((letter, self.is_name), (Some('ø' | 'å'), true) | (Some('ƒ'), false))
    }

    fn shape(&self) -> f32 {
        let is_lone = self.len == 1 && self.last.script != Script::Latin;
        self.shape + if is_lone { LONE_LETTER } else { 0.0 }
    }

    /// The cost of the word in each language. It is capped at the cost of a foreign word, so that
    /// one such word cannot rule a language out.
    fn finish(&mut self) -> Costs {
        let costs = self.word.finish();
        let foreign =
            costs.in_any_language() + if self.is_name { FOREIGN_NAME } else { FOREIGN_WORD };
        let english = if self.is_ascii { costs[Language::English] + ENGLISH_WORD } else { foreign };
        costs.at_most(foreign.min(english))
    }
}
