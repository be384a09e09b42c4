//! One time step: second-order backward differences (BDF2), factorised into a rate sweep and a spot
//! sweep (Beam and Warming, 1980), with early exercise inside the spot sweep.
//!
//! A backward difference holds the equation at the new time alone, so the value leaves a moving
//! boundary with the right curvature. Schemes that average over the step, such as Crank-Nicolson,
//! oscillate there.
//!
//! The unknown is the time value, `v − payoff`, with one row for each signed spot and the states
//! side by side. So the spot sweep runs on whole vectors of states, and the rate sweep transposes a
//! few rows first.
//!
//! Single precision is enough, because the sweeps solve for the step's change, and every operator
//! weighs the differences between neighbours. Rounding is then a share of those, not of the value.

use super::field::Block;
use super::scheme::{NEIGHBOURS, Scheme, TILE_ROWS, TILE_VECTORS};
use crate::math::lanes::{Isa, Kernel, Lanes, SINGLES, Singles};

/// A negligible source term, which keeps the far tails clear of the slow subnormal numbers.
const TINY_SOURCE: f32 = 1e-22;

/// The step whose change is `length` times the new `∂v/∂τ`, plus a third of the last one if there is one.
pub(super) struct Step<'a> {
    scheme: &'a mut Scheme,
    length: f32,
    /// The weight of the last step: 1 if there is one to extrapolate from, and otherwise 0.
    memory: f32,
}

impl<'a> Step<'a> {
    /// Makes the step, on a `scheme` that has been prepared for this `length`.
    pub(super) fn new(scheme: &'a mut Scheme, length: f64, is_first: bool) -> Self {
        Self { scheme, length: length as f32, memory: f32::from(!is_first) }
    }
}

impl Kernel for Step<'_> {
    type Output = ();

    /// The spot sweep comes last and is Brennan and Schwartz's: it eliminates towards the exercise
    /// region, and applies the constraint on the way back.
    #[inline(always)]
    fn run<I: Isa>(mut self, isa: I) {
        let count = self.scheme.spot_rows.len();
        self.differentiate(isa, count + 1);
        self.differentiate(isa, count);
        for first in (0..count).step_by(TILE_ROWS).rev() {
            let rows = first..count.min(first + TILE_ROWS);
            for row in rows.clone().rev() {
                self.differentiate(isa, row);
                self.apply_explicitly(isa, row);
            }
            self.sweep_rates(isa);
            for row in rows.rev() {
                self.eliminate(isa, row);
            }
        }
        self.scheme.lifts.fill(Block::default());
        for row in 0..self.scheme.constrained_rows {
            self.substitute::<I, true>(isa, row);
        }
        for row in self.scheme.constrained_rows..count {
            self.substitute::<I, false>(isa, row);
        }
    }
}

