//! `str::floor_char_boundary` and `str::ceil_char_boundary`, which Rust has only from 1.91 on.

/// The last index up to `index` at which a character starts, or the end of `text`.
#[inline]
pub(crate) fn floor(text: &str, index: usize) -> usize {
    (0..=index.min(text.len())).rfind(|&index| text.is_char_boundary(index)).unwrap_or(0)
}

/// The first index from `index` on at which a character starts, or the end of `text`.
#[inline]
pub(crate) fn ceil(text: &str, index: usize) -> usize {
    (index..text.len()).find(|&index| text.is_char_boundary(index)).unwrap_or(text.len())
}
