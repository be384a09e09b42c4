//! The layout of the first mesh, in time, rate and spot.
//!
//! Each feature of the value has a place and a width, which follow from the market, and a number of
//! cells, which comes from the [`MeshTuning`]. Refinement mends a poor guess, so the layout bears
//! on time alone.

use super::axis::Axis;
use super::claim::Claim;
use super::mesh::{Mesh, MeshLevel, Period};
use super::rate_operator::reflects;
use super::scales::{Scales, extremes, path};
use super::tuning::MeshTuning;

/// How many standard deviations the axes reach past what is quoted. The chance of going further is
/// 3e-7 for the spot and 2e-8 for the rate, whose far paths weigh more for their discount.
const SPOT_DEVIATIONS: f64 = 5.0;
const RATE_DEVIATIONS: f64 = 5.5;

/// Drift and reversion call for nodes up to this many deviations or reversions. Past that the first
/// mesh would be at the work limit, with nothing left for where the errors turn out to be.
const MOST_DRIFT: f64 = 30.0;

/// A cubic in time needs four slices.
const LEAST_INTERVALS: f64 = 3.0;

/// The resolution of a mesh along each axis.
#[derive(Debug, Clone)]
pub(super) struct NodeLayout {
    pub(super) states: Axis,
    pub(super) log_spots: Axis,
    /// The periods, from the maturity backwards.
    pub(super) periods: Vec<PeriodLayout>,
    pub(super) is_damped: bool,
}

/// A [`Period`], and the fewest intervals and steps that its coarsest level is to have.
#[derive(Debug, Clone)]
pub(super) struct PeriodLayout {
    start: f64,
    end: f64,
    dividend: f64,
    pub(super) intervals: f64,
    pub(super) steps: f64,
}

impl NodeLayout {
    /// Lays out a mesh from `start` to the maturity, in proportions that suit most options.
    pub(super) fn new(claim: &Claim, start: f64, tuning: &MeshTuning) -> Self {
        let scales = Scales::new(claim, start);
        Self {
            states: states(claim, &scales, tuning),
            log_spots: log_spots(claim, &scales, tuning),
            periods: periods(claim, &scales, tuning),
            is_damped: false,
        }
    }

    /// Multiplies the states by one factor, and the nodes in spot and time by the other.
    pub(super) fn scale(&mut self, states: f64, spot_and_time: f64) {
        self.states.scale(states);
        self.log_spots.scale(spot_and_time);
        for period in &mut self.periods {
            period.intervals *= spot_and_time;
            period.steps *= spot_and_time;
        }
    }

    pub(super) fn mesh(&self) -> Mesh {
        let period = |&PeriodLayout { start, end, dividend, intervals, steps }: &PeriodLayout| {
            let intervals = intervals.max(LEAST_INTERVALS);
            let steps_an_interval = (steps / intervals).round().max(1.0);
            let intervals = intervals.max(steps / steps_an_interval).ceil() as usize;
            let steps_an_interval = steps_an_interval as usize;
            Period { start, end, dividend, intervals, steps_an_interval }
        };
        Mesh {
            log_spots: self.log_spots.nodes(MeshLevel::Fine as usize),
            states: self.states.nodes(2),
            periods: self.periods.iter().map(period).collect(),
            is_damped: self.is_damped,
        }
    }
}

/// The rates on which to solve for the bond. In one dimension, nodes cost next to nothing.
pub(super) fn bond_rates(claim: &Claim) -> Vec<f64> {
    states(claim, &Scales::new(claim, 0.0), &MeshTuning::SEARCHED).nodes(16)
}

