//! Where the nodes go at first, in time, rate and spot.

use super::axis::Axis;
use super::claim::Claim;
use super::mesh::{Mesh, MeshLevel, Period};
use super::rate_operator::reflects;
use crate::model::ShortRate;

/// How densely a mesh's nodes lie along each axis.
#[derive(Debug, Clone)]
pub(super) struct NodeLayout {
    start: f64,
    pub(super) states: Axis,
    pub(super) log_spots: Axis,
    /// The coarsest level's intervals in a period as long as the whole mesh.
    intervals: f64,
    /// What every period's intervals are multiplied by.
    pub(super) time_scale: f64,
    pub(super) is_damped: bool,
}

impl NodeLayout {
    /// From `start` to the maturity, in proportions that suit most options.
    pub(super) fn new(claim: &Claim, start: f64) -> Self {
        const TYPICAL_RATE: f64 = 0.05;
        let scales = Scales::new(claim, start);
        let drifted = scales.travel.0.max(scales.travel.1) / scales.deviation;
        let ((low, high), law) = (scales.quoted, claim.law());
        let reversions =
            scales.horizon * (law.drift(low) - law.drift(high)).abs() / (high - low).max(1e-3);
        // Where the rate's noise moves the boundary as much as the spot's does, the two sweeps are
        // the less apt to be taken apart.
        let noise = law.diffusion(TYPICAL_RATE) / TYPICAL_RATE;
        let stock = &claim.parameters.stock;
        let with_yield = if stock.dividend_yield > 0.0 { noise / stock.volatility } else { 0.0 };
        let coupling =
            if claim.is_american { with_yield.max(noise * scales.horizon.sqrt()) } else { 0.0 };
        Self {
            start,
            states: states(claim, &scales),
            log_spots: log_spots(claim, &scales),
            intervals: 14.5
                + 2.0 * drifted.min(30.0)
                + 1.0 * reversions.min(20.0)
                + 2.5 * coupling.min(2.5).powi(2),
            time_scale: 1.0,
            is_damped: false,
        }
    }

    pub(super) fn mesh(&self, claim: &Claim) -> Mesh {
        Mesh {
            log_spots: self.log_spots.nodes(MeshLevel::Fine as usize),
            states: self.states.nodes(2),
            periods: periods(claim, self.start, self.intervals, self.time_scale),
            is_damped: self.is_damped,
        }
    }
}

/// The rates on which to solve for the bond. In one dimension, nodes cost next to nothing.
pub(super) fn bond_rates(claim: &Claim) -> Vec<f64> {
    states(claim, &Scales::new(claim, 0.0)).nodes(16)
}

/// How far the rate and the stock can move over a mesh's life.
struct Scales {
    start: f64,
    horizon: f64,
    /// The least and the most that the short rate exceeds the state by.
    shifts: (f64, f64),
    /// The states that quotes can ask for.
    quoted: (f64, f64),
    /// The stock's own deviation in log terms, `σ √horizon`.
    deviation: f64,
    /// With what the rate's randomness adds.
    total_deviation: f64,
    /// The most that drift carries the log spot down and up, both 0 or more.
    travel: (f64, f64),
}

/// The steps in which paths of the state are traced.
const PATH_STEPS: usize = 100;

impl Scales {
    fn new(claim: &Claim, start: f64) -> Self {
        let (law, stock) = (claim.law(), &claim.parameters.stock);
        let horizon = claim.maturity() - start;
        let jumps = law.jump_times().into_iter().filter(|&t| start < t && t < claim.maturity());
        let times = jumps.flat_map(|time| [time.next_down(), time]);
        let shifts =
            extremes(times.chain([start, claim.maturity().next_down()]).map(|t| law.shift(t)));
        let quoted = (claim.band.start() - shifts.1, claim.band.end() - shifts.0);

        // The log spot's drift, summed along a path of the state that strays by `deviations`.
        let growth = |state: f64, shift: f64, deviations: f64| {
            let mut sum = 0.0;
            let sums = path(law, state, horizon, deviations, 0.0).map(|(state, step)| {
                sum += (state + shift - stock.dividend_yield) * step;
                sum
            });
            let (least, most) = extremes(sums.chain([0.0]));
            (-least, most)
        };
        let travel = (growth(quoted.0, shifts.0, 0.0).0, growth(quoted.1, shifts.1, 0.0).1);
        let strayed = |deviations| growth(quoted.1, 10.0, deviations).1;
        let deviation = stock.volatility * horizon.sqrt();
        let total_deviation = deviation + (strayed(1.0) - strayed(0.0)).abs();
        Self { start, horizon, shifts, quoted, deviation, total_deviation, travel }
    }
}

