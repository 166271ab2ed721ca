//! Tables for a byte shuffle that squeezes the unused bytes out of a register of 16.
//!
//! A kernel computes a result in every lane and then squeezes, so mixed scripts cost no branches.

/// Builds 256 shuffles. The one at `$index` lists the positions `$byte` for which `$is_kept` holds.
macro_rules! shuffles {
    (|$index:ident, $byte:ident| $is_kept:expr) => {{
        let mut table = [[0; 16]; 256];
        let mut $index = 0;
        while $index < 256 {
            let (mut $byte, mut kept) = (0, 0);
            while $byte < 16 {
                if $is_kept {
                    table[$index][kept] = $byte as u8;
                    kept += 1;
                }
                $byte += 1;
            }
            $index += 1;
        }
        table
    }};
}

type Shuffles = [[u8; 16]; 256];

const fn bit(index: usize, number: usize) -> usize {
    index >> number & 1
}

/// For four 32-bit lanes of UTF-8. Bit `n` of the index says that lane `n` has a second byte, and
/// bit `n + 4` that it has a third.
#[cfg(target_arch = "aarch64")]
pub(in crate::kernel) static KEEP_UP_TO_THREE: Shuffles =
    shuffles!(|index, byte| byte % 4 <= bit(index, byte / 4) + bit(index, byte / 4 + 4));

/// For four 32-bit lanes whose third byte is the last of a character. Bit `2 * n` of the index says
/// that lane `n` has a byte before that, and the next bit that it has two.
#[cfg(target_arch = "x86_64")]
pub(in crate::kernel) static KEEP_LAST_OF_THREE: Shuffles = shuffles!(|index, byte| {
    byte % 4 < 3 && 2 - byte % 4 <= bit(index, byte / 4 * 2) + bit(index, byte / 4 * 2 + 1)
});

/// For eight 16-bit lanes of UTF-8. Bit `n` of the index says that lane `n` has a second byte.
#[cfg(target_arch = "x86_64")]
pub(in crate::kernel) static KEEP_UP_TO_TWO: Shuffles =
    shuffles!(|index, byte| byte % 2 <= bit(index, byte / 2));

/// Keeps the 16-bit lanes whose bit is set in the index.
pub(in crate::kernel) static KEEP_UNITS: Shuffles =
    shuffles!(|index, byte| bit(index, byte / 2) == 1);

/// Of the first eight bytes, keeps those whose bit is set in the index.
#[cfg(target_arch = "x86_64")]
pub(in crate::kernel) static KEEP_BYTES: Shuffles = shuffles!(|index, byte| bit(index, byte) == 1);
