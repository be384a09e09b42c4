//! The arrays of one solve. Each thread keeps one set, so a solve allocates none.

use std::cell::RefCell;

use super::obstacle::Obstacle;
use super::spot_axis::{self, SpotAxis, SpotWeights};
use crate::math::lanes::MAX_WIDTH;

/// The guesses have this many zeros at either end, for the stencils in the rate to fall on.
pub(super) const MARGIN: usize = MAX_WIDTH;

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

/// A grid of values has a row for each spot, and in it a value for each rate.
#[derive(Debug, Default)]
pub(super) struct Workspace {
    /// The length of a row.
    pub(super) rates: usize,
    /// The row of the point.
    pub(super) centre: usize,
    /// `X` of each row.
    pub(super) nodes: Vec<f64>,
    pub(super) weights: Vec<SpotWeights>,
    /// At the time that has been reached.
    pub(super) values: Vec<f64>,
    /// One step before that was reached.
    pub(super) earlier: Vec<f64>,
    /// Where the next values are written. Until then it holds those of two steps before.
    pub(super) next: Vec<f64>,
    /// The values extrapolated to the next time, between two [`MARGIN`]s.
    pub(super) guess: Vec<f64>,
    /// The right-hand side of a step.
    pub(super) source: Vec<f64>,
    pub(super) eliminated: Vec<EliminatedRow>,
}

/// One vector of rates after elimination: `value = reduced + factor × its neighbour's value`.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct EliminatedRow {
    pub(super) factor: [f64; MAX_WIDTH],
    pub(super) reduced: [f64; MAX_WIDTH],
}

impl Workspace {
    /// Lends this thread's workspace.
    pub(super) fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        WORKSPACE.with_borrow_mut(work)
    }

    /// Lays out a grid of zeros, with each cell of `spots` cut into `parts`.
    pub(super) fn reset(&mut self, spots: &SpotAxis, parts: usize, rates: usize, volatility: f64) {
        (self.rates, self.centre) = (rates, spots.centre(parts));
        self.nodes.clear();
        self.nodes.extend(spots.nodes(parts));
        self.weights.clear();
        self.weights.extend(spot_axis::weights(&self.nodes, volatility));
        self.eliminated.resize(self.nodes.len(), EliminatedRow::default());
        let size = self.nodes.len() * rates;
        let Self { values, earlier, next, source, guess, .. } = self;
        for (array, margin) in
            [(values, 0), (earlier, 0), (next, 0), (source, 0), (guess, 2 * MARGIN)]
        {
            array.clear();
            array.reserve_exact(size + margin);
            array.resize(size + margin, 0.0);
        }
    }

    /// Makes the next values the current ones.
    #[inline(always)]
    pub(super) fn rotate(&mut self) {
        std::mem::swap(&mut self.earlier, &mut self.values);
        std::mem::swap(&mut self.values, &mut self.next);
    }

    pub(super) fn value(&self, node: usize, rate: usize) -> f64 {
        self.values[node * self.rates + rate]
    }

    /// The projection copies the obstacle, so an exercised value equals it to the bit.
    pub(super) fn is_held(&self, node: usize, rate: usize, obstacle: Obstacle) -> bool {
        let payoff = obstacle.at(self.nodes[node]);
        self.value(node, rate) > payoff || payoff <= 0.0
    }

    /// From the centre to the nearest node beyond the exercise boundary, at the expected rate, in
    /// the logarithm of the spot.
    pub(super) fn distance_to_boundary(&self, obstacle: Obstacle) -> Option<f64> {
        let is_held = |node| self.is_held(node, self.rates / 2, obstacle);
        let (centre, is_centre_held) = (self.centre, is_held(self.centre));
        let sides = (1..centre.min(self.nodes.len() - 1 - centre))
            .flat_map(|by| [centre - by, centre + by]);
        let nearest = sides.into_iter().find(|&node| is_held(node) != is_centre_held)?;
        Some(self.nodes[nearest].ln().abs())
    }
}
