//! How far the rate and the stock can move, which decides where a mesh must reach.

use super::claim::Claim;
use crate::model::ShortRate;

/// How far the rate and the stock can move over a mesh's life.
pub(super) struct Scales {
    pub(super) start: f64,
    pub(super) horizon: f64,
    /// The least and the most that the short rate exceeds the state by.
    pub(super) shifts: (f64, f64),
    /// The states that quotes can ask for.
    pub(super) quoted: (f64, f64),
    /// The stock's own deviation in log terms, `σ √horizon`.
    pub(super) deviation: f64,
    /// The same deviation, with what the rate's randomness adds.
    pub(super) total_deviation: f64,
    /// The most that drift carries the log spot down and up, both 0 or more.
    pub(super) travel: (f64, f64),
}

/// The number of steps in which a path of the state is traced.
const PATH_STEPS: usize = 100;

impl Scales {
    pub(super) fn new(claim: &Claim, start: f64) -> Self {
        let (law, stock) = (claim.law(), claim.parameters.stock());
        let horizon = claim.maturity() - start;
        let jumps = law.jump_times().into_iter().filter(|&t| start < t && t < claim.maturity());
        let times = jumps.flat_map(|time| [time.next_down(), time]);
        let shifts =
            extremes(times.chain([start, claim.maturity().next_down()]).map(|t| law.shift(t)));
        let quoted = (claim.band.start() - shifts.1, claim.band.end() - shifts.0);

        // `growth` sums the log spot's drift along a path of the state that strays by `deviations`.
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
        // With a shift this high the sum only rises, so its maximum is at the path's end.
        let strayed = |deviations| growth(quoted.1, 10.0, deviations).1;
        let deviation = stock.volatility * horizon.sqrt();
        let total_deviation = deviation + (strayed(1.0) - strayed(0.0)).abs();
        Self { start, horizon, shifts, quoted, deviation, total_deviation, travel }
    }
}

/// A path of the state that keeps `deviations` standard deviations from its mean, under a drift
/// that is higher by `tilt` times the diffusion. Each item is a state and the time step to it.
pub(super) fn path(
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
        // The step is implicit in the drift, so that fast mean reversion does not overshoot.
        let pull = (law.drift(state) - law.drift(state + change)) * step;
        let damping = if change == 0.0 { 0.0 } else { (pull / change).max(0.0) };
        state = (state + change / (1.0 + damping)).clamp(lowest, highest);
        (state, step)
    })
}

pub(super) fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)))
}
