//! One step back in time, for a vector of rates at once.
//!
//! The scheme is BDF2. The terms along the spot are implicit, which leaves one tridiagonal system
//! for each rate. The terms with a derivative in the rate are small, and are taken explicitly from
//! the values extrapolated to the new time. Early exercise is Brennan and Schwartz's projection.

use super::obstacle::Obstacle;
use super::rate_axis::{REACH, RateGrid, TAPS};
use super::spot_axis::SpotWeights;
use super::workspace::{MARGIN, Workspace};
use crate::math::lanes::{Isa, Lanes};

/// The denominator grows as the product of the diagonal, which is under 1e24. After so many nodes
/// it is set back to 1.
const RESCALE_EVERY: usize = 8;

/// BDF2 with uneven steps: the derivative in the time left is `new·u − last·u₁ + earlier·u₂`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bdf2 {
    /// This step's length over the last one's.
    ratio: f64,
    pub(super) new: f64,
    pub(super) last: f64,
    pub(super) earlier: f64,
}

impl Bdf2 {
    /// After an infinite `last_length` this is the implicit Euler step, which starts each period.
    pub(super) fn new(length: f64, last_length: f64) -> Self {
        let ratio = length / last_length;
        let (last, earlier) = ((1.0 + ratio) / length, ratio * ratio / ((1.0 + ratio) * length));
        Self { ratio, new: last - earlier, last, earlier }
    }
}

/// The equation at the time that a step goes back to.
#[derive(Debug, Clone, Copy)]
pub(super) struct TimeStep<'a> {
    pub(super) scheme: Bdf2,
    pub(super) rates: &'a RateGrid,
    /// `z/ξ`.
    pub(super) width: f64,
    /// The coefficient of the rate's generator, `β²/s²`. Without noise it is 0.
    pub(super) rate_variance: f64,
    /// The coefficient of `X u_Xξ`.
    pub(super) covariance: f64,
    pub(super) obstacle: Obstacle,
    /// Whether the exercise region may stop short of the end that is deep in the money.
    pub(super) has_two_boundaries: bool,
}

