//! Which standard modules a script may require.

use std::ops::{BitAnd, BitOr, Not};

/// Uncil's `mmask`: one bit for each standard module, with Uncil's values.
///
/// Only [`IO`](Self::IO) matters to this crate. The rest let an interpreter keep one mask.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mask(u64);

macro_rules! modules {
    ($($bit:literal $name:ident $module:literal,)+) => {$(
        #[doc = concat!("The module `", $module, "`.")]
        pub const $name: Self = Self(1 << $bit);
    )+};
}

impl Mask {
    /// No module.
    pub const NONE: Self = Self(0);
    /// What an embedder gets unless it asks for more: nothing that reaches outside the interpreter.
    pub const DEFAULT: Self = Self(
        Self::MATH.0
            | Self::CONVERT.0
            | Self::JSON.0
            | Self::CBOR.0
            | Self::RANDOM.0
            | Self::REGEX.0
            | Self::TIME.0
            | Self::COROUTINE.0
            | Self::UNICODE.0,
    );
    /// Every module.
    pub const ALL: Self = Self(u64::MAX);

    modules! {
        0 OS "os", 1 SYS "sys", 2 IO "io", 3 MATH "math",
        4 CONVERT "convert", 5 GC "gc", 6 JSON "json", 7 CBOR "cbor",
        8 FS "fs", 9 RANDOM "random", 10 REGEX "regex", 11 TIME "time",
        12 COROUTINE "coroutine", 13 PROCESS "process", 14 THREAD "thread", 15 UNICODE "unicode",
    }

    /// The mask with these bits.
    pub const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    /// The bits, as Uncil's C API takes them.
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// Whether every module of `other` is in this mask.
    pub const fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

impl Default for Mask {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl BitOr for Mask {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Mask {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Not for Mask {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}
