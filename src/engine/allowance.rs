//! The memory that one job's solves may hold at a time.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::error::Error;

/// A limit in bytes, and how much of it is taken. Clones share both. By default there is no limit.
///
/// A solve takes its share before it allocates. The limit decides only whether there is an answer,
/// and never what the answer is.
#[derive(Debug, Clone)]
pub(crate) struct Allowance {
    limit: usize,
    taken: Arc<AtomicUsize>,
}

/// Part of an [`Allowance`], given back when dropped.
#[derive(Debug)]
pub(super) struct Charge {
    bytes: usize,
    taken: Arc<AtomicUsize>,
}

impl Default for Allowance {
    fn default() -> Self {
        Self::new(usize::MAX)
    }
}

impl Allowance {
    pub(crate) fn new(limit: usize) -> Self {
        Self { limit, taken: Arc::default() }
    }

    /// Charges `bytes` against the limit, or fails if that would pass it.
    pub(super) fn take(&self, bytes: usize) -> Result<Charge, Error> {
        let total = self.taken.fetch_add(bytes, Ordering::Relaxed) + bytes;
        let charge = Charge { bytes, taken: self.taken.clone() };
        self.check(total).map(|()| charge)
    }

    /// Refuses to hold `bytes` in all, if that is past the limit.
    pub(crate) fn check(&self, bytes: usize) -> Result<(), Error> {
        if bytes <= self.limit {
            return Ok(());
        }
        Err(Error::WorkLimit(format!(
            "solving this takes at least {} MB, but solve_memory_megabytes is {}; lower accuracy, \
             shorten maturity or give fewer dividends",
            bytes.div_ceil(1 << 20),
            self.limit >> 20
        )))
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.taken.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn charges_add_up_until_they_are_dropped_and_a_refused_one_takes_nothing() {
        let allowance = Allowance::new(10);
        let first = allowance.take(6).unwrap();
        assert!(allowance.take(5).is_err());
        assert!(allowance.take(4).is_ok());
        drop(first);
        assert!(allowance.take(10).is_ok());
    }
}
