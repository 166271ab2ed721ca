//! An interpreter's side of `require`: the [`Host`], the [`Module`] that it hands out, and the
//! [`Mask`] that says whether scripts may have that module.

use std::ops::{BitAnd, BitOr, Not};
use std::sync::Arc;

use super::policy::Policy;
use super::value::Value;
use crate::{Error, NEWLINE, Result};

/// Decides what `require` gives to the scripts of one interpreter. The default host has
/// [`Mask::DEFAULT`], which leaves out the io module.
#[derive(Clone, Debug, Default)]
pub struct Host {
    mask: Mask,
    module: Module,
}

impl Host {
    /// A host whose io module, if `mask` allows one, can do all that the process can.
    pub fn new(mask: Mask) -> Self {
        Self::with_policy(mask, Policy::new())
    }

    /// A host whose io module, if `mask` allows one, obeys `policy`.
    pub fn with_policy(mask: Mask, policy: Policy) -> Self {
        Self { mask, module: Module::new(policy) }
    }

    /// The mask of the modules that scripts may require.
    pub fn mmask(&self) -> Mask {
        self.mask
    }

    /// What scripts may touch, for the parts of an interpreter that reach files without the module.
    pub fn policy(&self) -> &Policy {
        self.module.policy()
    }

    /// Returns the module `io`, which is the same module on every call. If the mask leaves it out,
    /// or `name` is anything else, the error is of kind [`Require`](crate::ErrorKind::Require).
    pub fn require(&self, name: &str) -> Result<Module> {
        if name == "io" && self.mask.contains(Mask::IO) {
            Ok(self.module.clone())
        } else {
            Err(Error::module_not_found())
        }
    }
}

/// The io module of one [`Host`]. Clones are the same module, and compare equal.
#[derive(Clone, Debug)]
pub struct Module(Arc<Policy>);

impl Module {
    fn new(policy: Policy) -> Self {
        Self(Arc::new(policy.for_new_host()))
    }

    /// What the module may touch. A binding with an API of its own opens files through this.
    pub fn policy(&self) -> &Policy {
        &self.0
    }

    /// The members that are not functions: `newline`, `stdin`, `stdout` and `stderr`.
    pub fn constants(&self) -> Vec<(&'static str, Value<'static>)> {
        let policy = self.policy();
        vec![
            ("newline", NEWLINE.into()),
            ("stdin", Value::File(policy.stdin())),
            ("stdout", Value::File(policy.stdout())),
            ("stderr", Value::File(policy.stderr())),
        ]
    }

    /// Closes every file that scripts have left open, flushes their standard output and error, and
    /// returns the first failure. That failure may come from a file that was dropped, and failed to
    /// close, since the last call.
    ///
    /// This covers each file that was opened through the [`policy`](Self::policy) and turned into a
    /// [`Handle`](crate::Handle). If another thread is using one, this waits for it. The module can
    /// still be used afterwards.
    pub fn close_all(&self) -> Result<()> {
        self.0.close_all()
    }
}

impl Default for Module {
    fn default() -> Self {
        Self::new(Policy::new())
    }
}

impl PartialEq for Module {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Module {}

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
