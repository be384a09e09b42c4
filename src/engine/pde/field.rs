//! Storage for the solver's unknowns.

use crate::math::lanes::SINGLES;

/// The values at as many neighbouring states as a vector holds.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Block(pub(super) [f32; SINGLES]);

impl Block {
    /// Packs `values` in order, and then zeros to fill the last block.
    pub(super) fn pack(values: impl Iterator<Item = f64>) -> Vec<Self> {
        let values: Vec<_> = values.map(|value| value as f32).collect();
        let padded = |lanes: &[f32]| std::array::from_fn(|lane| *lanes.get(lane).unwrap_or(&0.0));
        values.chunks(SINGLES).map(|lanes| Self(padded(lanes))).collect()
    }
}

/// A number at every node: a row for each signed spot, and a row of zeros beyond either end.
#[derive(Debug)]
pub(super) struct GridField {
    values: Vec<f32>,
    /// Where the lower border starts: on a vector's alignment, with room to look two states back.
    origin: usize,
    /// The states of a row, rounded up to whole blocks.
    width: usize,
}

impl GridField {
    pub(super) fn new(rows: usize, states: usize) -> Self {
        let width = states.next_multiple_of(SINGLES);
        let values = vec![0.0; (rows + 2) * width + 3 * SINGLES];
        let misalignment = values.as_ptr().addr() / size_of::<f32>() % SINGLES;
        Self { values, origin: 2 * SINGLES - misalignment, width }
    }

    #[inline(always)]
    fn start(&self, row: usize) -> usize {
        self.origin + (row + 1) * self.width
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> &[f32] {
        &self.values[self.start(row)..][..self.width]
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, row: usize) -> &mut [f32] {
        let start = self.start(row);
        &mut self.values[start..][..self.width]
    }

    /// `row`, and the one above it.
    #[inline(always)]
    pub(super) fn pair(&mut self, row: usize) -> (&mut [f32], &[f32]) {
        let start = self.start(row);
        let (own, above) = self.values[start..][..2 * self.width].split_at_mut(self.width);
        (own, above)
    }

    /// The row below `row`, that row itself, and the one above.
    #[inline(always)]
    pub(super) fn around(&self, row: usize) -> [&[[f32; SINGLES]]; 3] {
        let rows = self.values[self.start(row) - self.width..].as_chunks().0;
        let blocks = self.width / SINGLES;
        [rows, &rows[blocks..], &rows[2 * blocks..]]
    }

    /// The row below `row`, from two states before its start.
    #[inline(always)]
    pub(super) fn with_margins(&self, row: usize) -> &[f32] {
        &self.values[self.start(row) - self.width - 2..][..self.width + 4]
    }
}
