//! Finds every line end in a block of UTF-8 at once, which is several times faster than one search
//! for each line.

/// The longest block; its offsets fit in a `u16`.
pub(crate) const MAX_BLOCK: usize = 16 * 1024;

/// How many entries past its result [`find`] may overwrite.
pub(crate) const SLACK: usize = 64;

/// Writes the offset of each line end to `ends`, and returns their count. A line end is an LF or,
/// with `universal`, also a CR; a CRLF is then one line end, at the CR.
///
/// `ends` must hold `block.len()` + [`SLACK`].
pub(crate) fn find(block: &[u8], universal: bool, ends: &mut [u16]) -> usize {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = super::x86::Avx512::detect() {
        return avx512.line_ends(block, universal, ends);
    } else if let Some(avx2) = super::x86::Avx2::detect() {
        return avx2.line_ends(block, universal, ends);
    }
    find_portable(block, universal, ends)
}

pub(crate) fn find_portable(block: &[u8], universal: bool, ends: &mut [u16]) -> usize {
    let cr = if universal { b'\r' } else { b'\n' };
    let found = memchr::memchr2_iter(b'\n', cr, block)
        .filter(|&end| !(universal && block[..=end].ends_with(b"\r\n")));
    ends.iter_mut().zip(found).map(|(slot, end)| *slot = end as u16).count()
}
