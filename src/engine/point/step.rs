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
    /// One over its length.
    frequency: f64,
    pub(super) new: f64,
    pub(super) last: f64,
    pub(super) earlier: f64,
}

impl Bdf2 {
    /// After an infinite `last_length` this is the implicit Euler step, which starts each period.
    pub(super) fn new(length: f64, last_length: f64) -> Self {
        let ratio = length / last_length;
        let (last, earlier) = ((1.0 + ratio) / length, ratio * ratio / ((1.0 + ratio) * length));
        Self { ratio, frequency: length.recip(), new: last - earlier, last, earlier }
    }
}

/// The equation at the time that a step goes back to.
#[derive(Debug, Clone, Copy)]
pub(super) struct TimeStep<'a> {
    pub(super) scheme: Bdf2,
    pub(super) rates: &'a RateGrid,
    /// `z/ξ`.
    pub(super) width: f64,
    /// The coefficient of `u_ξξ`, `β²/(2s²)`. Without noise it is 0.
    pub(super) diffusion: f64,
    /// That of `ξ u_ξ`.
    pub(super) pull: f64,
    /// The coefficient of `X u_Xξ`.
    pub(super) covariance: f64,
    pub(super) obstacle: Obstacle,
    /// The obstacle, less that of one step before.
    pub(super) obstacle_change: Obstacle,
    /// Whether the exercise region may stop short of the end that is deep in the money.
    pub(super) has_two_boundaries: bool,
}

impl TimeStep<'_> {
    /// Moves the values of `grid` back by this step.
    #[inline(always)]
    pub(super) fn take<I: Isa>(&self, isa: I, grid: &mut Workspace) {
        let is_noisy = self.diffusion > 0.0;
        if is_noisy {
            self.guess(isa, grid)
        } else {
            self.plain_source(isa, grid)
        }
        for lane in (0..grid.rates).step_by(I::WIDTH) {
            if is_noisy {
                self.noisy_source(isa, grid, lane);
            }
            let rate = isa.load(&self.rates.middle(grid.rates)[lane..]) * self.width;
            self.sweep::<I, false>(isa, grid, lane, rate);
            // One sweep finds the boundary that faces its start. The greater of two, one from each
            // side, is exact for any one interval of exercise (Le Floc'h, arXiv 2203.08794).
            if self.has_two_boundaries {
                self.sweep::<I, true>(isa, grid, lane, rate);
            }
        }
        grid.rotate();
    }

    /// Extrapolates the values to the new time.
    #[inline(always)]
    fn guess<I: Isa>(&self, isa: I, grid: &mut Workspace) {
        let Workspace { values, earlier, guess, .. } = grid;
        let known = values.chunks_exact(I::WIDTH).zip(earlier.chunks_exact(I::WIDTH));
        for (guess, (last, earlier)) in guess[MARGIN..].chunks_exact_mut(I::WIDTH).zip(known) {
            let last = isa.load(last);
            (last - isa.load(earlier)).times_plus(isa.splat(self.scheme.ratio), last).store(guess);
        }
    }

    /// The right-hand side where the rate has no noise.
    #[inline(always)]
    fn plain_source<I: Isa>(&self, isa: I, grid: &mut Workspace) {
        let Workspace { values, earlier, source, .. } = grid;
        let known = values.chunks_exact(I::WIDTH).zip(earlier.chunks_exact(I::WIDTH));
        for (source, (last, earlier)) in source.chunks_exact_mut(I::WIDTH).zip(known) {
            let of_earlier = isa.load(earlier) * -self.scheme.earlier;
            isa.load(last).times_plus(isa.splat(self.scheme.last), of_earlier).store(source);
        }
    }

    /// The right-hand side with the rate's generator and the cross term.
    #[inline(always)]
    fn noisy_source<I: Isa>(&self, isa: I, grid: &mut Workspace, lane: usize) {
        let Workspace { weights, values, guess, source, rates, .. } = grid;
        let (mut generator, mut slope) = ([isa.splat(0.0); TAPS], [isa.splat(0.0); TAPS]);
        let drift = isa.load(&self.rates.nodes[lane..]) * self.pull;
        for tap in 0..TAPS {
            let first = isa.load(&self.rates.slope[tap][lane..]);
            generator[tap] =
                isa.load(&self.rates.curvature[tap][lane..]) * self.diffusion + first * drift;
            slope[tap] = first * self.covariance;
        }
        // The scheme's history is the guess and the last value, in these proportions.
        let of_guess = self.scheme.new - self.scheme.frequency;
        generator[REACH] = generator[REACH] + of_guess;
        let of_last = isa.splat(self.scheme.frequency);

        // A tap that falls on the neighbouring spot's row has a weight of 0.
        let mut windows =
            guess[MARGIN - REACH + lane..].windows(I::WIDTH + TAPS - 1).step_by(*rates);
        let Some(first) = windows.next() else { return };
        let (mut own, mut here) = (stencil(isa, first, &generator), stencil(isa, first, &slope));
        let mut from_before = isa.splat(0.0);
        let rows = source.chunks_exact_mut(*rates).zip(values.chunks_exact(*rates));
        for ((row, last), weights) in rows.zip(&*weights) {
            // The last row has no cross term, so any neighbour will do.
            let window = windows.next().unwrap_or(first);
            let (next_own, after) =
                (stencil(isa, window, &generator), stencil(isa, window, &slope));
            let to_after = after - here;
            let sum = isa.load(&last[lane..]).times_plus(of_last, own);
            let sum = from_before.times_plus(isa.splat(-weights.convection[0]), sum);
            to_after.times_plus(isa.splat(weights.convection[1]), sum).store(&mut row[lane..]);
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
        let Workspace { nodes, weights, values, source, next, eliminated, rates, .. } = grid;
        let (count, stride) = (nodes.len(), *rates);
        let (weights, eliminated) = (&weights[..count], &mut eliminated[..count]);
        let (last, source, next) = (&values[lane..], &source[lane..], &mut next[lane..]);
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

        let (mut value, obstacle, change) = (zero, self.obstacle, self.obstacle_change);
        for node in (0..count).rev().map(node_at) {
            let row = &eliminated[node];
            value = isa.load(&row.factor).times_plus(value, isa.load(&row.reduced));
            // A kink's correction may leave a value under the obstacle. To lift it would undo the
            // correction, so it is only kept from sinking further.
            let sunk = isa.load(&last[node * stride..]) + change.at(nodes[node]);
            value = sunk.min(isa.splat(obstacle.at(nodes[node]))).max(value);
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
