//! The kernels as callers see them. Each call goes to the version for the current [`Level`].
//!
//! A kernel that fills a slice may overwrite up to [`SLACK`] entries after its result, and needs
//! the room for that. One that appends to a vector needs as much spare capacity to avoid growing
//! it.
#![allow(unsafe_code)]

#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
use super::aarch64;
use super::level::Level;
use super::portable;
use super::tables::{ByteDecoding, ByteEncoding, ByteRange, CodeTable, Endian, Leads};
#[cfg(target_arch = "x86_64")]
use super::x86_64::{avx2, avx512};

/// The spare entries that an output needs after the result. It is enough for one block of 64
/// characters of four bytes, and for a four-byte store of the last of them.
pub(crate) const SLACK: usize = 256 + 4;

/// The longest block for [`find_line_ends`]; its offsets fit in a `u16`.
pub(crate) const MAX_LINE_BLOCK: usize = 16 * 1024;

macro_rules! kernels {
    ($($(#[$doc:meta])* fn $name:ident($($argument:ident: $type:ty),* $(,)?) -> $result:ty;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub(crate) fn $name($($argument: $type),*) -> $result {
            match Level::current() {
                Level::Portable => portable::$name($($argument),*),
                // SAFETY: a version is safe code that needs only the instructions of its level, and
                // the current level is one that the processor has.
                #[cfg(target_arch = "x86_64")]
                #[allow(unused_unsafe, reason = "the version may be the portable one")]
                Level::Avx2 => unsafe { avx2::$name($($argument),*) },
                // SAFETY: as above.
                #[cfg(target_arch = "x86_64")]
                #[allow(unused_unsafe, reason = "the version may be the portable one")]
                Level::Avx512 => unsafe { avx512::$name($($argument),*) },
                // SAFETY: as above.
                #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
                #[allow(unused_unsafe, reason = "the version may be the portable one")]
                Level::Neon => unsafe { aarch64::$name($($argument),*) },
            }
        }
    )*};
}

kernels! {
    /// Writes the offset of each line end in `block` to `ends`, and returns their count. A line end
    /// is an LF or, with `universal`, also a CR; a CRLF is then one line end, at the CR.
    fn find_line_ends(block: &[u8], universal: bool, ends: &mut [u16]) -> usize;

    /// How many of `bytes` are in `range`.
    fn count_bytes(bytes: &[u8], range: ByteRange) -> usize;

    /// The index of the byte in `range` that has `skipped` such bytes before it.
    fn find_byte(bytes: &[u8], range: ByteRange, skipped: usize) -> Option<usize>;

    /// The length of `text` in UTF-16 units.
    fn count_utf16(text: &str) -> usize;

    /// Converts up to the first unpaired surrogate. Returns units read and bytes written.
    fn utf16_to_utf8(endian: Endian, units: &[[u8; 2]], output: &mut [u8]) -> (usize, usize);

    /// Converts all of `text`, and returns the count of units.
    /// `units` must hold `text.len()` and the slack.
    fn utf8_to_utf16(text: &str, units: &mut [u16]) -> usize;

    /// Appends the UTF-16 of the ASCII at the start of `text`, and returns how many bytes it read.
    /// It works in whole blocks, so it may leave up to 63 bytes of that ASCII.
    fn ascii_to_utf16(endian: Endian, text: &[u8], output: &mut Vec<u8>) -> usize;

    /// Appends the UTF-32 of `units` and returns true. If one of them is a surrogate, it appends
    /// nothing and returns false.
    fn utf16_to_utf32(endian: Endian, units: &[u16], output: &mut Vec<u8>) -> bool;

    /// Writes a little-endian unit for each of `scalars`, and returns whether all were characters
    /// below U+10000. If not, the caller must ignore the units.
    fn utf32_to_utf16(endian: Endian, scalars: &[[u8; 4]], units: &mut [[u8; 2]]) -> bool;

    /// Converts up to the first byte that has no character. Returns bytes read and written.
    fn single_bytes_to_utf8(table: &ByteDecoding, input: &[u8], output: &mut [u8]) -> (usize, usize);

    /// Appends a byte for each character up to the first that has none. Returns the length of that
    /// text.
    fn utf8_to_single_bytes(table: &ByteEncoding, text: &str, output: &mut Vec<u8>) -> usize;

    /// Converts characters of one or two bytes, up to the first that is cut short or that `table`
    /// lacks. Returns bytes read and written.
    fn double_bytes_to_utf8(table: &CodeTable, leads: Leads, input: &[u8], output: &mut [u8]) -> (usize, usize);

    /// Appends the bytes of each character, up to the first that `table` lacks. It lacks every
    /// character above U+FFFF. Returns the length of the text that was encoded.
    fn utf8_to_double_bytes(table: &CodeTable, text: &str, output: &mut Vec<u8>) -> usize;
}
