//! The error estimate: the error of a table, measured against a table of half its resolution.
//!
//! The rougher table is read just as a quote would read it, so the comparison takes in the errors
//! of stepping, extrapolation, storage and interpolation alike. This file compares a sample of the
//! nodes, and a [`profile`] of the errors tells refinement where to add more. Each quote then makes
//! its own [`cross_check`].

pub(super) mod cross_check;
pub(super) mod profile;

use std::ops::RangeInclusive;

use self::profile::Profile;
use super::claim::Claim;
use super::interpolant::{Interpolant, TimeStencil};
use super::stencil::{Stencil, cell_of};
use super::table::ValueTable;

/// The numbers of slices, states and signed spots in a block, whose nodes share one estimate.
const BLOCK: [usize; 3] = [4, 4, 16];

/// One signed spot in this many is compared, which is four or so in a block.
const STRIDE: usize = 37;

/// Richardson's divisor, which turns the difference between the tables into the finer one's error.
/// It is `2ᵖ − 1` at order `p`: 15 where the value is smooth, and 3 at a node on the boundary. The
/// largest difference in a block is between nodes, and `benches/sweep.py` checks that this divisor
/// is safe for it.
const DIVISOR: f64 = 5.0;

/// The multiple of the tolerance that refinement settles for beside the floor. The boundary is too
/// steep there for any affordable mesh, so a quote that misses warns instead.
const TOLERANCE_FACTOR: f64 = 10.0;

/// The error beside the floor is of first order, so the estimate that a quote starts from is this
/// much larger. At 1, one price in 5,000 beside the floor misses with no warning, against the
/// integral engine.
const SAFETY_FACTOR: f64 = 2.0;

/// Whether a put with this `delta`, at a rate that is `height` above its floor, is deep in the
/// money where the boundary is almost vertical.
pub(super) fn is_beside_the_floor(height: f64, delta: f64) -> bool {
    height <= 0.03 && delta < -0.9
}

/// The price error estimate across a table.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct GridEstimate {
    /// The largest error at the spots that the mesh is refined for.
    pub(super) worst: f64,
    /// The short rates at which the tolerance is missed at those spots.
    pub(super) missed: Option<RangeInclusive<f64>>,
    /// The least estimate that is reported anywhere, because two tables can agree by chance.
    least: f64,
    /// Each block's largest error. One beside the floor is first divided by [`TOLERANCE_FACTOR`].
    blocks: Vec<f32>,
    /// Each block's largest error beside the floor, which only the quotes there use.
    steep_blocks: Vec<f32>,
    shape: [usize; 3],
}

/// One node of a table, and how far the rougher table is from it.
struct ComparedNode {
    state: usize,
    node: usize,
    /// Whether the rougher table lacks its slice, its state and its signed spot. It lacks one at most.
    between: [bool; 3],
    difference: f64,
    is_steep: bool,
}

