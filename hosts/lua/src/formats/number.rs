//! Numbers, and how C's `printf` writes them.

use std::fmt;
use std::io::Write;

/// The precision of Lua's `%.14g`.
const LUA_DIGITS: usize = 14;

/// A Lua number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    /// An integer.
    Integer(i64),
    /// A float.
    Float(f64),
}

impl Number {
    /// The value as a float.
    pub(crate) fn to_float(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Float(float) => float,
        }
    }

    /// The value as an integer, if it is exactly one.
    pub(crate) fn to_integer(self) -> Option<i64> {
        const LIMIT: f64 = -(i64::MIN as f64);
        match self {
            Self::Integer(integer) => Some(integer),
            Self::Float(float) => {
                (float.fract() == 0.0 && (-LIMIT..LIMIT).contains(&float)).then_some(float as i64)
            }
        }
    }

    /// Appends the number as `io.write` writes it.
    #[inline]
    pub(crate) fn write(self, text: &mut Vec<u8>) {
        match self {
            Self::Integer(integer) => {
                text.extend_from_slice(itoa::Buffer::new().format(integer).as_bytes())
            }
            Self::Float(float) => write_general(float, LUA_DIGITS, text),
        }
    }
}

/// As `tostring` gives it, which marks a float that looks like an integer.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.write(&mut text);
        let is_bare = matches!(self, Self::Float(_))
            && text.iter().all(|&byte| byte == b'-' || byte.is_ascii_digit());
        write!(f, "{}{}", text.escape_ascii(), if is_bare { ".0" } else { "" })
    }
}

/// Appends the sign and, if the number has no digits, its name. Returns its magnitude otherwise.
fn write_sign(float: f64, text: &mut Vec<u8>) -> Option<f64> {
    text.extend(float.is_sign_negative().then_some(b'-'));
    if !float.is_finite() {
        text.extend_from_slice(if float.is_nan() { b"nan" } else { b"inf" });
    }
    Some(float.abs()).filter(|float| float.is_finite())
}

/// Appends `%.{decimals}f`.
pub(super) fn write_fixed(float: f64, decimals: usize, text: &mut Vec<u8>) {
    if let Some(magnitude) = write_sign(float, text) {
        let _ = write!(text, "{magnitude:.decimals$}");
    }
}

/// Appends `%.{precision}g`, for a precision from 1 to 15.
pub(super) fn write_general(float: f64, precision: usize, text: &mut Vec<u8>) {
    let Some(magnitude) = write_sign(float, text) else { return };
    if magnitude == 0.0 {
        return text.push(b'0');
    }
    let (significand, exponent) =
        round_quickly(magnitude, precision).unwrap_or_else(|| round_exactly(magnitude, precision));
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(significand).as_bytes();
    let used = digits.iter().rposition(|&digit| digit != b'0').map_or(1, |last| last + 1);
    let mut write_with_point = |whole: usize| {
        text.extend_from_slice(&digits[..whole]);
        if used > whole {
            text.push(b'.');
            text.extend_from_slice(&digits[whole..used]);
        }
    };
    if (0..precision as i32).contains(&exponent) {
        write_with_point(exponent as usize + 1);
    } else if (-4..0).contains(&exponent) {
        text.extend_from_slice(&b"0.000"[..(1 - exponent) as usize]);
        text.extend_from_slice(&digits[..used]);
    } else {
        write_with_point(1);
        let _ = write!(text, "e{exponent:+03}");
    }
}

/// The first `precision` digits of a positive number, and the power of ten of the first.
fn round_exactly(magnitude: f64, precision: usize) -> (u64, i32) {
    let scientific = format!("{magnitude:.*e}", precision - 1);
    let (digits, exponent) = scientific.split_once('e').expect("the e format has an e");
    let digits = digits.bytes().filter(u8::is_ascii_digit);
    (digits.fold(0, |sum, digit| 10 * sum + u64::from(digit - b'0')), exponent.parse().unwrap_or(0))
}

/// [`round_exactly`] for numbers of everyday size, where 128 bits hold the exact scaled value.
fn round_quickly(magnitude: f64, precision: usize) -> Option<(u64, i32)> {
    let bits = magnitude.to_bits();
    // The number is `mantissa` over two to the power of `shift`.
    let (mantissa, shift) =
        (u128::from(bits & ((1 << 52) - 1) | 1 << 52), 1075 - (bits >> 52) as i32);
    let limit = 10u64.pow(precision as u32);
    // 1233 / 4096 is log10(2). The estimate is right or one too low.
    let estimate = ((52 - shift) * 1233) >> 12;
    (estimate..=estimate + 1).find_map(|exponent| {
        let scale =
            u32::try_from(precision as i32 - 1 - exponent).ok().filter(|&scale| scale <= 22)?;
        let shift = u32::try_from(shift).ok().filter(|shift| (1..128).contains(shift))?;
        let scaled = mantissa * 10u128.pow(scale);
        let (whole, rest, half) = (scaled >> shift, scaled & ((1 << shift) - 1), 1 << (shift - 1));
        let rounded =
            u64::try_from(whole + u128::from(rest > half || rest == half && whole % 2 == 1))
                .ok()?;
        (limit / 10..limit).contains(&rounded).then_some((rounded, exponent))
    })
}
