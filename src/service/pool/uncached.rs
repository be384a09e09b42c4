//! This file counts the memory of surfaces that requests still hold, though the cache does not.

use std::fmt::Debug;
use std::sync::{Mutex, Weak};

use crate::lock::lock;

/// Smaller surfaces are not worth counting, since the limits on queues and connections bound them.
const LEAST_BYTES: usize = 64 << 10;

type Surfaces = Weak<dyn Debug + Send + Sync>;

#[derive(Debug, Default)]
pub(in crate::service) struct Uncached(Mutex<Vec<(Surfaces, usize)>>);

impl Uncached {
    /// Counts `bytes` for as long as anyone holds `surfaces`.
    pub(in crate::service) fn count(&self, surfaces: Surfaces, bytes: usize) {
        if bytes >= LEAST_BYTES {
            let mut all = lock(&self.0);
            all.retain(|(surfaces, _)| surfaces.strong_count() > 0);
            all.push((surfaces, bytes));
        }
    }

    pub(in crate::service) fn bytes(&self) -> usize {
        let all = lock(&self.0);
        all.iter().filter(|(surfaces, _)| surfaces.strong_count() > 0).map(|entry| entry.1).sum()
    }
}
