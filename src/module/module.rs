//! The module that `require("io")` gives.

use std::sync::Arc;

use super::policy::Policy;
use super::value::Value;
use crate::{NEWLINE, Result};

/// The io module of one [`Host`](super::Host). Clones are the same module, and compare equal.
#[derive(Clone, Debug)]
pub struct Module(Arc<Policy>);

impl Module {
    pub(super) fn new(policy: Policy) -> Self {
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
    /// returns the first failure. That may be of a file which was dropped since the last call.
    ///
    /// It reaches each file from the [`policy`](Self::policy) that was made a
    /// [`Handle`](crate::Handle), and waits for one that another thread is using. The module can
    /// be used again.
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