/// A path of the state that keeps `deviations` standard deviations from its mean, under a drift
/// that is higher by `tilt` times the diffusion. Each item is a state and the time step to it.
fn path(
    law: &dyn ShortRate,
    mut state: f64,
    horizon: f64,
    deviations: f64,
    tilt: f64,
) -> impl Iterator<Item = (f64, f64)> {
    let (lowest, highest) = law.states().into_inner();
    let root_step = horizon.sqrt() / PATH_STEPS as f64;
    (0..PATH_STEPS).map(move |index| {
        let step = root_step * root_step * (2 * index + 1) as f64;
        let noise = law.diffusion(state) * (deviations * root_step + tilt * step);
        let change = law.drift(state) * step + noise;
        // Implicit in the drift, so that fast mean reversion does not overshoot.
        let pull = (law.drift(state) - law.drift(state + change)) * step;
        let damping = if change == 0.0 { 0.0 } else { (pull / change).max(0.0) };
        state = (state + change / (1.0 + damping)).clamp(lowest, highest);
        (state, step)
    })
}

fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)))
}

fn states(claim: &Claim, scales: &Scales) -> Axis {
    /// Past these, discounting has settled a path's worth either way.
    const WIDEST: (f64, f64) = (-2.5, 6.0);
    let Scales { horizon, shifts, quoted, .. } = *scales;
    let (law, stock) = (claim.law(), &claim.parameters.stock);
    let reach = |state: f64, direction: f64| {
        // Measured in shares, the state drifts by `ρσβ` more.
        let tilt = direction * (direction * stock.correlation * stock.volatility).max(0.0);
        let states = path(law, state, horizon, 5.5 * direction, tilt).map(|(state, _)| state);
        extremes(states.chain([state + 0.03 * direction]))
    };
    let (lowest, highest) = law.states().into_inner();
    let low = reach(quoted.0, -1.0).0.max(lowest).max(WIDEST.0);
    let high = reach(quoted.1, 1.0).1.min(highest).min(WIDEST.1);

    // How far the rate diffuses from `state` against its drift.
    let boundary_layer = |state: f64| {
        let (drift, diffusion) = (law.drift(state).abs(), law.diffusion(state));
        (diffusion * horizon.sqrt()).min(diffusion * diffusion / drift.max(1e-12))
    };
    let mut axis = Axis::new(low, high);
    if claim.is_american {
        // The boundary is steepest just beside a short rate of 0.
        let zero = (-0.5 * (shifts.0 + shifts.1)).clamp(low, high);
        let width =
            (0.5 * boundary_layer(zero)).clamp(0.002, 0.03).max(0.5 * (shifts.1 - shifts.0));
        axis.focus(zero, width, 1.6);
        // The floor climbs from there as the time left grows.
        let floor = zero + claim.sign() * 0.9 * boundary_layer(zero);
        axis.cover(zero.min(floor), zero.max(floor), 60.0 * boundary_layer(zero).sqrt() * 0.5);
    }
    if low == lowest && !reflects(law, low) {
        // CIR's `√r` is not smooth there.
        axis.focus(low, claim.tolerance(), 0.9);
    }
    if claim.is_american && stock.dividend_yield > 0.0 {
        // At the maturity the boundary bends where the rate equals the yield.
        let bend = stock.dividend_yield - law.shift(claim.maturity().next_down());
        let width = (stock.dividend_yield * scales.deviation).max(boundary_layer(bend)).max(1e-5);
        axis.focus(bend, width, 2.5);
    }
    for wall in [low, high].into_iter().filter(|&end| reflects(law, end)) {
        axis.focus(wall, (0.5 * boundary_layer(wall)).clamp(1e-4, 0.03), 2.6);
    }
    // A table's bends need nodes, or every grid would miss them alike.
    for knots in law.knots().array_windows() {
        let [below, knot, above] = *knots;
        let share = (knot - below) / (above - below);
        let bend =
            |f: &dyn Fn(f64) -> f64| (f(knot) - (1.0 - share) * f(below) - share * f(above)).abs();
        let effect = (bend(&|r| law.drift(r)) + bend(&|r| law.diffusion(r))) * horizon * horizon;
        axis.cover(below, above, (0.2 * effect / claim.tolerance()).min(1.5));
    }
    // A change of rate moves the forward price, by this many of the stock's deviations in all.
    let sweep = (scales.travel.0 + scales.travel.1) / scales.deviation;
    let (centre, half) = (0.5 * (quoted.0 + quoted.1), 0.5 * (quoted.1 - quoted.0));
    axis.focus(centre, half.max(1e-3), 5.0 + 0.8 * sweep.min(20.0));
    axis
}

