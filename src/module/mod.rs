//! `require("io")` for an interpreter: who may have it, what it may touch, and its functions over
//! dynamic values.
//!
//! A [`Host`] hands out the [`Module`] if its [`Mask`] allows. A binding then walks
//! [`Module::constants`], [`FUNCTIONS`] and [`FILE_METHODS`], and converts [`Value`]s and errors.
//!
//! ```
//! use uncil_io::module::{Host, Mask, Value};
//!
//! assert_eq!(Host::default().require("io").unwrap_err().to_string(), "module not found");
//!
//! let host = Host::new(Mask::DEFAULT | Mask::IO);
//! let io = host.require("io")?;
//! let file = io.call("tempfile", &[false.into(), "w+".into(), "utf16le".into()])?.remove(0);
//! assert_eq!(io.call("file.writeline", &[file, "hi".into()])?, [Value::Int(6)]);
//! # Ok::<(), uncil_io::Error>(())
//! ```

mod function;
mod mask;
mod policy;
mod table;
mod value;

use std::sync::Arc;

use crate::{Error, NEWLINE, Result};
pub use function::Function;
pub use mask::Mask;
pub use policy::Policy;
pub use table::{FILE_METHODS, FUNCTIONS};
pub use value::{LineIterator, Value};

/// An interpreter's side of `require`. The default one has [`Mask::DEFAULT`], and so no io.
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
        Self { mask, module: Module(Arc::new(policy)) }
    }

    /// The modules that scripts may have.
    pub fn mmask(&self) -> Mask {
        self.mask
    }

    /// What scripts may touch, for the parts of an interpreter that reach files without the module.
    pub fn policy(&self) -> &Policy {
        self.module.policy()
    }

    /// Gives the module `io`, the same one each time. If the mask leaves it out, or for any other
    /// name, the error is of kind [`Require`](crate::ErrorKind::Require).
    pub fn require(&self, name: &str) -> Result<Module> {
        if name == "io" && self.mask.contains(Mask::IO) {
            Ok(self.module.clone())
        } else {
            Err(Error::module_not_found())
        }
    }
}

/// The io module of one [`Host`]. Clones are the same module, and compare equal.
#[derive(Clone, Debug, Default)]
pub struct Module(Arc<Policy>);

impl Module {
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

    /// Calls a function by its name within the module, such as `open` or `file.read`.
    pub fn call(&self, name: &str, arguments: &[Value<'_>]) -> Result<Vec<Value<'static>>> {
        let (table, short) =
            name.strip_prefix("file.").map_or((FUNCTIONS, name), |method| (FILE_METHODS, method));
        match table.iter().find(|function| function.name() == short) {
            Some(function) => function.call(self, arguments),
            None => Err(Error::value(format_args!("io has no function '{name}'"))),
        }
    }
}

impl PartialEq for Module {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Module {}