impl GridEstimate {
    /// Compares the two tables up to time `until`, after which another table answers.
    pub(super) fn new(claim: &Claim, tables: [&ValueTable; 2], until: f64) -> (Self, Profile) {
        let [table, rougher] = tables;
        let slices = table.spans.iter().map(|span| span.intervals + 1).sum();
        let counts = [slices, table.states.len(), table.signed_spots.len()];
        let shape = [0, 1, 2].map(|axis| counts[axis].div_ceil(BLOCK[axis]));
        let blocks = vec![0.0; shape.iter().product()];
        let steep_blocks = blocks.clone();
        let mut estimate =
            Self { worst: 0.0, missed: None, least: 0.0, blocks, steep_blocks, shape };
        let (mut profile, tolerance) = (Profile::new(table), claim.tolerance());
        let rough_spots = &rougher.signed_spots;
        let stencil =
            |at: &f64| (Stencil::along_signed_spots(rough_spots, *at), !rough_spots.contains(at));
        let stencils: Vec<_> = table.signed_spots.iter().map(stencil).collect();
        // A damped scheme is of first order.
        let divisor = if table.is_damped { 1.0 } else { DIVISOR };
        for (period, (span, rough)) in table.spans.iter().zip(&rougher.spans).enumerate() {
            // A dividend's kink is left to a formula until the rougher table resolves it.
            let ratio = span.intervals / rough.intervals;
            let indices = (ratio * rough.window).max(1)..=span.intervals;
            for index in indices.filter(|&index| span.time(index) <= until) {
                let (slice, time) = (span.first_slice + index, span.time(index));
                let refined = claim.refined_signed_spots(time);
                let is_between = index % ratio != 0;
                compare_slice(claim, tables, &stencils, (slice, time, is_between), |sample| {
                    let ComparedNode { state, node, between, difference, is_steep } = sample;
                    let error = difference / divisor;
                    let excess =
                        error / (tolerance * if is_steep { TOLERANCE_FACTOR } else { 1.0 });
                    let block = estimate.block([slice, state, node]);
                    raise(&mut estimate.blocks[block], excess * tolerance);
                    if is_steep {
                        raise(&mut estimate.steep_blocks[block], SAFETY_FACTOR * error);
                    }
                    if refined.contains(&table.signed_spots[node]) {
                        estimate.worst = estimate.worst.max(error);
                        profile.record([period, state, node], between, excess);
                        if excess > 1.0 {
                            estimate.miss_around(&table.states, state, claim.law().shift(time));
                        }
                    }
                });
            }
        }
        if !(table.is_finite() && rougher.is_finite()) {
            profile.most = f64::INFINITY;
        }
        estimate.least = 0.5 * profile.most.min(1.0) * tolerance;
        dilate(&mut estimate.blocks, shape);
        dilate(&mut estimate.steep_blocks, shape);
        (estimate, profile)
    }

    /// Counts the rates as missed whose stencils on the rougher table reach `state`.
    fn miss_around(&mut self, states: &[f64], state: usize, shift: f64) {
        let ends = [state.saturating_sub(4), (state + 4).min(states.len() - 1)];
        let [low, high] = ends.map(|node| states[node] + shift);
        let so_far = self.missed.take().unwrap_or(low..=high);
        self.missed = Some(so_far.start().min(low)..=so_far.end().max(high));
    }

    fn block(&self, node: [usize; 3]) -> usize {
        (0..3).fold(0, |index, axis| index * self.shape[axis] + node[axis] / BLOCK[axis])
    }

    /// The estimate at `signed_spot` on `interpolant`, where the claim has this `delta`.
    pub(super) fn at(&self, interpolant: &Interpolant, signed_spot: f64, delta: f64) -> f64 {
        let node = cell_of(&interpolant.time_stencil.table.signed_spots, signed_spot);
        let block = self.block([interpolant.time_stencil.slice, interpolant.cell, node]);
        let is_steep = is_beside_the_floor(interpolant.height(), delta);
        let steep = if is_steep { self.steep_blocks[block] } else { 0.0 };
        f64::from(self.blocks[block].max(steep)).max(self.least)
    }

    pub(super) fn bytes(&self) -> usize {
        2 * size_of_val(&*self.blocks)
    }
}

fn raise(block: &mut f32, error: f64) {
    *block = block.max(error as f32);
}

/// Gives each block the largest error among its neighbours, since only a sample was compared.
fn dilate(blocks: &mut [f32], shape: [usize; 3]) {
    let mut stride = 1;
    for length in shape.into_iter().rev() {
        for run in blocks.chunks_exact_mut(stride * length) {
            for index in stride..run.len() {
                run[index - stride] = run[index - stride].max(run[index]);
            }
            for index in (stride..run.len()).rev() {
                run[index] = run[index].max(run[index - stride]);
            }
        }
        stride *= length;
    }
}