impl Step<'_> {
    /// Applies the rate's operators to the row below `row`, and shifts `along_rates` down to hold it.
    #[inline(always)]
    fn differentiate<I: Isa>(&mut self, isa: I, row: usize) {
        let Scheme { time_value, along_rates, rate_weights, .. } = self.scheme;
        along_rates.swap(1, 2);
        along_rates.swap(0, 1);
        let neighbourhoods =
            time_value.with_margins(row).array_windows::<{ SINGLES + 4 }>().step_by(SINGLES);
        for ((values, weights), results) in
            neighbourhoods.zip(&*rate_weights).zip(&mut along_rates[0])
        {
            let value = isa.singles(&values[2..]);
            let [a, b, c, d] = NEIGHBOURS;
            let (a, b) = (isa.singles(&values[a..]) - value, isa.singles(&values[b..]) - value);
            let (c, d) = (isa.singles(&values[c..]) - value, isa.singles(&values[d..]) - value);
            for (result, weights) in results.iter_mut().zip(weights) {
                let below =
                    a.times_plus(isa.singles(&weights[0].0), b * isa.singles(&weights[1].0));
                let above =
                    c.times_plus(isa.singles(&weights[2].0), d * isa.singles(&weights[3].0));
                result.0 = (below + above).to_array();
            }
        }
    }

    /// Stages the explicit change of `row`, with the last multiplier as a source. The mixed
    /// derivative stays explicit, so it is extrapolated to the new time.
    #[inline(always)]
    fn apply_explicitly<I: Isa>(&mut self, isa: I, row: usize) {
        let Scheme { time_value, scratch, staged, spot_rows, along_rates, rates, .. } = self.scheme;
        let (blocks, spot) = (rates.len(), spot_rows[row]);
        let scratch = &mut scratch[(row + 1) * blocks..][..blocks];
        let staged = &mut staged[row % TILE_ROWS * blocks..][..blocks];
        let [below, here, above] = time_value.around(row);
        let (below, here, above) = (&below[..blocks], &here[..blocks], &above[..blocks]);
        let [lower, middle, upper] = along_rates;
        let (lower, middle, upper) = (&lower[..blocks], &middle[..blocks], &upper[..blocks]);
        for block in 0..blocks {
            let (rate, own) = (isa.singles(&rates[block].0), &mut scratch[block]);
            let (length, memory) = (rate.splat(self.length), rate.splat(self.memory));
            let mixed = spot.growth([
                isa.singles(&lower[block][1].0),
                isa.singles(&middle[block][1].0),
                isa.singles(&upper[block][1].0),
            ]);
            let ahead = (mixed - isa.singles(&own.mixed.0)).times_plus(memory, mixed);
            own.mixed.0 = mixed.to_array();
            let values =
                [isa.singles(&below[block]), isa.singles(&here[block]), isa.singles(&above[block])];
            let pace = spot.apply(values, rate)
                + (isa.singles(&middle[block][0].0) + isa.singles(&own.multiplier.0))
                + ahead;
            let kept = isa
                .singles(&own.change.0)
                .times_plus(rate.splat(self.memory / 3.0), rate.splat(TINY_SOURCE));
            staged[block].0 = pace.times_plus(length, kept).to_array();
        }
    }

    /// Solves the implicit rate equation of every staged row.
    #[inline(always)]
    fn sweep_rates<I: Isa>(&mut self, isa: I) {
        let Scheme { staged, tile, rate_factors, rates, .. } = self.scheme;
        let (blocks, tiles) = (rates.len(), tile.as_chunks_mut::<SINGLES>().0);
        let mut square = [isa.singles(&[0.0; SINGLES]); SINGLES];
        for (vector, rows) in staged.chunks_exact(SINGLES * blocks).take(TILE_VECTORS).enumerate() {
            for (block, tile) in tiles.iter_mut().enumerate() {
                for lane in 0..SINGLES {
                    square[lane] = isa.singles(&rows[lane * blocks + block].0);
                }
                square = Singles::transposed(square);
                for lane in 0..SINGLES {
                    tile[lane][vector].0 = square[lane].to_array();
                }
            }
        }
        rate_factors.solve_in_lanes(isa, tiles.as_flattened_mut());
        let staged = staged.chunks_exact_mut(SINGLES * blocks);
        for (vector, rows) in staged.take(TILE_VECTORS).enumerate() {
            for (block, tile) in tiles.iter().enumerate() {
                for lane in 0..SINGLES {
                    square[lane] = isa.singles(&tile[lane][vector].0);
                }
                square = Singles::transposed(square);
                for lane in 0..SINGLES {
                    rows[lane * blocks + block].0 = square[lane].to_array();
                }
            }
        }
    }

    /// Takes the staged `row`, less the multiplier, and eliminates the row above.
    #[inline(always)]
    fn eliminate<I: Isa>(&mut self, isa: I, row: usize) {
        let Scheme { scratch, staged, spot_rows, rates, .. } = self.scheme;
        let (spot, next) = (spot_rows[row], spot_rows[(row + 1).min(spot_rows.len() - 1)]);
        let blocks = rates.len();
        let (own, above) = scratch[(row + 1) * blocks..].split_at_mut(blocks);
        let (above, staged) = (&above[..blocks], &staged[row % TILE_ROWS * blocks..][..blocks]);
        for block in 0..blocks {
            let (rate, own, above) = (isa.singles(&rates[block].0), &mut own[block], &above[block]);
            let (one, length) = (rate.splat(1.0), rate.splat(self.length));
            let upper = spot.upper(rate) * length;
            let diagonal = (spot.lower(rate) + rate).times_plus(length, upper + one);
            let fill = upper * next.lower(rate) * rate.splat(-self.length);
            let inverse_pivot =
                one / fill.times_plus(isa.singles(&above.inverse_pivot.0), diagonal);
            let known = isa.singles(&staged[block].0) - isa.singles(&own.multiplier.0) * length;
            let eliminated = upper.times_plus(isa.singles(&above.multiplier.0), known);
            own.inverse_pivot.0 = inverse_pivot.to_array();
            own.multiplier.0 = (eliminated * inverse_pivot).to_array();
        }
    }

    /// Solves for `row` by substitution from the row below, which also completes that row's multiplier.
    #[inline(always)]
    fn substitute<I: Isa, const EXERCISES: bool>(&mut self, isa: I, row: usize) {
        let Scheme { time_value, scratch, lifts, spot_rows, rates, .. } = self.scheme;
        let (spot, previous) = (spot_rows[row], spot_rows[row.saturating_sub(1)]);
        let blocks = rates.len();
        let (below, rest) = scratch[row * blocks..].split_at_mut(blocks);
        let (own, above) = rest.split_at_mut(blocks);
        let (above, lifts) = (&above[..blocks], &mut lifts[..blocks]);
        let (values, values_above) = time_value.pair(row);
        let values = &mut values.as_chunks_mut().0[..blocks];
        let values_above = &values_above.as_chunks::<SINGLES>().0[..blocks];
        for block in 0..blocks {
            let (rate, old) = (isa.singles(&rates[block].0), isa.singles(&values[block]));
            let (zero, own) = (rate.splat(0.0), &mut own[block]);
            let response = isa.singles(&own.inverse_pivot.0) * rate.splat(self.length);
            let mut change = (spot.lower(rate) * response)
                .times_plus(isa.singles(&below[block].change.0), isa.singles(&own.multiplier.0));
            let mut new = old + change;
            if EXERCISES {
                let carry = spot.carry(rate);
                // Where the rate, not the spot, shapes the boundary, the parabola is flatter.
                let gain = isa.singles(&above[block].change.0) - isa.singles(&own.change.0);
                let rise = gain
                    .times_plus(rate.splat(self.memory), isa.singles(&values_above[block]) - old);
                let cell_gap = rise.max(zero).min(carry * rate.splat(spot.cell_gap));
                let response = response.abs();
                let (free, push) = (new, carry * response * rate.splat(0.5));
                new = constrain(free, cell_gap, push);
                let lift = new - free;
                let multiplier = isa.singles(&lifts[block].0) - previous.upper(rate) * lift;
                below[block].multiplier.0 = multiplier.max(zero).to_array();
                lifts[block].0 = (lift / response).to_array();
                change = change + lift;
            }
            (own.multiplier, own.change.0) = (Block::default(), change.to_array());
            values[block] = new.to_array();
        }
    }
}

