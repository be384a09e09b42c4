//! One time step: second-order backward differences (BDF2), factorised into a rate sweep and a spot
//! sweep (Beam and Warming, 1980), with early exercise inside the spot sweep.
//!
//! A backward difference holds the equation at the new time alone, so the value leaves a moving
//! boundary with the right curvature. Schemes that average over the step ring there.
//!
//! The unknown is the time value, `v − payoff`. A field holds one row for each signed spot, with
//! the states side by side, so the spot sweep runs on whole vectors of states. The rate sweep turns
//! a few rows on their side first.

use std::ops::Range;

use super::claim::Claim;
use super::field::{Block, GridField, VectorIndex, for_each_vector};
use super::rate_operator::{Factors, RateOperator};
use super::spot_operator::{SpotRow, spot_rows};
use crate::math::lanes::{Isa, Kernel, Lanes, MAX_WIDTH};

/// The vectors of rows that the rate sweep works on together, to hide its latency.
const TILE_VECTORS: usize = 2;

/// The time value on one grid, and what it takes to step it back in time.
#[derive(Debug)]
pub(super) struct Scheme {
    pub(super) time_value: GridField,
    /// The time value plus its last change: the guess that the mixed derivative is taken of.
    ahead: GridField,
    /// Between steps, what early exercise adds a year: the constraint's Lagrange multiplier. Within
    /// a step, the spot sweep's right-hand side after elimination.
    multiplier: GridField,
    inverse_pivot: GridField,
    /// For the row that was settled last: its change, and how far exercise lifted it.
    settled: [Vec<Block>; 2],
    /// A few rows on their way through the rate sweep.
    staged: GridField,
    spot_rows: Vec<SpotRow>,
    rate_operator: RateOperator,
    rate_factors: Factors,
    /// The five diagonals of the rate's part of the mixed derivative.
    diagonals: Vec<[Block; 5]>,
    states: Vec<f64>,
    rates: Vec<Block>,
    /// The rows in which exercise is possible: up to the strike's, or none.
    constrained_rows: usize,
    /// The first row's source, without what the slope there adds.
    far_source: [f64; 2],
    dividend_yield: f64,
}

impl Scheme {
    pub(super) fn new(
        claim: &Claim,
        signed_spots: &[f64],
        states: &[f64],
        damped_drift: f64,
    ) -> Self {
        let stock = &claim.parameters.stock;
        let blocks = states.len().div_ceil(MAX_WIDTH);
        let field = || GridField::new(signed_spots.len(), blocks);
        let row = vec![Block::default(); blocks];
        let mut rate_operator = RateOperator::new(claim.law(), states);
        if damped_drift > 0.0 {
            // One-sided, and with no diffusion to hold them, these can feed an oscillation.
            (rate_operator.exposure[0], rate_operator.exposure[states.len() - 1]) =
                Default::default();
        }
        let mut diagonals = vec![[Block::default(); 5]; blocks];
        for (state, weights) in rate_operator.exposure.iter().enumerate() {
            for (diagonal, weight) in diagonals[state / MAX_WIDTH].iter_mut().zip(weights) {
                diagonal[state % MAX_WIDTH] = stock.correlation * stock.volatility * weight;
            }
        }
        let spot_rows = spot_rows(claim, signed_spots, damped_drift);
        let in_the_money = signed_spots.partition_point(|&signed_spot| signed_spot <= claim.sign());
        Self {
            time_value: field(),
            ahead: field(),
            multiplier: field(),
            inverse_pivot: field(),
            settled: [row.clone(), row.clone()],
            staged: GridField::new(TILE_VECTORS * MAX_WIDTH, blocks),
            far_source: spot_rows[0].source,
            spot_rows,
            rate_operator,
            rate_factors: Factors::default(),
            diagonals,
            states: states.to_vec(),
            rates: row,
            constrained_rows: if claim.is_american { in_the_money } else { 0 },
            dividend_yield: stock.dividend_yield,
        }
    }

    /// Makes the next step an implicit Euler step from the time value as it is now.
    pub(super) fn restart(&mut self) {
        let rows = 0..self.spot_rows.len();
        self.ahead.rows_mut(rows.clone()).copy_from_slice(self.time_value.rows(rows));
    }

    /// After a jump, where exercise was optimal says nothing of where it will be.
    pub(super) fn forget_exercise(&mut self) {
        self.multiplier.clear();
    }

    /// The step whose change is a third of the last one, plus `length` times the new `∂v/∂τ`.
    ///
    /// At the new time the short rate exceeds the state by `shift`, and `far_growth` is `x ∂/∂x` of
    /// the time value in the first row, which has no stencil.
    pub(super) fn step(&mut self, length: f64, shift: f64, far_growth: f64) -> Step<'_> {
        for (rate, state) in self.rates.as_flattened_mut().iter_mut().zip(&self.states) {
            *rate = state + shift;
        }
        let [constant, per_rate] = self.far_source;
        self.spot_rows[0].source =
            [constant - self.dividend_yield * far_growth, per_rate + far_growth];
        self.rate_operator.factorise(length, &mut self.rate_factors);
        Step { scheme: self, length }
    }
}

