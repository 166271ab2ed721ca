//! What one runtime's scripts may do.
//!
//! Uncil has no slot for a library's own data, and its public names are swapped out during a
//! `require`. So a static table maps each runtime to its state. The table has only weak references:
//! an opaque value in the runtime owns the state, which therefore ends when the runtime does.

use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError, RwLock, Weak};

use uncil_io::module::{Host, Mask, Module, Policy};
use uncil_io::{ErrorKind, OnLoss};
use uncil_io_c::default_policy;

use crate::object::{self, Contents};
use crate::vm::{Outcome, Vm, VmError};

/// The state of each runtime, by its [`Vm::runtime_address`].
static RUNTIMES: RwLock<BTreeMap<usize, Weak<Runtime>>> = RwLock::new(BTreeMap::new());

/// The public name of the value that owns the state. Without one, the collector would free it. The
/// name has a space, so no script can spell it to remove a host's policy.
const OWNER: &str = "uncil-io runtime";

pub(crate) enum Runtime {
    /// A script has required io, and the host has given no policy.
    Unconfined(Module),
    Attached(Module),
    /// The host has tried to give a policy, and failed. Scripts must not run as if it had not.
    Refused,
}

impl Runtime {
    /// The state of the runtime of `vm`, which has none until io is attached or required.
    pub(crate) fn find(vm: Vm<'_>) -> Option<Arc<Self>> {
        let runtimes = RUNTIMES.read().unwrap_or_else(PoisonError::into_inner);
        runtimes.get(&vm.runtime_address())?.upgrade()
    }

    /// Gives the runtime of `vm` its policy. A runtime that has one already keeps it. After any
    /// other failure its scripts lose io, so that they never run less confined than the host meant.
    pub(crate) fn attach(vm: Vm<'_>, policy: uncil_io::Result<Policy>) -> Outcome<()> {
        let too_late = |reason| VmError::new(ErrorKind::Value, reason);
        let failure = match (Self::find(vm).as_deref(), policy) {
            (Some(Self::Attached(_)), _) => {
                return Err(too_late("the runtime has a policy already"));
            }
            (Some(Self::Unconfined(module)), _) => {
                // The files that scripts have opened so far are under no policy, so close them.
                let closed = module.close_all();
                closed.map_or_else(VmError::from, |()| {
                    too_late("the policy must come before io is required")
                })
            }
            (_, Ok(policy)) => return Self::Attached(new_module(policy)).store(vm),
            (_, Err(error)) => error.into(),
        };
        Self::Refused.store(vm).and(Err(failure))
    }

    /// For `require("io")`: leaves the runtime unconfined, if its host has said nothing.
    pub(crate) fn start(vm: Vm<'_>) -> Outcome<()> {
        match Self::find(vm) {
            Some(_) => Ok(()),
            None => Self::Unconfined(new_module(default_policy())).store(vm),
        }
    }

    /// The module that the scripts of `vm` act through.
    pub(crate) fn module(vm: Vm<'_>) -> Outcome<Module> {
        match Self::find(vm).as_deref() {
            Some(Self::Unconfined(module) | Self::Attached(module)) => Ok(module.clone()),
            _ => Err(VmError::new(ErrorKind::Io, "the host has failed to set a policy for io")),
        }
    }

    /// What to do if a file loses output where no error can reach the script: the interpreter
    /// discards what `__close` raises, and a collection cannot raise. A host with a policy learns
    /// of the loss from `uncil_io_close_all`, and any other from the exit status.
    pub(crate) fn on_loss(vm: Vm<'_>) -> OnLoss {
        match Self::find(vm).as_deref() {
            Some(Self::Attached(_)) => OnLoss::Report,
            _ => OnLoss::Fail,
        }
    }

    /// Makes this the state of the runtime of `vm`, and forgets the runtimes that have ended.
    fn store(self, vm: Vm<'_>) -> Outcome<()> {
        let state = Arc::new(self);
        let owner = Contents::Runtime { _state: state.clone() };
        vm.export(OWNER, &object::new(vm, vm.null().as_ref(), owner)?)?;
        let mut runtimes = RUNTIMES.write().unwrap_or_else(PoisonError::into_inner);
        runtimes.retain(|_, other| other.strong_count() > 0);
        runtimes.insert(vm.runtime_address(), Arc::downgrade(&state));
        Ok(())
    }
}

pub(crate) fn new_module(policy: Policy) -> Module {
    // The interpreter applies its own mask before it calls this library.
    Host::with_policy(Mask::IO, policy).require("io").expect("the mask allows io")
}