/// `max(free, 0)`, rounded off so that the boundary can lie between two nodes.
///
/// A plain maximum pins the boundary to a node, and the error that this leaves jumps about from
/// grid to grid, which defeats extrapolation. Beside the boundary the time value is a parabola:
/// `s` cells away it is `cell_gap × s²`. A second difference of that falls short, for `s < 1`, by
/// `(1 − s)²/2` of the carry. So the node gets that much back, and `s` solves
/// `cell_gap s² = free + push (1 − s)²`.
#[inline(always)]
fn constrain<S: Singles>(free: S, cell_gap: S, push: S) -> S {
    if !(free + push).min(cell_gap - free).is_any_positive() {
        return free.max(free.splat(0.0));
    }
    // The equation is solved in units of the push, whose square would underflow.
    let per_push = free.splat(1.0) / push;
    let (one, gap) = (free.splat(1.0), cell_gap * per_push);
    let within = (free * per_push).max(free.splat(-1.0)).min(gap);
    let cells = (one + within) / (one + (gap - one).times_plus(within, gap).abs().sqrt());
    (cell_gap * cells * cells).max(free)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::instruction_set::InstructionSet;

    struct Constrained([f32; 3]);

    impl Kernel for Constrained {
        type Output = f32;
        fn run<I: Isa>(self, isa: I) -> f32 {
            let [free, cell_gap, push] = self.0.map(|value| isa.singles(&[value; SINGLES]));
            constrain(free, cell_gap, push).to_array()[0]
        }
    }

    #[test]
    fn constraint_puts_a_node_on_the_parabola_of_a_boundary_within_its_cell() {
        let (cell_gap, push) = (3e-5, 7e-6);
        for set in InstructionSet::available() {
            let constrained = |free| set.run(Constrained([free, cell_gap, push]));
            for cells in [0.1_f32, 0.5, 0.9] {
                let free = cell_gap * cells.powi(2) - push * (1.0 - cells).powi(2);
                assert!((constrained(free) / (cell_gap * cells.powi(2)) - 1.0).abs() < 1e-5);
            }
            assert_eq!([-1e-5, 4e-5].map(constrained), [0.0, 4e-5]);
        }
    }
}