impl TimeStep<'_> {
    /// Moves the values of `grid` back by this step.
    #[inline(always)]
    pub(super) fn take<I: Isa>(&self, isa: I, grid: &mut Workspace) {
        self.use_history(isa, grid);
        for lane in (0..grid.rates).step_by(I::WIDTH) {
            // Without noise, only the middle of the rate's nodes is used.
            let first_rate = self.rates.nodes.len() / 2 - grid.rates / 2 + lane;
            if self.rate_variance > 0.0 {
                self.add_rate_terms(isa, grid, lane);
            }
            let rate = isa.load(&self.rates.nodes[first_rate..]) * self.width;
            self.sweep::<I, false>(isa, grid, lane, rate);
            // One sweep finds the boundary that faces its start. The greater of two, one from each
            // side, is exact for any one interval of exercise (Le Floc'h, arXiv 2203.08794).
            if self.has_two_boundaries {
                self.sweep::<I, true>(isa, grid, lane, rate);
            }
        }
        grid.rotate();
    }

    /// Starts the right-hand side, and extrapolates the values to the new time.
    #[inline(always)]
    fn use_history<I: Isa>(&self, isa: I, grid: &mut Workspace) {
        let Workspace { values, earlier, guess, source, .. } = grid;
        let Bdf2 { ratio, new, earlier: of_earlier, .. } = self.scheme;
        let known = values.chunks_exact(I::WIDTH).zip(earlier.chunks_exact(I::WIDTH));
        let wanted =
            guess[MARGIN..].chunks_exact_mut(I::WIDTH).zip(source.chunks_exact_mut(I::WIDTH));
        for ((guess, source), (last, earlier)) in wanted.zip(known) {
            let last = isa.load(last);
            let change = last - isa.load(earlier);
            change.times_plus(isa.splat(ratio), last).store(guess);
            change.times_plus(isa.splat(of_earlier), last * new).store(source);
        }
    }

    /// Adds the rate's generator and the cross term to the right-hand side.
    #[inline(always)]
    fn add_rate_terms<I: Isa>(&self, isa: I, grid: &mut Workspace, lane: usize) {
        let Workspace { weights, guess, source, rates, .. } = grid;
        let (mut generator, mut slope) = ([isa.splat(0.0); TAPS], [isa.splat(0.0); TAPS]);
        for tap in 0..TAPS {
            generator[tap] = isa.load(&self.rates.generator[tap][lane..]) * self.rate_variance;
            slope[tap] = isa.load(&self.rates.slope[tap][lane..]) * self.covariance;
        }
        // A tap that falls on the neighbouring spot's row has a weight of 0.
        let mut windows =
            guess[MARGIN - REACH + lane..].windows(I::WIDTH + TAPS - 1).step_by(*rates);
        let Some(first) = windows.next() else { return };
        let (mut own, mut here) = (stencil(isa, first, &generator), stencil(isa, first, &slope));
        let mut from_before = isa.splat(0.0);
        for (row, weights) in source.chunks_exact_mut(*rates).zip(&*weights) {
            // The last row has no cross term, so any neighbour will do.
            let window = windows.next().unwrap_or(first);
            let (next_own, after) =
                (stencil(isa, window, &generator), stencil(isa, window, &slope));
            let to_after = after - here;
            let sum = from_before.times_plus(isa.splat(-weights.convection[0]), own);
            let sum = to_after.times_plus(isa.splat(weights.convection[1]), sum);
            (isa.load(&row[lane..]) + sum).store(&mut row[lane..]);
            (own, here, from_before) = (next_own, after, to_after);
        }
    }

    /// Solves for one vector of rates. Elimination runs into the money, and substitution with
    /// projection runs back out. The `SECOND` sweep goes the other way.
    ///
    /// The elimination keeps its results as fractions with one denominator, so that no division
    /// lies on the path from one node to the next.
    #[inline(always)]
    fn sweep<I: Isa, const SECOND: bool>(
        &self,
        isa: I,
        grid: &mut Workspace,
        lane: usize,
        rate: I::Lanes,
    ) {
        let Workspace { nodes, weights, source, next, eliminated, rates, .. } = grid;
        let (count, stride) = (nodes.len(), *rates);
        let (weights, eliminated) = (&weights[..count], &mut eliminated[..count]);
        let (source, next) = (&source[lane..], &mut next[lane..]);
        let node_at = |turn: usize| if SECOND { turn } else { count - 1 - turn };
        let (behind, ahead) = if SECOND { (0, 1) } else { (1, 0) };
        let (zero, one, new) = (isa.splat(0.0), isa.splat(1.0), isa.splat(self.scheme.new));

        let (mut factor, mut reduced, mut denominator) = (zero, zero, one);
        for turn in 0..count {
            let (node, weights) = (node_at(turn), &weights[node_at(turn)]);
            let SpotWeights { diffusion, convection, discounting } = *weights;
            let to_behind =
                rate.times_plus(isa.splat(convection[behind]), isa.splat(diffusion[behind]));
            let to_ahead =
                rate.times_plus(isa.splat(convection[ahead]), isa.splat(diffusion[ahead]));
            let diagonal = rate.times_plus(isa.splat(discounting), new) + to_behind + to_ahead;
            (factor, reduced, denominator) = (
                to_ahead * denominator,
                to_behind.times_plus(reduced, isa.load(&source[node * stride..]) * denominator),
                diagonal.times_plus(denominator, -(to_behind * factor)),
            );
            let inverse = one / denominator;
            let row = (factor * inverse, reduced * inverse);
            row.0.store(&mut eliminated[node].factor);
            row.1.store(&mut eliminated[node].reduced);
            if turn % RESCALE_EVERY == 0 {
                (factor, reduced, denominator) = (row.0, row.1, one);
            }
        }

        let (mut value, obstacle) = (zero, self.obstacle);
        for node in (0..count).rev().map(node_at) {
            let row = &eliminated[node];
            value = isa.load(&row.factor).times_plus(value, isa.load(&row.reduced));
            value = isa.splat(obstacle.at(nodes[node])).max(value);
            let slot = &mut next[node * stride..];
            if SECOND { value.max(isa.load(slot)) } else { value }.store(slot);
        }
    }
}

/// The sum of each tap's weights times the values that it falls on.
#[inline(always)]
fn stencil<I: Isa>(isa: I, window: &[f64], weights: &[I::Lanes; TAPS]) -> I::Lanes {
    let mut sum = isa.load(window) * weights[0];
    for (tap, &weight) in weights.iter().enumerate().skip(1) {
        sum = isa.load(&window[tap..]).times_plus(weight, sum);
    }
    sum
}
