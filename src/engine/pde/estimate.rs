//! The error of a table, measured against tables of half its resolution.
//!
//! A rougher table is read just as a quote would read it, so the comparison takes in the errors of
//! stepping, extrapolation, storage and interpolation alike.

use super::claim::Claim;
use super::interpolant::{Interpolant, TimeStencil};
use super::stencil::cell_of;
use super::table::{Span, ValueTable};

/// The slices, states and signed spots that share an estimate.
const BLOCK: [usize; 3] = [4, 4, 16];

/// One signed spot in this many is compared, as well as those beside the boundary.
const STRIDE: usize = 17;

/// How far above a put's floor the promise allows ten times the error, deep in the money.
const REACH: f64 = 0.03;

/// What a rougher table has half as many nodes along.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Halved {
    Rate,
    SpotAndTime,
}

/// Where the error lies, after dividing by what the promise allows at the floor.
#[derive(Debug, Clone)]
pub(super) struct Profile {
    pub(super) by_state: Vec<f64>,
    /// On the slices that both tables have.
    pub(super) by_signed_spot: Vec<f64>,
    /// The most anywhere.
    pub(super) most: f64,
}

/// The price error estimate across a table.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct GridEstimate {
    /// The most anywhere.
    pub(super) worst: f64,
    /// The most anywhere, after dividing by what the promise allows at the floor.
    pub(super) weighed: f64,
    /// The lowest and the highest short rate at which the tolerance is missed.
    missed: (f64, f64),
    /// The least that is reported anywhere: two tables can agree by chance.
    least: f64,
    blocks: Vec<f32>,
    shape: [usize; 3],
}

impl GridEstimate {
    /// Compares the two tables up to time `until`, after which another table answers.
    pub(super) fn new(
        claim: &Claim,
        [table, rougher]: [&ValueTable; 2],
        halved: Halved,
        until: f64,
    ) -> (Self, Profile) {
        let slices = table.spans.iter().map(|span| span.intervals + 1).sum();
        let counts = [slices, table.states.len(), table.signed_spots.len()];
        let shape = [0, 1, 2].map(|axis| counts[axis].div_ceil(BLOCK[axis]));
        let blocks = vec![0.0; shape.iter().product()];
        let mut estimate = Self {
            worst: 0.0,
            weighed: 0.0,
            missed: (f64::MAX, f64::MIN),
            least: 0.0,
            blocks,
            shape,
        };
        let mut profile = Profile {
            by_state: vec![0.0; counts[1]],
            by_signed_spot: vec![0.0; counts[2]],
            most: 0.0,
        };
        for span in &table.spans {
            let step = if halved == Halved::Rate { 2 } else { 1 };
            // It takes the rougher table twice as many slices to resolve a dividend's kink.
            for index in ((2 * span.window).max(1)..=span.intervals).rev().step_by(step) {
                if span.time(index) <= until {
                    estimate.compare_slice(
                        claim,
                        [table, rougher],
                        halved,
                        (span, index),
                        &mut profile,
                    );
                }
            }
        }
        if !(table.is_finite() && rougher.is_finite()) {
            profile.most = f64::INFINITY;
        }
        estimate.weighed = profile.most;
        (estimate, profile)
    }