pub(super) fn states(claim: &Claim, scales: &Scales, tuning: &MeshTuning) -> Axis {
    /// The widest range of states. Past it, discounting has settled a path's worth either way.
    const WIDEST: (f64, f64) = (-2.5, 6.0);
    /// The least margin past the quoted rates: the one-sided rows at an end, two cells or so.
    const MARGIN: f64 = 0.03;
    /// A feature along the rate is taken to be no narrower than this, nor wider than the margin.
    const NARROWEST: f64 = 1e-4;
    let Scales { horizon, shifts, quoted, .. } = *scales;
    let (law, stock) = (claim.law(), claim.parameters.stock());
    let reach = |state: f64, direction: f64| {
        // Measured in shares, the state drifts by `ρσβ` more.
        let tilt = direction * (direction * stock.correlation * stock.volatility).max(0.0);
        let states = path(law, state, horizon, RATE_DEVIATIONS * direction, tilt);
        extremes(states.map(|(state, _)| state).chain([state + MARGIN * direction]))
    };
    let (lowest, highest) = law.states().into_inner();
    let low = reach(quoted.0, -1.0).0.max(lowest).max(WIDEST.0);
    let high = reach(quoted.1, 1.0).1.min(highest).min(WIDEST.1);

    // The boundary layer is how far the rate diffuses from `state` against its drift.
    let boundary_layer = |state: f64| {
        let (drift, diffusion) = (law.drift(state).abs(), law.diffusion(state));
        (diffusion * diffusion / drift).min(diffusion * horizon.sqrt())
    };
    let mut axis = Axis::new(low, high);
    if claim.is_american {
        // The boundary is steepest just beside a short rate of 0.
        let zero = (-0.5 * (shifts.0 + shifts.1)).clamp(low, high);
        let layer = boundary_layer(zero);
        let width = (0.5 * layer).max(tuning.width_at_zero).min(MARGIN);
        axis.concentrate(zero, width.max(0.5 * (shifts.1 - shifts.0)), tuning.states_at_zero);
        // The floor climbs from there as the time left grows.
        let floor = zero + claim.sign() * layer;
        axis.cover(zero.min(floor), zero.max(floor), tuning.states_along_floor * layer.sqrt());
    }
    if low == lowest && !reflects(law, low) {
        // CIR's `√r` is not smooth there.
        axis.concentrate(low, claim.tolerance(), tuning.states_at_root);
    }
    if claim.is_american && stock.dividend_yield > 0.0 {
        // At the maturity the boundary bends where the rate equals the yield.
        let bend = stock.dividend_yield - law.shift(claim.maturity().next_down());
        let width = (stock.dividend_yield * scales.deviation).max(boundary_layer(bend));
        axis.concentrate(bend, width.max(NARROWEST), tuning.states_at_yield);
    }
    for wall in [low, high].into_iter().filter(|&end| reflects(law, end)) {
        let width = (0.5 * boundary_layer(wall)).clamp(NARROWEST, MARGIN);
        axis.concentrate(wall, width, tuning.states_at_wall);
    }
    // A table's bends need nodes, or every grid would miss them alike: up to three for each row,
    // once a fifth of what the bend does to a price is above the tolerance.
    for knots in law.knots().array_windows() {
        let [below, knot, above] = *knots;
        let share = (knot - below) / (above - below);
        let bend =
            |f: &dyn Fn(f64) -> f64| (f(knot) - (1.0 - share) * f(below) - share * f(above)).abs();
        let effect = (bend(&|r| law.drift(r)) + bend(&|r| law.diffusion(r))) * horizon * horizon;
        axis.cover(below, above, (0.2 * effect / claim.tolerance()).min(1.5));
    }
    // The rows at an end are of low order, and their error fades by the node.
    axis.cover(low, quoted.0, tuning.states_in_margin);
    axis.cover(quoted.1, high, tuning.states_in_margin);
    // A change of rate moves the forward price, by this many of the stock's deviations in all.
    let sweep = ((scales.travel.0 + scales.travel.1) / scales.deviation).min(MOST_DRIFT);
    let (centre, half) = (0.5 * (quoted.0 + quoted.1), 0.5 * (quoted.1 - quoted.0));
    axis.concentrate(
        centre,
        half.max(10.0 * NARROWEST),
        tuning.states + tuning.states_by_drift * sweep,
    );
    axis
}

