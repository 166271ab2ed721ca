//! The formats of Lua 2.1's `read` and `write`, such as `s`, `i5` and `f<8.2`.

use std::iter::repeat_n;

use super::number::{FloatStyle, Number, Ties, fixed, general};

/// The precision of a bare `%f` or `%g`.
const C_PRECISION: usize = 6;

/// A wider field, or more digits, is taken as a mistake instead of being written.
const MAX_WIDTH: usize = 1 << 20;
const MAX_PRECISION: usize = 1 << 12;

/// What a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FieldKind {
    /// `s`
    String,
    /// `f`
    Float,
    /// `i`
    Integer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Justification {
    Left,
    Centre,
    Right,
}

/// A parsed format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    /// The type of value in the field.
    pub(crate) kind: FieldKind,
    /// The width of the field, in characters.
    pub(crate) width: Option<usize>,
    justification: Justification,
    precision: Option<usize>,
}

impl Field {
    /// What `write` uses when it has no format.
    pub(crate) const PLAIN: Self = Self {
        kind: FieldKind::String,
        width: None,
        justification: Justification::Right,
        precision: None,
    };

    /// Parses a format of `read`: a letter and perhaps a width.
    pub(crate) fn for_reading(mut format: &[u8]) -> Option<Self> {
        let field =
            Self { kind: take_kind(&mut format)?, width: take_number(&mut format), ..Self::PLAIN };
        format.is_empty().then_some(field)
    }

    /// Parses a format of `write`: a letter, then perhaps a justification, a width and a precision.
    pub(crate) fn for_writing(mut format: &[u8]) -> Option<Self> {
        let kind = take_kind(&mut format)?;
        let (justification, mut format) = match format {
            [b'<', rest @ ..] => (Justification::Left, rest),
            [b'|', rest @ ..] => (Justification::Centre, rest),
            [b'>', rest @ ..] | rest => (Justification::Right, rest),
        };
        let width = take_number(&mut format).filter(|&width| width > 0);
        let precision = format.strip_prefix(b".").map(|digits| {
            format = digits;
            take_number(&mut format).unwrap_or(0)
        });
        let is_sound =
            format.is_empty() && width <= Some(MAX_WIDTH) && precision <= Some(MAX_PRECISION);
        is_sound.then_some(Self { kind, width, justification, precision })
    }

    /// The text of `number` in this field, before it is justified.
    pub(crate) fn number(self, number: Number) -> Vec<u8> {
        let mut text = match (self.kind, number) {
            (FieldKind::String, _) => {
                general(number.to_float(), C_PRECISION, Ties::ToEven).to_vec()
            }
            (FieldKind::Float, _) => {
                fixed(number.to_float(), self.precision.unwrap_or(C_PRECISION))
            }
            (FieldKind::Integer, Number::Integer(_)) => number.to_text(FloatStyle::Printf, false),
            // Adding zero turns -0 into 0.
            (FieldKind::Integer, Number::Float(float)) => fixed(float.trunc() + 0.0, 0),
        };
        if self.kind == FieldKind::Integer
            && let Some(first_digit) = text.iter().position(u8::is_ascii_digit)
        {
            let zeros = self.precision.unwrap_or(0).saturating_sub(text.len() - first_digit);
            text.splice(first_digit..first_digit, repeat_n(b'0', zeros));
        }
        text
    }

    /// Pads `text`, which has `len` characters. If it does not fit, the error is a row of
    /// asterisks.
    pub(crate) fn justify(self, text: &[u8], len: usize) -> Result<Vec<u8>, Vec<u8>> {
        let width = self.width.unwrap_or(len);
        let blanks = width.checked_sub(len).ok_or_else(|| vec![b'*'; width])?;
        let before = match self.justification {
            Justification::Left => 0,
            Justification::Centre => blanks / 2,
            Justification::Right => blanks,
        };
        Ok([&b" ".repeat(before), text, &b" ".repeat(blanks - before)].concat())
    }
}

fn take_kind(format: &mut &[u8]) -> Option<FieldKind> {
    match format.split_off_first()?.to_ascii_lowercase() {
        b's' => Some(FieldKind::String),
        b'f' => Some(FieldKind::Float),
        b'i' => Some(FieldKind::Integer),
        _ => None,
    }
}

fn take_number(format: &mut &[u8]) -> Option<usize> {
    let digits =
        format.split_off(..format.iter().take_while(|byte| byte.is_ascii_digit()).count())?;
    let digits = digits.iter().map(|digit| usize::from(digit - b'0'));
    digits.reduce(|number, digit| number.saturating_mul(10).saturating_add(digit))
}