    fn compare_slice(
        &mut self,
        claim: &Claim,
        [table, rougher]: [&ValueTable; 2],
        halved: Halved,
        (span, index): (&Span, usize),
        profile: &mut Profile,
    ) {
        let (slice, time) = (span.first_slice + index, span.time(index));
        // The rougher table's error over the finer one's: what its order gives where the value is
        // smooth, less a margin, and less again across the boundary's jump in curvature.
        let (smooth, rough, parity) = match halved {
            Halved::Rate => (if claim.is_american { 8.0 } else { 12.0 }, 4.0, 1),
            Halved::SpotAndTime if table.is_damped => (1.0, 1.0, slice / 2 % 2),
            Halved::SpotAndTime => (8.0, 6.0, slice / 2 % 2),
        };
        let (time_stencil, shift) = (TimeStencil::new(rougher, time), claim.law().shift(time));
        let [lowest, highest] =
            [claim.band.start(), claim.band.end()].map(|rate| cell_of(&table.states, rate - shift));
        let least = if claim.is_american { 0.0 } else { f32::MIN };
        let mut steep = steep_until(claim, table, slice);
        if span.period.dividend > 0.0 {
            // The floor rushes upwards as a dividend nears, so what counts is the highest in reach.
            steep = steep.max(steep_until(claim, table, slice - index.min(3)));
        }
        let paid = claim.unpaid_dividends(time);
        // A stock that its dividends would wipe out gets its estimate, but no finer mesh.
        let ruinous = 0.0..paid + paid.min(0.05);
        for state in (lowest..=highest + 1).filter(|state| state % 2 == parity) {
            let interpolant = time_stencil.at(table.states[state]);
            let boundary = interpolant.boundary().unwrap_or(f64::NEG_INFINITY);
            let (line, signed_spots) = (table.line(slice, state), &table.signed_spots);
            let free_boundary =
                cell_of(signed_spots, table.free_boundary(slice, state).signed_spot);
            // Deep in the money, a dividend ahead leaves a call a kink along the rate.
            let is_kinked = claim.is_american && !claim.is_put() && paid > 0.0;
            let highest_boundary =
                if is_kinked { claim.sign() } else { interpolant.highest_boundary() };
            // The floor's error spreads to every spot.
            let is_at_floor = (steep - 2.0 * REACH..steep).contains(&table.states[state]);
            let rough_until = if is_at_floor && halved == Halved::Rate {
                line.len()
            } else {
                cell_of(signed_spots, highest_boundary) + 4
            };
            let regular = ((slice + 3 * state) % STRIDE..line.len() - 1).step_by(STRIDE);
            for node in regular.chain(free_boundary..(free_boundary + 3).min(line.len() - 1)) {
                let (signed_spot, value) = (signed_spots[node], f64::from(line[node].max(least)));
                let read =
                    if signed_spot <= boundary { 0.0 } else { interpolant.time_value(signed_spot) };
                let read = read.max(f64::from(least));
                let improvement = if node < rough_until { rough } else { smooth };
                // Where the rate shapes the boundary, taking the sweeps apart leaves an error of
                // order 3/2 in the time step. It shows at the nodes that both tables share.
                let is_shared = halved == Halved::SpotAndTime
                    && index % 2 == 0
                    && node % 2 == usize::from(claim.is_put());
                let is_split =
                    is_shared && claim.is_american && (is_at_floor || node < rough_until);
                let lag = if is_split { f64::max(improvement / 2.2, 1.0) } else { 1.0 };
                // A call's error grows with the spot, as its price does.
                let error = (read - value).abs() * lag / (improvement * call_scale(signed_spot));
                let block = self.block([slice, state, node]);
                self.blocks[block] = self.blocks[block].max(error as f32);

                let slope = (f64::from(line[node + 1].max(least)) - value)
                    / (signed_spots[node + 1] - signed_spot);
                let is_steep = signed_spot < claim.sign() && table.states[state] < steep;
                // The promise's factor of ten starts at a slope of 0.1. Errors spread, so ease in.
                let allowance =
                    if is_steep { (11.0 - 120.0 * slope).clamp(1.0, 10.0) } else { 1.0 };
                if ruinous.contains(&signed_spot) {
                    continue;
                }
                self.worst = self.worst.max(error);
                // Far out, a call's boundary is not worth the nodes that it would take.
                let far_out = (-signed_spot / 3.0).max(1.0).powi(3);
                let weighed = error * call_scale(signed_spot) / (allowance * far_out);
                if weighed > claim.tolerance() {
                    let [low, high] =
                        [state.saturating_sub(3), (state + 3).min(table.states.len() - 1)]
                            .map(|node| table.states[node] + shift);
                    self.missed = (self.missed.0.min(low), self.missed.1.max(high));
                }
                profile.most = profile.most.max(weighed);
                profile.by_state[state] = profile.by_state[state].max(weighed);
                if index % 2 == 0 {
                    profile.by_signed_spot[node] = profile.by_signed_spot[node].max(weighed / lag);
                }
            }
        }
    }

    /// The error of a table that has both this one and `other`.
    pub(super) fn with(mut self, other: &Self, tolerance: f64) -> Self {
        self.blocks
            .iter_mut()
            .zip(&other.blocks)
            .for_each(|(error, other)| *error = error.hypot(*other));
        self.worst = self.worst.max(other.worst);
        self.weighed = self.weighed.max(other.weighed);
        self.missed = (self.missed.0.min(other.missed.0), self.missed.1.max(other.missed.1));
        self.least = 0.5 * self.weighed.min(tolerance);
        self.dilate();
        self
    }

    fn block(&self, node: [usize; 3]) -> usize {
        (0..3).fold(0, |index, axis| index * self.shape[axis] + node[axis] / BLOCK[axis])
    }

    /// Gives each block the largest error among its neighbours, since only a sample was compared.
    fn dilate(&mut self) {
        let mut stride = 1;
        for length in self.shape.into_iter().rev() {
            let before = self.blocks.clone();
            for (index, error) in self.blocks.iter_mut().enumerate() {
                let place = index / stride % length;
                let below = if place > 0 { before[index - stride] } else { 0.0 };
                let above = if place + 1 < length { before[index + stride] } else { 0.0 };
                *error = error.max(below).max(above);
            }
            stride *= length;
        }
    }

    /// Whether the tolerance may be missed at, or within 0.01 of, this short rate.
    pub(super) fn misses_at(&self, rate: f64) -> bool {
        (self.missed.0 - 0.01..=self.missed.1 + 0.01).contains(&rate)
    }

    /// The error estimate at `signed_spot` on `interpolant`.
    pub(super) fn at(&self, interpolant: &Interpolant, signed_spot: f64) -> f64 {
        let node = cell_of(&interpolant.time_stencil.table.signed_spots, signed_spot);
        let local =
            self.blocks[self.block([interpolant.time_stencil.slice, interpolant.cell, node])];
        f64::from(local).max(self.least) * call_scale(signed_spot)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.blocks)
    }
}

/// 1, but in proportion to a call's spot from twice the strike on.
fn call_scale(signed_spot: f64) -> f64 {
    (-0.5 * signed_spot).max(1.0)
}

/// The state that lies [`REACH`] above a put's floor.
fn steep_until(claim: &Claim, table: &ValueTable, slice: usize) -> f64 {
    if !claim.is_american || !claim.is_put() {
        return f64::MIN;
    }
    // Before a dividend a put is still exercised at spots next to 0, which makes no floor.
    let floor =
        (0..table.states.len()).find(|&state| table.free_boundary(slice, state).signed_spot > 0.02);
    floor.map_or(f64::MAX, |floor| table.states[floor] + REACH)
}
