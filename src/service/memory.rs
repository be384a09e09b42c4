//! All large requests share one budget of memory for their bodies, rows and answers.

use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::Failure;

/// The budget is counted in blocks of this size. Less than one is free, so an ordinary request is
/// never refused for the sake of large ones; the limit on connections bounds the ordinary ones.
const BLOCK_BYTES: usize = 64 << 10;

#[derive(Debug)]
pub(super) struct Budget {
    free: Arc<Semaphore>,
    blocks: usize,
}

/// One request's share of the budget, given back when dropped.
#[derive(Debug, Default)]
pub(crate) struct Room {
    blocks: Option<OwnedSemaphorePermit>,
    bytes: usize,
}

impl Room {
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Gives back all but `bytes`.
    pub(crate) fn shrink_to(&mut self, bytes: usize) {
        self.bytes = self.bytes.min(bytes);
        if let Some(blocks) = &mut self.blocks {
            drop(blocks.split(blocks.num_permits() - self.bytes / BLOCK_BYTES));
        }
    }
}

impl Budget {
    pub(super) fn new(bytes: usize) -> Self {
        let blocks = bytes / BLOCK_BYTES;
        Self { free: Arc::new(Semaphore::new(blocks)), blocks }
    }

    /// Makes `room` hold at least `bytes`. A request that could not fit even alone gets a permanent
    /// refusal, so that an overload is reported only where trying again can succeed.
    pub(super) fn enlarge(&self, room: &mut Room, bytes: usize) -> Result<(), Failure> {
        if bytes / BLOCK_BYTES > self.blocks {
            let (needed, limit) = (bytes.div_ceil(1 << 20), (self.blocks * BLOCK_BYTES) >> 20);
            return Err(Failure::PastRequestMemory { needed, limit });
        }
        let more = (bytes / BLOCK_BYTES).saturating_sub(room.bytes / BLOCK_BYTES);
        let more = self.free.clone().try_acquire_many_owned(more as u32);
        match (more.map_err(|_| Failure::Overloaded)?, &mut room.blocks) {
            (more, Some(blocks)) => blocks.merge(more),
            (more, blocks) => *blocks = Some(more),
        }
        room.bytes = room.bytes.max(bytes);
        Ok(())
    }

    pub(super) fn reserved(&self) -> usize {
        (self.blocks - self.free.available_permits()) * BLOCK_BYTES
    }
}
