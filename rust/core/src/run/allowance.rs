//! A memory limit for a build whose size shows only as it goes.

use std::sync::atomic::{AtomicU64, Ordering};

use super::format_bytes;
use crate::{Control, Error, Result};

pub struct Allowance {
    /// `None` if even the worst case fits. Free memory falls as the build goes on, so it is read once.
    limit: Option<u64>,
    bytes: AtomicU64,
    items: AtomicU64,
    what: String,
    advice: &'static str,
}

impl Allowance {
    /// For a build that takes `fixed` bytes, and at most `worst` more.
    pub fn new(fixed: u64, worst: u64, what: String, advice: &'static str, control: &Control) -> Result<Self> {
        control.require_memory(fixed, &what, "raise the limit")?;
        let limit = (!control.fits(worst.saturating_add(fixed))).then(|| control.memory_limit());
        Ok(Self { limit, bytes: fixed.into(), items: 0.into(), what, advice })
    }

    /// For a build that is thought to take `estimate` bytes, and has no useful bound.
    pub fn expecting(estimate: u64, what: &str, advice: &'static str, control: &Control) -> Result<Self> {
        control.require_memory(estimate, what, advice)?;
        Self::new(0, u64::MAX, what.into(), advice, control)
    }

    pub fn may_run_out(&self) -> bool {
        self.limit.is_some()
    }

    /// Fails unless `bytes` more would fit.
    pub fn expect(&self, bytes: u64, control: &Control) -> Result<()> {
        control.require_memory(self.bytes.load(Ordering::Relaxed).saturating_add(bytes), &self.what, self.advice)
    }

    pub fn take(&self, bytes: u64) -> Result<()> {
        let total = self.bytes.fetch_add(bytes, Ordering::Relaxed) + bytes;
        match self.limit {
            Some(limit) if total > limit => Err(Error::Resource(format!(
                "{} needs more than the {} that it may use; {}",
                self.what,
                format_bytes(limit),
                self.advice
            ))),
            _ => Ok(()),
        }
    }

    /// As [`Self::take`], for this many `items` that will end up in lists with 32-bit positions.
    pub fn take_listed(&self, bytes: u64, items: u64) -> Result<()> {
        if self.items.fetch_add(items, Ordering::Relaxed) + items > u32::MAX.into() {
            return Err(Error::Resource(format!("{} has too many nodes; {}", self.what, self.advice)));
        }
        self.take(bytes)
    }
}