/// One time step, ready to run.
pub(super) struct Step<'a> {
    scheme: &'a mut Scheme,
    length: f64,
}

impl Kernel for Step<'_> {
    type Output = ();

    /// The spot sweep comes last and is Brennan and Schwartz's: it eliminates towards the exercise
    /// region, and applies the constraint on the way back.
    #[inline(always)]
    fn run<I: Isa>(mut self, isa: I) {
        let mut tile = vec![[isa.splat(0.0); TILE_VECTORS]; self.scheme.rates.len() * MAX_WIDTH];
        let (count, height) = (self.scheme.spot_rows.len(), TILE_VECTORS * I::WIDTH);
        for first in (0..count).step_by(height).rev() {
            let rows = first..count.min(first + height);
            self.apply_explicitly(isa, rows.clone());
            self.sweep_rates(isa, &mut tile);
            for row in rows.rev() {
                self.eliminate(isa, row, row - first);
            }
        }
        self.scheme.settled.iter_mut().for_each(|row| row.fill(Block::default()));
        for row in 0..self.scheme.constrained_rows {
            self.substitute::<I, true>(isa, row);
        }
        for row in self.scheme.constrained_rows..count {
            self.substitute::<I, false>(isa, row);
        }
    }
}

impl Step<'_> {
    /// Stages `rows` advanced by all but the rate's generator, with the last multiplier as a
    /// source.
    #[inline(always)]
    fn apply_explicitly<I: Isa>(&mut self, isa: I, rows: Range<usize>) {
        let Scheme { time_value, ahead, multiplier, staged, spot_rows, diagonals, rates, .. } =
            self.scheme;
        let (blocks, width) = (rates.len(), rates.len() * MAX_WIDTH);
        let (length, third) = (isa.splat(self.length), isa.splat(1.0 / 3.0));
        let multiplier = multiplier.rows(rows.clone());
        let staged = &mut staged.rows_mut(0..rows.len())[..multiplier.len()];
        for_each_vector(
            isa,
            blocks,
            #[inline(always)]
            |at| {
                let (rate, VectorIndex { block, lane, .. }) = (at.load(rates), at);
                let mixed = Stripe::new(isa, &diagonals[block], lane);
                let values = &time_value.surroundings(rows.start)[block * MAX_WIDTH + lane..];
                let guesses = &ahead.surroundings(rows.start)[block * MAX_WIDTH + lane..];
                let mut column = [isa.load(&values[2..]), isa.load(&values[width + 2..]), rate];
                let mut exposed =
                    [mixed.apply(isa, guesses), mixed.apply(isa, &guesses[width..]), rate];
                for (row, spot) in spot_rows[rows.clone()].iter().enumerate() {
                    let (here, above, index) =
                        ((row + 1) * width, (row + 2) * width, row * blocks + block);
                    column[2] = isa.load(&values[above + 2..]);
                    exposed[2] = mixed.apply(isa, &guesses[above..]);
                    let mut spot_terms = spot.source(rate) + isa.load(&multiplier[index][lane..]);
                    let mut mixed_terms = isa.splat(0.0);
                    for node in 0..3 {
                        spot_terms = spot.weight(node, rate).times_plus(column[node], spot_terms);
                        mixed_terms =
                            isa.splat(spot.growth[node]).times_plus(exposed[node], mixed_terms);
                    }
                    let extrapolated =
                        (isa.load(&guesses[here + 2..]) - column[1]).times_plus(third, column[1]);
                    (spot_terms + mixed_terms)
                        .times_plus(length, extrapolated)
                        .store(&mut staged[index][lane..]);
                    (column[0], column[1]) = (column[1], column[2]);
                    (exposed[0], exposed[1]) = (exposed[1], exposed[2]);
                }
            },
        );
    }

    /// Solves the implicit rate equation of every staged row.
    #[inline(always)]
    fn sweep_rates<I: Isa>(&mut self, isa: I, tile: &mut [[I::Lanes; TILE_VECTORS]]) {
        let Scheme { staged, rate_factors, rates, .. } = self.scheme;
        let width = rates.len() * MAX_WIDTH;
        let staged = staged.rows_mut(0..TILE_VECTORS * I::WIDTH).as_flattened_mut();
        let mut square = [isa.splat(0.0); MAX_WIDTH];
        for (vector, rows) in staged.chunks_exact(I::WIDTH * width).enumerate() {
            for (index, tile) in tile.chunks_exact_mut(I::WIDTH).enumerate() {
                for lane in 0..I::WIDTH {
                    square[lane] = isa.load(&rows[lane * width + index * I::WIDTH..]);
                }
                isa.transpose(&mut square);
                for lane in 0..I::WIDTH {
                    tile[lane][vector] = square[lane];
                }
            }
        }
        rate_factors.solve(tile);
        for (vector, rows) in staged.chunks_exact_mut(I::WIDTH * width).enumerate() {
            for (index, tile) in tile.chunks_exact(I::WIDTH).enumerate() {
                for lane in 0..I::WIDTH {
                    square[lane] = tile[lane][vector];
                }
                isa.transpose(&mut square);
                for lane in 0..I::WIDTH {
                    square[lane].store(&mut rows[lane * width + index * I::WIDTH..]);
                }
            }
        }
    }

    /// Takes the change of staged row `offset`, less the multiplier, and eliminates the row above.
    #[inline(always)]
    fn eliminate<I: Isa>(&mut self, isa: I, row: usize, offset: usize) {
        let Scheme { multiplier, inverse_pivot, spot_rows, rates, .. } = self.scheme;
        let (spot, next) = (spot_rows[row], spot_rows[(row + 1).min(spot_rows.len() - 1)]);
        let (rates, blocks) = (&rates[..], rates.len());
        let (values, values_above) = multiplier.pair(row + 1, blocks);
        let (pivots, pivots_above) = inverse_pivot.pair(row + 1, blocks);
        let staged = &self.scheme.staged.rows(offset..offset + 1)[..blocks];
        let old = &self.scheme.time_value.rows(row..row + 1)[..blocks];
        let (one, length) = (isa.splat(1.0), self.length);
        for_each_vector(
            isa,
            blocks,
            #[inline(always)]
            |at| {
                let rate = at.load(rates);
                let upper = spot.weight(2, rate) * length;
                let fill = (upper * next.weight(0, rate))
                    .times_plus(at.load(pivots_above), spot.weight(1, rate));
                let inverse_pivot = one / fill.times_plus(isa.splat(-length), one);
                let known =
                    at.load(values).times_plus(isa.splat(-length), at.load(staged) - at.load(old));
                inverse_pivot.store(at.of(pivots));
                (upper.times_plus(at.load(values_above), known) * inverse_pivot)
                    .store(at.of(values));
            },
        );
    }

    /// Settles `row` from the one below it, which completes that one's multiplier.
    #[inline(always)]
    fn substitute<I: Isa, const EXERCISES: bool>(&mut self, isa: I, row: usize) {
        let Scheme { time_value, ahead, multiplier, settled, spot_rows, rates, .. } = self.scheme;
        let (spot, previous) = (spot_rows[row], spot_rows[row.saturating_sub(1)]);
        let (rates, blocks) = (&rates[..], rates.len());
        let [changes, lifts] = settled;
        let (changes, lifts) = (&mut changes[..blocks], &mut lifts[..blocks]);
        let values = time_value.pair(row, blocks).1;
        let (guesses, guesses_above) = ahead.pair(row + 1, blocks);
        let (multipliers_below, eliminated) = multiplier.pair(row, blocks);
        let pivots = &self.scheme.inverse_pivot.rows(row..row + 1)[..blocks];
        let (zero, length) = (isa.splat(0.0), self.length);
        for_each_vector(
            isa,
            blocks,
            #[inline(always)]
            |at| {
                let (rate, old) = (at.load(rates), at.load(values));
                let response = at.load(pivots) * length;
                let mut change = (spot.weight(0, rate) * response)
                    .times_plus(at.load(changes), at.load(eliminated));
                zero.store(at.of(eliminated));
                if EXERCISES {
                    let (free, carry) = (old + change, (-spot.source(rate)).max(isa.splat(1e-50)));
                    // Where the rate, not the spot, shapes the boundary, the parabola is flatter.
                    let rise = at.load(guesses_above) - at.load(guesses);
                    let cell_gap = rise.max(zero).min(carry * spot.cell_gap);
                    let new = constrain(free, cell_gap, carry * response.abs() * 0.5);
                    let multiplier = at.load(lifts) - previous.weight(2, rate) * (new - free);
                    multiplier.max(zero).store(at.of(multipliers_below));
                    ((new - free) / response).store(at.of(lifts));
                    change = new - old;
                }
                change.store(at.of(changes));
                (old + change).store(at.of(values));
                (old + change + change).store(at.of(guesses));
            },
        );
    }
}

/// One vector's part of a matrix with five diagonals.
struct Stripe<L>([L; 5]);

impl<L: Lanes> Stripe<L> {
    #[inline(always)]
    fn new<I: Isa<Lanes = L>>(isa: I, diagonals: &[Block; 5], lane: usize) -> Self {
        let mut weights = [isa.splat(0.0); 5];
        for (weight, diagonal) in weights.iter_mut().zip(diagonals) {
            *weight = isa.load(&diagonal[lane..]);
        }
        Self(weights)
    }

    /// `values` starts two states below the vector.
    #[inline(always)]
    fn apply<I: Isa<Lanes = L>>(&self, isa: I, values: &[f64]) -> L {
        let values = &values[..I::WIDTH + 4];
        let mut sum = self.0[0] * isa.load(values);
        for k in 1..5 {
            sum = self.0[k].times_plus(isa.load(&values[k..]), sum);
        }
        sum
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
fn constrain<L: Lanes>(free: L, cell_gap: L, push: L) -> L {
    let within = free.max(-push).min(cell_gap);
    let discriminant = (cell_gap - push).times_plus(within, push * cell_gap);
    let cells = (push + within) / (push + discriminant.abs().sqrt());
    (cell_gap * cells * cells).max(free)
}