fn log_spots(claim: &Claim, scales: &Scales, tuning: &MeshTuning) -> Axis {
    /// Below this the value is linear in the spot to well within any tolerance.
    const LOWEST: f64 = -17.0;
    const HIGHEST: f64 = 32.0;
    /// How low a put's boundary is followed, where it falls towards 0 with the rate. With a yield it
    /// is `r/q`, and `e⁻⁷` is half the boundary's tolerance. Before a dividend it leaves a kink in
    /// the price, and `e⁻¹¹` is about the price's.
    const LOWEST_WITH_A_YIELD: f64 = -7.0;
    const LOWEST_WITH_DIVIDENDS: f64 = -11.0;
    /// The cells at a put's last dividend, for one as large as the strike. Refinement adds none there.
    const CELLS_AT_RUIN: f64 = 12.0;
    /// Stencils are polynomials in the spot, which fail where it grows manyfold from node to node.
    /// This many cells for each factor of `e` keep that growth near 2.
    const LEAST_RESOLUTION: f64 = 1.5;
    let Scales { deviation, total_deviation, travel, .. } = *scales;
    let stock = claim.parameters.stock();
    let margin = SPOT_DEVIATIONS * total_deviation;
    let dividends =
        claim.parameters.market.dividends.iter().filter(|dividend| dividend.time > scales.start);
    let paid = claim.unpaid_dividends(scales.start);
    let mut low = -travel.1 - margin;
    let mut high = paid.ln_1p() + travel.0 + margin + 0.5 * deviation * total_deviation;
    let mut axis = Axis::new(0.0, 0.0);

    // Drift against the boundary confines the time value to a boundary layer this thin beside the
    // strike.
    let carry = |&rate: &f64| claim.carry(rate, claim.sign());
    let fastest = carry(claim.band.end()).max(carry(claim.band.start())).max(0.0);
    let layer = if claim.is_american { stock.volatility.powi(2) / fastest } else { f64::MAX };
    let width = (0.5 * deviation).min(layer).clamp(0.01 * deviation, 1.0);
    axis.concentrate(0.0, width, tuning.spots_at_strike);
    // A negative term ends the long tails of that concentration, where the strike is out of reach.
    axis.concentrate(0.0, tuning.reach * (high - low).max(2.0 * width), -tuning.spots_at_strike);
    let drifted = ((travel.0 + travel.1 + paid.ln_1p()) / deviation).min(2.0 * MOST_DRIFT);
    axis.cover(-travel.1, travel.0 + paid.ln_1p(), tuning.spots_by_drift * drifted);
    if claim.is_american {
        // The boundary is within three deviations of the strike, but for low rates.
        let depth = (tuning.depth * deviation).min(3.0);
        let deep = -claim.sign() * depth;
        axis.cover(deep.min(0.0), deep.max(0.0), tuning.spots_in_the_money);
        if claim.is_put() && paid > 0.0 {
            // At the highest rates, the boundary leaps to within that layer.
            axis.cover(-layer.min(depth), 0.0, tuning.spots_at_leap);
        }
    }

    // With a yield, the boundary starts from `r/q`, which can be far from the strike. Nodes cover
    // it to a factor of `e²`.
    if claim.is_american && stock.dividend_yield > 0.0 {
        if claim.is_put() {
            low = low.min(LOWEST_WITH_A_YIELD);
            axis.cover(-2.0, 0.0, tuning.spots_with_yield);
        } else {
            let farthest = (claim.band.end().max(0.01) / stock.dividend_yield).ln().max(0.0);
            high = high.max(farthest + 0.5 + margin);
            axis.cover(0.0, farthest.min(2.0), tuning.spots_with_yield);
        }
    }
    // A dividend takes a stock that is worth less to 0, which leaves a kink in a put.
    if let Some(last) = dividends.clone().next_back().filter(|_| claim.is_put()) {
        let least = dividends.map(|dividend| dividend.amount).fold(f64::MAX, f64::min);
        let followed = if claim.is_american { LOWEST_WITH_DIVIDENDS } else { 0.0 };
        low = low.min(least.ln() - travel.1 - margin).min(followed);
        // The kink's error is its size times the cube of a cell, after extrapolation.
        let cells = |amount: f64| CELLS_AT_RUIN * amount.min(1.0).cbrt();
        axis.concentrate(last.amount.ln(), width, cells(last.amount));
        axis.cover(last.amount.ln(), paid.ln(), 4.0 * cells(paid));
    }
    (axis.low, axis.high) = (low.max(LOWEST), high.min(HIGHEST));
    axis.cover(axis.low, axis.high, LEAST_RESOLUTION * (axis.high - axis.low));
    axis
}

