//! Numbers, and how C's `printf` writes them.

use std::io::Write;

use arrayvec::ArrayVec;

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

    /// Calls `take` with the number's text as `io.write` writes it. This allocates nothing for an
    /// integer.
    #[inline]
    pub(crate) fn with_text<T>(self, style: FloatStyle, take: impl FnOnce(&[u8]) -> T) -> T {
        match self {
            Self::Integer(integer) => take(itoa::Buffer::new().format(integer).as_bytes()),
            Self::Float(float) => match style.whole(float) {
                Some(integer) => take(itoa::Buffer::new().format(integer).as_bytes()),
                None => take(&style.text_of(float)),
            },
        }
    }

    /// The number as `tostring` gives it. With `marks_floats`, a float that would look like an
    /// integer ends in `.0`.
    pub(crate) fn to_text(self, style: FloatStyle, marks_floats: bool) -> Vec<u8> {
        let mut text = self.with_text(style, <[u8]>::to_vec);
        if marks_floats && matches!(self, Self::Float(_)) && looks_like_integer(&text) {
            text.extend(b".0");
        }
        text
    }
}

/// How `io.write` writes a float.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FloatStyle {
    /// `%.14g`.
    Printf,
    /// The same, but a tie rounds away from zero, and NaN has no sign.
    LuaJit,
    /// `%.15g`, or `%.17g` if that would read back as another number. A whole number ends in `.0`.
    RoundTrip,
}

fn looks_like_integer(text: &[u8]) -> bool {
    text.iter().all(|&byte| byte == b'-' || byte.is_ascii_digit())
}

impl FloatStyle {
    /// The integer whose text is the same as that of `float`, if there is one. An integer is
    /// quicker to format, and before Lua 5.3 every counter is such a float.
    #[inline]
    fn whole(self, float: f64) -> Option<i64> {
        let integer = float as i64;
        let is_exact = (integer as f64).to_bits() == float.to_bits();
        (is_exact && float.abs() < 1e14 && self != Self::RoundTrip).then_some(integer)
    }

    fn text_of(self, float: f64) -> Digits {
        match self {
            Self::Printf => general(float, 14, Ties::ToEven),
            Self::LuaJit => general(if float.is_nan() { float.abs() } else { float }, 14, Ties::Up),
            Self::RoundTrip => {
                let mut text = general(float, 15, Ties::ToEven);
                if str::from_utf8(&text).ok().and_then(|text| text.parse().ok()) != Some(float) {
                    text = general(float, 17, Ties::ToEven);
                }
                if looks_like_integer(&text) {
                    text.extend(*b".0");
                }
                text
            }
        }
    }
}

/// Which way a number that is halfway between two results is rounded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ties {
    ToEven,
    Up,
}

type Digits = ArrayVec<u8, 32>;

/// What C writes for an infinity or a NaN. Other numbers give `None`.
fn name_of(float: f64) -> Option<&'static [u8]> {
    let name: &[u8] = if float.is_nan() { b"-nan" } else { b"-inf" };
    // The C libraries of other systems give NaN no sign.
    let has_sign = float.is_sign_negative() && (cfg!(target_os = "linux") || !float.is_nan());
    (!float.is_finite()).then(|| &name[usize::from(!has_sign)..])
}

/// `%.{decimals}f`.
pub(super) fn fixed(float: f64, decimals: usize) -> Vec<u8> {
    name_of(float).map_or_else(|| format!("{float:.decimals$}").into_bytes(), <[u8]>::to_vec)
}

/// `%.{precision}g`, for a precision from 1 to 17.
pub(super) fn general(float: f64, precision: usize, ties: Ties) -> Digits {
    let mut text = ArrayVec::new();
    let mut put = |bytes: &[u8]| text.try_extend_from_slice(bytes).expect("32 bytes are enough");
    if let Some(name) = name_of(float) {
        put(name);
        return text;
    }
    let (significand, exponent) = match float.abs() {
        0.0 => (0, 0),
        magnitude => round_quickly(magnitude, precision, ties)
            .unwrap_or_else(|| round_exactly(magnitude, precision, ties)),
    };
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(significand).as_bytes();
    let used = digits.iter().rposition(|&digit| digit != b'0').map_or(1, |last| last + 1);
    let is_scientific = !(-4..precision as i32).contains(&exponent);
    if float.is_sign_negative() {
        put(b"-");
    }
    if exponent < 0 && !is_scientific {
        put(&b"0.000"[..(1 - exponent) as usize]);
        put(&digits[..used]);
    } else {
        let whole = if is_scientific { 1 } else { exponent as usize + 1 };
        put(&digits[..whole]);
        if used > whole {
            put(b".");
            put(&digits[whole..used]);
        }
    }
    if is_scientific {
        let _ = write!(text, "e{exponent:+03}");
    }
    text
}

/// The first `precision` digits of a positive number, and the power of ten of the first.
fn round_exactly(magnitude: f64, precision: usize, ties: Ties) -> (u64, i32) {
    // Rust rounds a tie to even. To round it up instead, format the next larger float, which is
    // just past this tie and far from any other.
    let is_tie = || {
        let digits = format!("{magnitude:.*e}", precision + 40);
        digits[precision + 1..]
            .strip_prefix('5')
            .is_some_and(|rest| rest.trim_start_matches('0').starts_with('e'))
    };
    let magnitude = if ties == Ties::Up && is_tie() { magnitude.next_up() } else { magnitude };
    let scientific = format!("{magnitude:.*e}", precision - 1);
    let (digits, exponent) = scientific.split_once('e').expect("the e format has an e");
    let digits = digits.bytes().filter(u8::is_ascii_digit);
    (digits.fold(0, |sum, digit| 10 * sum + u64::from(digit - b'0')), exponent.parse().unwrap_or(0))
}

/// [`round_exactly`] for numbers of everyday size, where 128 bits hold the exact scaled value.
fn round_quickly(magnitude: f64, precision: usize, ties: Ties) -> Option<(u64, i32)> {
    let bits = magnitude.to_bits();
    // The number is `mantissa` over two to the power of `shift`.
    let (mantissa, shift) =
        (u128::from(bits & ((1 << 52) - 1) | 1 << 52), 1075 - (bits >> 52) as i32);
    let shift = u32::try_from(shift).ok().filter(|shift| (1..128).contains(shift))?;
    let scaled_for = |exponent: i32| {
        let scale =
            u32::try_from(precision as i32 - 1 - exponent).ok().filter(|&scale| scale <= 22)?;
        Some(mantissa * 10u128.pow(scale))
    };
    let limit = 10u128.pow(precision as u32);
    // 1233 / 4096 is log10(2). Over this range, the estimate is right or one too low.
    let mut exponent = ((52 - shift as i32) * 1233) >> 12;
    exponent += i32::from(scaled_for(exponent)? >> shift >= limit);
    let scaled = scaled_for(exponent)?;
    let (whole, rest, half) = (scaled >> shift, scaled & ((1 << shift) - 1), 1 << (shift - 1));
    let rounded =
        whole + u128::from(rest > half || rest == half && (ties == Ties::Up || whole % 2 == 1));
    (rounded < limit).then_some((rounded as u64, exponent))
}
