//! The quadrature rule of the integrals over time.

use std::ops::Range;

use crate::math::lanes::{Batches, Lanes};
use crate::math::quadrature::Panel;

/// A map from [0, 1] onto a range of horizons, usually all from now to expiry.
///
/// The integrands behave as square roots of the time from either end, so the map is quadratic at
/// both. They also turn sharply at some short distance from one end, the onset, so nodes are spaced
/// geometrically from there on.
#[derive(Debug, Clone, Copy)]
pub(super) struct TimeRule {
    start: f64,
    span: f64,
    /// The time from the range's end to expiry.
    remainder: f64,
    /// `√(onset / span)`.
    scale: f64,
    /// `asinh(1 / scale)`.
    stretch: f64,
    /// Whether the onset is measured back from the range's end.
    is_reversed: bool,
}

/// The nodes of one panel.
#[derive(Clone, Copy)]
pub(super) struct Horizons<L> {
    pub(super) horizon: L,
    /// The time from the horizon to expiry.
    pub(super) time_left: L,
    pub(super) weight: L,
}

impl TimeRule {
    pub(super) fn new(Range { start, end }: Range<f64>, time_left: f64, onset: f64) -> Self {
        let span = end - start;
        let scale = (onset / span).sqrt().clamp(1e-9, 2.0);
        let stretch = ((1.0 + (1.0 + scale * scale).sqrt()) / scale).ln();
        Self { start, span, remainder: time_left - end, scale, stretch, is_reversed: false }
    }

    pub(super) fn reversed(self) -> Self {
        Self { is_reversed: true, ..self }
    }

    /// How many panels to start from, so that none spans too many scales.
    pub(super) fn panels(&self) -> usize {
        1 + (self.stretch / 4.0) as usize
    }

    #[inline(always)]
    pub(super) fn horizons<I: Batches>(&self, isa: I, panel: Panel) -> Horizons<I::Batch> {
        let (nodes, weights) = panel.nodes_and_weights(isa);
        let (rising, falling) = ((nodes * self.stretch).exp(), (nodes * -self.stretch).exp());
        let graded = (rising - falling) * (0.5 * self.scale);
        let graded_slope = (rising + falling) * (0.5 * self.scale * self.stretch);
        // The root of the share gone is v (3 − v²)/2, whose distance from 1 factorises.
        let root = graded * (graded * graded * -0.5 + 1.5);
        let root_slope = graded * graded * -1.5 + 1.5;
        let gone = root * root;
        let to_go = (graded - 1.0) * (graded - 1.0) * (graded * 0.5 + 1.0) * (root + 1.0);
        let (gone, to_go) = if self.is_reversed { (to_go, gone) } else { (gone, to_go) };
        let least = nodes.constant(I::Batch::TINY);
        Horizons {
            horizon: (gone * self.span + self.start).max(least),
            time_left: (to_go * self.span + self.remainder).max(least),
            weight: weights * graded_slope * root_slope * root * (2.0 * self.span),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::instruction_set::scalar;

    /// `∫₀² √s / √(2 − s) ds = π`.
    #[test]
    fn square_roots_at_both_ends_are_integrated_whatever_the_onset() {
        for onset in [1e-8, 1e-3, 10.0] {
            let forwards = TimeRule::new(0.0..2.0, 2.0, onset);
            for rule in [forwards, forwards.reversed()] {
                let panel = |index| {
                    let nodes = rule.horizons(scalar(), Panel::part(index, rule.panels()));
                    (nodes.weight * (nodes.horizon / nodes.time_left).sqrt()).sum()
                };
                let integral: f64 = (0..rule.panels()).map(panel).sum();
                assert!((integral - std::f64::consts::PI).abs() < 1e-7, "{onset}: {integral}");
            }
        }
    }
}