/// The steps of a period as long as the whole mesh.
fn steps(claim: &Claim, scales: &Scales, tuning: &MeshTuning) -> f64 {
    const TYPICAL_RATE: f64 = 0.05;
    /// The steps for each squared unit of coupling. The error of splitting a step falls too slowly for
    /// the estimate to see all of it, so these bear on the promise, and `benches/sweep.py` checks them.
    const STEPS_BY_COUPLING: f64 = 12.0;
    const MOST_COUPLING: f64 = 2.0;
    let ((low, high), law, stock) = (scales.quoted, claim.law(), claim.parameters.stock());
    let drifted = scales.travel.0.max(scales.travel.1) / scales.deviation;
    let reversions = scales.horizon * (law.drift(low) - law.drift(high)).abs() / (high - low);
    // Where the rate's noise moves the boundary as much as the spot's does, splitting a step into
    // two sweeps costs more accuracy.
    let noise = if claim.is_american { law.diffusion(TYPICAL_RATE) / TYPICAL_RATE } else { 0.0 };
    let with_yield = if stock.dividend_yield > 0.0 { noise / stock.volatility } else { 0.0 };
    let coupling = with_yield.max(noise * scales.horizon.sqrt());
    tuning.steps
        + tuning.steps_by_drift * drifted.min(MOST_DRIFT)
        + tuning.steps_by_reversion * reversions.min(MOST_DRIFT)
        + STEPS_BY_COUPLING * coupling.min(MOST_COUPLING).powi(2)
}

fn periods(claim: &Claim, scales: &Scales, tuning: &MeshTuning) -> Vec<PeriodLayout> {
    let stock = claim.parameters.stock();
    let mut ends = claim.law().jump_times();
    ends.extend(claim.parameters.market.dividends.iter().map(|dividend| dividend.time));
    ends.retain(|&time| scales.start < time && time < claim.maturity());
    ends.extend([scales.start, claim.maturity()]);
    ends.sort_by(|a, b| b.total_cmp(a));
    ends.dedup();

    let all_steps = steps(claim, scales, tuning);
    let period = |&[end, start]: &[f64; 2]| {
        let next = claim.parameters.market.dividends.iter().find(|next| next.time >= end);
        // Before a dividend the boundary moves fast, and must be read between close slices. A put's
        // boundary leaps, and the more sharply the larger the dividend is against the stock's variance.
        let before_dividend = match next.filter(|_| claim.is_american) {
            Some(next) if claim.is_put() => {
                let sharpness = (next.amount / stock.volatility.powi(2)).min(1.0);
                tuning.intervals_at_leap * sharpness.powf(tuning.leap_power)
            }
            Some(_) => tuning.intervals_of_call,
            None => 0.0,
        };
        let steps = all_steps * ((end - start) / scales.horizon).sqrt();
        let intervals =
            (steps / tuning.steps_an_interval).max(before_dividend * (end - start).sqrt());
        let dividend = next.filter(|next| next.time == end).map_or(0.0, |next| next.amount);
        PeriodLayout { start, end, dividend, intervals, steps }
    };
    ends.array_windows().map(period).collect()
}