/// Samples one slice at the quoted rates: at a stride, and beside the boundary. `stencils` has each
/// signed spot's stencil on the rougher table, and whether that table lacks the spot.
fn compare_slice(
    claim: &Claim,
    [table, rougher]: [&ValueTable; 2],
    stencils: &[(Stencil<6>, bool)],
    (slice, time, between_slices): (usize, f64, bool),
    mut visit: impl FnMut(ComparedNode),
) {
    let (time_stencil, spots) = (TimeStencil::new(rougher, time), &table.signed_spots);
    let [lowest, highest] = [claim.band.start(), claim.band.end()]
        .map(|rate| cell_of(&table.states, rate - claim.law().shift(time)));
    // Where the floor is within the rougher table's stencil, that table says little of this one.
    let floor = time_stencil.highest_floor();
    let least = if claim.is_american { 0.0 } else { f64::MIN };
    for state in (lowest..=highest + 1).filter(|state| !between_slices || state % 2 == 0) {
        let (interpolant, line) = (time_stencil.at(table.states[state]), table.line(slice, state));
        let boundary = interpolant.boundary().unwrap_or(f64::NEG_INFINITY);
        let edges = [table.free_boundary(slice, state).signed_spot, interpolant.highest_boundary];
        let beside = edges.into_iter().filter(|&at| at > f64::MIN).map(|at| cell_of(spots, at));
        let regular = ((5 * slice + 11 * state) % STRIDE..line.len()).step_by(STRIDE);
        for node in regular.chain(beside.flat_map(|node| [node + 1, node + 2])) {
            let node = node.min(line.len() - 2);
            let (at, (stencil, between_spots)) = (spots[node], &stencils[node]);
            if *between_spots && (between_slices || state % 2 == 1) {
                continue;
            }
            let held = || interpolant.continuation_by(stencil, at).price - claim.payoff(at);
            let read = if at <= boundary { 0.0 } else { held().max(least) };
            let [value, next] = [node, node + 1].map(|node| f64::from(line[node]).max(least));
            let delta = (next - value) / (spots[node + 1] - at) - f64::from(at < table.strike);
            visit(ComparedNode {
                state,
                node,
                between: [between_slices, state % 2 == 1, *between_spots],
                difference: (read - value).abs(),
                is_steep: is_beside_the_floor(table.states[state] - floor, delta),
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::pde::fixtures::{claim, even_mesh, put, table_of};
    use crate::engine::pde::mesh::MeshLevel;

    #[test]
    fn kink_along_the_rate_is_blamed_on_the_states_beside_it() {
        let (parameters, mesh) = (put().build().unwrap(), even_mesh());
        let (claim, kink) = (&claim(&parameters, false), 0.154);
        let value = |_, rate: f64, _| 0.05 * (rate - kink).abs();
        let table = table_of(claim, &mesh, MeshLevel::Middle, value);
        let rougher = table_of(claim, &mesh.with_half_the_states(), MeshLevel::Coarse, value);
        let (estimate, profile) = GridEstimate::new(claim, [&table, &rougher], 1.0);

        let Profile { reading, stepping, .. } = profile;
        assert!(reading.by_period[0].max(stepping.by_period[0]) < 0.01);
        for (state, error) in mesh.states.iter().zip(reading.by_state) {
            assert!(error < 0.01 || (state - kink).abs() < 0.03, "{state}: {error}");
        }
        let missed = estimate.missed.clone().unwrap();
        assert!(missed.contains(&kink) && !missed.contains(&0.05), "{missed:?}");
        let interpolant = TimeStencil::new(&table, 0.3).at(kink);
        let (error, estimated) =
            (interpolant.continuation(1.2).price, estimate.at(&interpolant, 1.2, 0.0));
        // At a kink the error is of first order, so the tables differ by about as much.
        assert!((0.5..4.0).contains(&(DIVISOR * estimated / error)), "{error} against {estimated}");
    }
}
