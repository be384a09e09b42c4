//! Storage for the solver's unknowns.

use std::ops::Range;

use crate::math::lanes::{Isa, MAX_WIDTH};

/// As many neighbouring states as the widest vector holds. Loops over slices of blocks that are
/// known to be equally long need no bounds checks.
pub(super) type Block = [f64; MAX_WIDTH];

/// A number at every node: a row for each signed spot, and a row of zeros beyond either end.
#[derive(Debug)]
pub(super) struct GridField {
    values: Vec<f64>,
    /// Where the lower border starts: on a cache line, with room to look two states back.
    origin: usize,
    /// In a row.
    blocks: usize,
}

impl GridField {
    pub(super) fn new(rows: usize, blocks: usize) -> Self {
        let values = vec![0.0; ((rows + 2) * blocks + 3) * MAX_WIDTH];
        let misalignment = values.as_ptr().addr() / size_of::<f64>() % MAX_WIDTH;
        Self { values, origin: 2 * MAX_WIDTH - misalignment, blocks }
    }

    pub(super) fn clear(&mut self) {
        self.values.fill(0.0);
    }

    #[inline(always)]
    fn start(&self, row: usize) -> usize {
        self.origin + (row + 1) * self.blocks * MAX_WIDTH
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> &[f64] {
        &self.values[self.start(row)..self.start(row + 1)]
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, row: usize) -> &mut [f64] {
        self.rows_mut(row..row + 1).as_flattened_mut()
    }

    #[inline(always)]
    pub(super) fn rows(&self, rows: Range<usize>) -> &[Block] {
        self.values[self.start(rows.start)..self.start(rows.end)].as_chunks().0
    }

    #[inline(always)]
    pub(super) fn rows_mut(&mut self, rows: Range<usize>) -> &mut [Block] {
        let range = self.start(rows.start)..self.start(rows.end);
        self.values[range].as_chunks_mut().0
    }

    /// The first `blocks` of the row before `row`, and of `row` itself.
    #[inline(always)]
    pub(super) fn pair(&mut self, row: usize, blocks: usize) -> (&mut [Block], &mut [Block]) {
        let start = self.start(row) - self.blocks * MAX_WIDTH;
        let (before, rest) = self.values[start..].as_chunks_mut().0.split_at_mut(self.blocks);
        (&mut before[..blocks], &mut rest[..blocks])
    }

    /// Everything from two states before the start of the row before `row`.
    #[inline(always)]
    pub(super) fn surroundings(&self, row: usize) -> &[f64] {
        &self.values[self.start(row) - self.blocks * MAX_WIDTH - 2..]
    }
}

/// Where one vector lies in a row.
#[derive(Clone, Copy)]
pub(super) struct VectorIndex<I> {
    pub(super) isa: I,
    pub(super) block: usize,
    pub(super) lane: usize,
}

impl<I: Isa> VectorIndex<I> {
    #[inline(always)]
    pub(super) fn load(self, row: &[Block]) -> I::Lanes {
        self.isa.load(&row[self.block][self.lane..])
    }

    /// Where to store the vector.
    #[inline(always)]
    pub(super) fn of(self, row: &mut [Block]) -> &mut [f64] {
        &mut row[self.block][self.lane..]
    }
}

/// Visits each vector in a row of `blocks`.
#[inline(always)]
pub(super) fn for_each_vector<I: Isa>(
    isa: I,
    blocks: usize,
    mut visit: impl FnMut(VectorIndex<I>),
) {
    for block in 0..blocks {
        for vector in 0..MAX_WIDTH / I::WIDTH {
            visit(VectorIndex { isa, block, lane: vector * I::WIDTH });
        }
    }
}
