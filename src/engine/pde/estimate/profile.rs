//! Where a table's error lies, and so where its mesh needs nodes.

use crate::engine::pde::table::ValueTable;

/// A table's largest errors along each axis, as multiples of the tolerance.
#[derive(Debug, Clone)]
pub(crate) struct Profile {
    /// The errors at nodes that the rougher table interpolates. Each counts against the axis along
    /// which it interpolates.
    pub(crate) reading: AxisErrors,
    /// The errors at nodes that both tables have. Each counts against all three axes.
    pub(crate) stepping: AxisErrors,
    pub(crate) most: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct AxisErrors {
    pub(crate) by_period: Vec<f64>,
    pub(crate) by_state: Vec<f64>,
    pub(crate) by_signed_spot: Vec<f64>,
}

impl Profile {
    pub(crate) fn new(table: &ValueTable) -> Self {
        let counts = [table.spans.len(), table.states.len(), table.signed_spots.len()];
        let [by_period, by_state, by_signed_spot] = counts.map(|count| vec![0.0; count]);
        let zeros = AxisErrors { by_period, by_state, by_signed_spot };
        Self { reading: zeros.clone(), stepping: zeros, most: 0.0 }
    }

    /// Records one node's `error`. `place` is a period, a state and a signed spot, and `between`
    /// says which of them the rougher table interpolates.
    pub(crate) fn record(&mut self, place: [usize; 3], between: [bool; 3], error: f64) {
        let is_shared = between == [false; 3];
        let errors = if is_shared { &mut self.stepping } else { &mut self.reading };
        let axes = [&mut errors.by_period, &mut errors.by_state, &mut errors.by_signed_spot];
        for axis in (0..3).filter(|&axis| is_shared || between[axis]) {
            axes[axis][place[axis]] = axes[axis][place[axis]].max(error);
        }
        self.most = self.most.max(error);
    }

    /// Each error times `share`.
    pub(crate) fn scaled(&self, share: f64) -> Self {
        let mut scaled = self.clone();
        for it in [&mut scaled.reading, &mut scaled.stepping] {
            let axes = [&mut it.by_period, &mut it.by_state, &mut it.by_signed_spot];
            axes.into_iter().flatten().for_each(|error| *error *= share);
        }
        Self { most: self.most * share, ..scaled }
    }
}