fn log_spots(claim: &Claim, scales: &Scales) -> Axis {
    /// Below this the value is linear in the spot to well within any tolerance.
    const LOWEST: f64 = -17.0;
    const HIGHEST: f64 = 32.0;
    let Scales { deviation, total_deviation, travel, .. } = *scales;
    let stock = &claim.parameters.stock;
    let margin = 5.0 * total_deviation;
    let dividends = stock.dividends.iter().filter(|dividend| dividend.time > scales.start);
    let paid: f64 = dividends.clone().map(|dividend| dividend.amount).sum();
    let mut low = -travel.1 - margin;
    let mut high = paid.ln_1p() + travel.0 + margin + 0.5 * deviation * total_deviation;
    let mut axis = Axis::new(0.0, 0.0);

    // Drift against the boundary confines the time value to a boundary layer this thin beside the
    // strike.
    let fastest = claim.carry(*claim.band.end(), claim.sign());
    let fastest = fastest.max(claim.carry(*claim.band.start(), claim.sign())).max(1e-12);
    let boundary_layer =
        if claim.is_american { stock.volatility.powi(2) / fastest } else { f64::MAX };
    let width = (0.5 * deviation).min(boundary_layer).clamp(0.01 * deviation, 1.0);
    axis.focus(0.0, width, 8.5);
    let drifted = (travel.0 + travel.1 + paid.ln_1p()) / deviation;
    axis.cover(-travel.1, travel.0 + paid.ln_1p(), (3.0 * drifted).min(150.0));
    if claim.is_american {
        let deep = -claim.sign() * (2.5 * deviation).min(3.0);
        axis.cover(deep.min(0.0), deep.max(0.0), 10.0);
    }

    // With a yield, the boundary starts from `r/q`, which can be far from the strike.
    if claim.is_american && stock.dividend_yield > 0.0 {
        if claim.is_put() {
            low = low.min(-7.0);
            axis.cover(-2.0, 0.0, 20.0);
        } else {
            let farthest = (claim.band.end().max(0.01) / stock.dividend_yield).ln().max(0.0);
            high = high.max(farthest + 0.5 + margin);
            axis.cover(0.0, farthest.min(2.0), 20.0);
        }
    }
    // A dividend takes a stock that is worth less to 0, which leaves a kink in a put.
    if let Some(last) = dividends.clone().next_back().filter(|_| claim.is_put()) {
        let least = dividends.map(|dividend| dividend.amount).fold(f64::MAX, f64::min);
        low = low.min(least.ln() - travel.1 - margin).min(if claim.is_american {
            -11.0
        } else {
            0.0
        });
        let cells = |amount: f64| 8.0 * amount.min(1.0).cbrt();
        axis.focus(last.amount.ln(), width, cells(last.amount));
        axis.cover(last.amount.ln(), paid.ln(), 4.0 * cells(paid));
    }
    // Stencils are polynomials in the spot, which fail where it grows manyfold from node to node.
    (axis.low, axis.high) = (low.max(LOWEST), high.min(HIGHEST));
    axis.cover(axis.low, axis.high, 1.5 * (axis.high - axis.low));
    axis
}

fn periods(claim: &Claim, start: f64, intervals: f64, scale: f64) -> Vec<Period> {
    let dividends = &claim.parameters.stock.dividends;
    let mut ends = claim.law().jump_times();
    ends.extend(dividends.iter().map(|dividend| dividend.time));
    ends.retain(|&time| start < time && time < claim.maturity());
    ends.extend([start, claim.maturity()]);
    ends.sort_by(|a, b| b.total_cmp(a));
    ends.dedup();

    let horizon = claim.maturity() - start;
    let period = |pair: &[f64]| {
        let (start, end) = (pair[1], pair[0]);
        let dividend =
            dividends.iter().find(|paid| paid.time == end).map_or(0.0, |paid| paid.amount);
        // A put's boundary leaps up once the interest until the dividend outweighs it.
        let leap = if claim.is_american && claim.is_put() {
            90.0 * dividend.min(0.1).powf(0.25)
        } else {
            0.0
        };
        let intervals = scale * leap.max(intervals / horizon.sqrt()) * (end - start).sqrt();
        Period { start, end, dividend, intervals: intervals.ceil().max(3.0) as usize }
    };
    ends.windows(2).map(period).collect()
}
