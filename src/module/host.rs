//! An interpreter's side of `require`.

use super::mask::Mask;
use super::module::Module;
use super::policy::Policy;
use crate::{Error, Result};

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
        Self { mask, module: Module::new(policy) }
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
