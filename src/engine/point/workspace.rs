//! The arrays of one solve. Each thread keeps one set, so a solve allocates none.

use std::cell::RefCell;
use std::ops::Range;

use aligned_vec::{AVec, ConstAlign};

use super::obstacle::Obstacle;
use super::spot_axis::{self, SpotAxis, SpotWeights};
use crate::math::lanes::MAX_WIDTH;
use crate::math::normal;

/// The guesses have this many zeros at either end, for the stencils in the rate to fall on.
pub(super) const MARGIN: usize = MAX_WIDTH;

/// The values that one grid may hold, so that a thread keeps under 2 MB.
pub(super) const MOST_VALUES: usize = 2_000_000 / (5 * size_of::<f64>() + NODE_BYTES / MAX_WIDTH);
/// The lists that are not reserved exactly may have room for twice their nodes.
const NODE_BYTES: usize = size_of::<EliminatedRow>() + 2 * size_of::<(f64, f64, SpotWeights)>();

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

/// A row for each spot, and in it a value for each rate. No vector straddles two cache lines.
type GridArray = AVec<f64, ConstAlign<64>>;

#[derive(Debug)]
pub(super) struct Workspace {
    /// The length of a row.
    pub(super) rates: usize,
    /// The row of the point.
    pub(super) centre: usize,
    /// `X` of each row at the point's time.
    pub(super) origins: Vec<f64>,
    /// The same at the time that has been reached.
    pub(super) nodes: Vec<f64>,
    pub(super) weights: Vec<SpotWeights>,
    /// At the time that has been reached.
    pub(super) values: GridArray,
    /// One step before that was reached.
    pub(super) earlier: GridArray,
    /// Where the next values are written. Until then it holds those of two steps before.
    pub(super) next: GridArray,
    /// The values extrapolated to the next time, between two [`MARGIN`]s.
    pub(super) guess: GridArray,
    /// The right-hand side of a step.
    pub(super) source: GridArray,
    pub(super) eliminated: Vec<EliminatedRow>,
}

/// One vector of rates after elimination: `value = reduced + factor × its neighbour's value`.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct EliminatedRow {
    pub(super) factor: [f64; MAX_WIDTH],
    pub(super) reduced: [f64; MAX_WIDTH],
}

impl Default for Workspace {
    fn default() -> Self {
        let [values, earlier, next, guess, source] = [(); 5].map(|()| GridArray::new(0));
        let (origins, nodes, weights, eliminated) = Default::default();
        Self {
            rates: 0,
            centre: 0,
            origins,
            nodes,
            weights,
            values,
            earlier,
            next,
            guess,
            source,
            eliminated,
        }
    }
}

impl Workspace {
    /// Lends this thread's workspace.
    pub(super) fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        WORKSPACE.with_borrow_mut(work)
    }

    /// Lays out a grid of zeros, with each cell of `spots` cut into `parts`.
    pub(super) fn reset(&mut self, spots: &SpotAxis, parts: usize, rates: usize) {
        (self.rates, self.centre) = (rates, spots.centre(parts));
        self.origins.clear();
        self.origins.extend(spots.origins(parts));
        self.eliminated.clear();
        self.eliminated.reserve_exact(self.origins.len());
        self.eliminated.resize(self.origins.len(), EliminatedRow::default());
        let size = self.origins.len() * rates;
        let Self { values, earlier, next, source, guess, .. } = self;
        for (array, margin) in
            [(values, 0), (earlier, 0), (next, 0), (source, 0), (guess, 2 * MARGIN)]
        {
            array.clear();
            array.reserve_exact(size + margin);
            array.resize(size + margin, 0.0);
        }
    }

    /// Puts the nodes where dividends that have taken `paid` from each leave them.
    pub(super) fn place_nodes(&mut self, paid: f64, volatility: f64) {
        self.nodes.clear();
        self.nodes.extend(self.origins.iter().map(|origin| (origin - paid).max(0.0)));
        self.weights.clear();
        self.weights.extend(spot_axis::weights(&self.nodes, volatility));
    }

    /// Drops the nodes that are more than `cells` before the centre or after it.
    pub(super) fn narrow(&mut self, cells: [usize; 2]) {
        let kept =
            self.centre.saturating_sub(cells[0])..self.nodes.len().min(self.centre + cells[1] + 1);
        if kept.len() == self.nodes.len() {
            return;
        }
        for grid in [&mut self.values, &mut self.earlier] {
            grid.copy_within(kept.start * self.rates..kept.end * self.rates, 0);
        }
        for grid in [&mut self.values, &mut self.earlier, &mut self.next] {
            grid.truncate(kept.len() * self.rates);
        }
        keep(&mut self.origins, &kept);
        keep(&mut self.nodes, &kept);
        keep(&mut self.weights, &kept);
        let last = kept.len() - 1;
        [self.weights[0], self.weights[last]] =
            spot_axis::end_weights(self.nodes[0], self.nodes[last]);
        self.centre -= kept.start;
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

    /// The largest fourth difference along the rate, at the centre.
    pub(super) fn roughness(&self) -> f64 {
        self.roughness_at(self.centre)
    }

    /// Its mean over the spots, whose logarithm has spread by this `deviation`. Only every
    /// `stride`th is looked at.
    pub(super) fn mean_roughness(&self, deviation: f64, stride: usize) -> f64 {
        let below =
            |node: usize| normal::cdf(self.origins[node].ln() / deviation + 0.5 * deviation);
        (stride..self.origins.len() - stride)
            .step_by(stride)
            .map(|node| {
                0.5 * (below(node + stride) - below(node - stride)).abs() * self.roughness_at(node)
            })
            .sum()
    }

    fn roughness_at(&self, node: usize) -> f64 {
        let fourth = |&[a, b, c, d, e]: &[f64; 5]| (a + e - 4.0 * (b + d) + 6.0 * c).abs();
        self.values[node * self.rates..][..self.rates]
            .array_windows()
            .map(fourth)
            .fold(0.0, f64::max)
    }

    /// The projection copies the obstacle, so an exercised value equals it to the bit.
    pub(super) fn is_held(&self, node: usize, rate: usize, obstacle: Obstacle) -> bool {
        let payoff = obstacle.at(self.nodes[node]);
        self.value(node, rate) > payoff || payoff <= 0.0
    }

    /// From the centre to the nearest node beyond the exercise boundary, at the expected rate: the
    /// change in the logarithm of the spot.
    pub(super) fn offset_of_boundary(&self, obstacle: Obstacle) -> Option<f64> {
        let is_held = |node| self.is_held(node, self.rates / 2, obstacle);
        let nearest = nearest_unlike(self.centre, 1..self.nodes.len() - 1, is_held)?;
        Some(self.origins[nearest].ln())
    }

    /// The same along the rate, at the centre, as a count of nodes.
    pub(super) fn rates_to_boundary(&self, obstacle: Obstacle) -> Option<f64> {
        let is_held = |rate| self.is_held(self.centre, rate, obstacle);
        Some(nearest_unlike(self.rates / 2, 0..self.rates, is_held)?.abs_diff(self.rates / 2) as f64)
    }
}

fn keep<T>(items: &mut Vec<T>, range: &Range<usize>) {
    items.truncate(range.end);
    items.drain(..range.start);
}

/// The index of `range` nearest to `from` at which `test` differs.
fn nearest_unlike(from: usize, range: Range<usize>, test: impl Fn(usize) -> bool) -> Option<usize> {
    let (own, reach) = (test(from), (from - range.start).min(range.end - 1 - from));
    (1..=reach).flat_map(|by| [from - by, from + by]).find(|&index| test(index) != own)
}
