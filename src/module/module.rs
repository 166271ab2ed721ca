//! The module that `require("io")` gives.

use std::sync::Arc;

use super::policy::Policy;
use super::value::Value;
use crate::NEWLINE;

/// The io module of one [`Host`](super::Host). Clones are the same module, and compare equal.
#[derive(Clone, Debug, Default)]
pub struct Module(Arc<Policy>);

impl Module {
    pub(super) fn new(policy: Policy) -> Self {
        Self(Arc::new(policy))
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
}

impl PartialEq for Module {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Module {}
