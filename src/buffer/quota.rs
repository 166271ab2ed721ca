//! Quotas, and how much of a quota the writes to one file use.
//!
//! A write is charged when it is accepted, so nothing that waits in a buffer can fail for want of
//! quota. Its cost is the number of bytes that it makes the file grow by. Nothing is given back
//! when a file is truncated.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::{Error, Fault, Result};

/// An allowance that many files share, such as the bytes that a host's scripts may write.
#[derive(Debug)]
pub(crate) struct Quota {
    name: &'static str,
    unit: &'static str,
    most: u64,
    used: AtomicU64,
}

impl Quota {
    pub(crate) fn new(name: &'static str, most: u64, unit: &'static str) -> Arc<Self> {
        Arc::new(Self { name, unit, most, used: AtomicU64::new(0) })
    }

    /// An equal quota, of which nothing is used.
    pub(crate) fn renewed(&self) -> Arc<Self> {
        Self::new(self.name, self.most, self.unit)
    }

    /// Takes all of `amount`, or nothing.
    pub(crate) fn take(&self, amount: u64) -> Result<()> {
        let Self { name, unit, most, .. } = *self;
        let add = |used: u64| used.checked_add(amount).filter(|&sum| sum <= most);
        let taken = self.used.fetch_update(Relaxed, Relaxed, add);
        taken.map(drop).map_err(|_| Fault::Quota { name, most, unit }.into())
    }

    pub(crate) fn give_back(&self, amount: u64) {
        self.used.fetch_sub(amount, Relaxed);
    }

    /// Takes `amount` of `quota`, if there is one, and runs `work`. A failure costs nothing.
    pub(crate) fn spend<T, E: Into<Error>>(
        quota: Option<&Self>,
        amount: u64,
        work: impl FnOnce() -> Result<T, E>,
    ) -> Result<T> {
        quota.map_or(Ok(()), |quota| quota.take(amount))?;
        work().map_err(|error| {
            quota.inspect(|quota| quota.give_back(amount));
            error.into()
        })
    }
}

/// Charges the writes to one file. In a file that appends, and in a stream, every byte is new.
pub(super) struct Meter {
    quota: Arc<Quota>,
    landing: Landing,
    /// The cost of the last charge, and the landing before it, for [`Self::refund`].
    last: (u64, Landing),
}

/// Where the next write lands, relative to the end of the file. At most one field is not zero.
#[derive(Clone, Copy, Default)]
struct Landing {
    /// How far the write starts past the end of the file. The gap is charged too.
    hole: u64,
    /// How many bytes the write can have for free, since they are in the file already or have been
    /// paid for in advance.
    paid: u64,
}

impl Meter {
    pub(super) fn new(quota: Arc<Quota>) -> Self {
        Self { quota, landing: Landing::default(), last: Default::default() }
    }

    pub(super) fn quota(&self) -> Arc<Quota> {
        Arc::clone(&self.quota)
    }

    /// Notes that the next write lands at `offset` of a file of `len` bytes.
    pub(super) fn aim(&mut self, offset: u64, len: u64) {
        self.landing =
            Landing { hole: offset.saturating_sub(len), paid: len.saturating_sub(offset) };
    }

    /// Pays for a write of `len` bytes, and in advance for `owed` bytes that must follow it.
    pub(super) fn charge(&mut self, len: usize, owed: usize) -> Result<()> {
        let (Landing { hole, paid }, reach) = (self.landing, (len + owed) as u64);
        let cost = hole.saturating_add(reach.saturating_sub(paid));
        self.quota.take(cost)?;
        self.last = (cost, self.landing);
        self.landing = Landing { hole: 0, paid: paid.max(reach) - len as u64 };
        Ok(())
    }

    /// Notes that the next write goes over the last `len` bytes.
    pub(super) fn step_back(&mut self, len: usize) {
        self.landing.paid += len as u64;
    }

    /// Undoes the last charge, whose write the device has refused.
    pub(super) fn refund(&mut self) {
        let (cost, landing) = std::mem::take(&mut self.last);
        self.quota.give_back(cost);
        self.landing = landing;
    }
}
