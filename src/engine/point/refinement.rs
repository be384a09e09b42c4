//! Which grids to try first, which next, and when to stop.

use super::discretisation::{PointDiscretisation, Sizing};
use super::extrapolation::{Extrapolated, GridFamily, NESTED, RateProbe};
use super::goal::Goal;
use super::option::PointOption;
use super::rate_axis::RATE_AXES;
use super::readout::GridValue;
use super::workspace::MOST_VALUES;
use crate::engine::{Context, ContinuationValue};
use crate::error::Error;

/// The sharpest focus. It places the exercise boundary to about 1e-5 of a standard deviation.
const LEAST_FOCUS: f64 = 1.0 / 4096.0;
/// The coarsest grid is trusted to choose a focus down to this. It places the boundary so roughly
/// that the focus is for this many times the time to it.
const LEAST_FIRST_FOCUS: f64 = 0.25;
const FIRST_LOOK: f64 = 6.0;
/// Where its roughness is this many times the goal, eight rates are not tried.
const TOO_ROUGH: f64 = 10.0;

/// The price's usual error at a density of 1, for each unit of the spot's standard deviation, and
/// the share by which each dividend adds to an American option's.
const AMERICAN_ERROR: f64 = 2e-5;
const EUROPEAN_ERROR: f64 = 3e-6;
const DIVIDEND_ERROR: f64 = 0.2;
/// Under this, the coarsest grid has too few nodes for an extrapolation.
const LEAST_DENSITY: f64 = 0.6;
/// A further try aims this many times under the goal, so that it is usually the last.
const AIM: f64 = 1.6;

/// The rates are probed only if the other errors are within this many times the goal.
const WORTH_PROBING: f64 = 2.0;
/// What may remain of the rate's error after a probe is its correction, and this share of the
/// roughness: two axes that are both far too coarse can agree.
const UNSEEN: f64 = 1e-3;
/// The share of the goal that this may take, before more rates are tried.
const RATE_SHARE: f64 = 0.6;
/// A share of the goal that is too small to be worth a probe, and that twice the rates would leave.
const SMALL_SHARE: f64 = 0.25;

/// A value that has been refined, and how to solve a nearby option in the same way.
#[derive(Debug, Clone)]
pub(super) struct Refined {
    /// With the rate's correction and error.
    pub(super) result: Extrapolated,
    pub(super) discretisation: PointDiscretisation,
    /// That whose correction `result` has, if any.
    pub(super) probe: Option<RateProbe>,
}

/// The errors of one try, as multiples of the goal.
#[derive(Debug, Clone, Copy)]
struct ErrorShares {
    in_spot_and_time: f64,
    in_rates: f64,
    /// Whether that in the rates was measured, or only bounded.
    is_probed: bool,
}

/// The search for grids on which one option meets a goal.
pub(super) struct PointRefinement<'a> {
    option: &'a PointOption<'a>,
    goal: &'a Goal,
    context: &'a Context,
    /// The values that may still be computed.
    budget: usize,
}

impl<'a> PointRefinement<'a> {
    pub(super) fn new(option: &'a PointOption<'a>, goal: &'a Goal, context: &'a Context) -> Self {
        Self { option, goal, context, budget: goal.most_work }
    }

    /// The first result that meets the goal, or else the closest. `None` if even the first grids are
    /// past the work limit.
    pub(super) fn run(mut self) -> Result<Option<Refined>, Error> {
        let (mut sizing, mut best) = (self.first_sizing(), None::<(f64, Refined)>);
        let mut is_first = true;
        loop {
            let discretisation = PointDiscretisation::new(self.option, sizing);
            if !self.spend(NESTED.map(|parts| (&discretisation, parts))) {
                return Ok(best.map(|(_, refined)| refined));
            }
            let Self { option, context, .. } = self;
            let grids = GridFamily { option, discretisation: &discretisation, context };
            let coarse = grids.coarsest()?;
            if std::mem::take(&mut is_first) {
                sizing = self.after_first_look(sizing, &coarse);
                if sizing != discretisation.sizing {
                    continue;
                }
            }
            let mut result = grids.extrapolate(coarse)?;
            let in_spot_and_time = self.excess(&result, result.error);
            let probe = self.probe_if_needed(&grids, &result, in_spot_and_time)?;
            let unseen = result.roughness * UNSEEN;
            let of_rates = probe.map_or(result.roughness, |probe| probe.change + unseen);
            if let Some(probe) = probe.filter(|_| !result.is_exercised) {
                result.value = result.value + probe.correction;
            }
            result.error = result.error + of_rates;

            let excess = self.excess(&result, result.error);
            let refined = Refined { result, discretisation, probe };
            if excess <= 1.0 {
                return Ok(Some(refined));
            }
            // A probe of more rates overrules what one of fewer found.
            let is_better = |(least, best): &(f64, Refined)| {
                excess < *least
                    || probe.is_some() && sizing.rates > best.discretisation.sizing.rates
            };
            if best.as_ref().is_none_or(is_better) {
                best = Some((excess, refined));
            }
            let shares = ErrorShares {
                in_spot_and_time,
                in_rates: self.excess(&result, of_rates),
                is_probed: probe.is_some(),
            };
            match self.next_sizing(sizing, result.encounter, shares) {
                Some(next) => sizing = next,
                None => return Ok(best.map(|(_, refined)| refined)),
            }
        }
    }

    /// The error at a density of 1 grows with the standard deviation and with the dividends, and
    /// falls as the density's cube.
    fn first_sizing(&self) -> Sizing {
        let dividends = self.option.dividends().len().min(12) as f64;
        let usual = match self.option.is_american() {
            true => AMERICAN_ERROR * (1.0 + DIVIDEND_ERROR * dividends),
            false => EUROPEAN_ERROR,
        };
        let error = usual * self.option.deviation().min(1.0);
        let density = (error / self.goal.price).cbrt().clamp(LEAST_DENSITY, 4.0);
        Sizing { density: in_steps(density), focus: 1.0, rates: 0 }
    }

    /// The coarsest grid costs a twentieth of the three, and shows whether to look closer, and whether
    /// eight rates are hopeless.
    fn after_first_look(&self, first: Sizing, coarse: &GridValue) -> Sizing {
        let focus = self.focus_on(FIRST_LOOK * coarse.encounter).max(LEAST_FIRST_FOCUS);
        let is_rough = focus == 1.0 && coarse.roughness.price > TOO_ROUGH * self.goal.price;
        Sizing { focus, rates: usize::from(is_rough && self.option.is_american()), ..first }
    }

    /// `None` if nothing finer would help.
    fn next_sizing(&self, last: Sizing, encounter: f64, errors: ErrorShares) -> Option<Sizing> {
        let ErrorShares { in_spot_and_time, in_rates, is_probed } = errors;
        let focus = self.focus_on(encounter).clamp(0.25 * last.focus, last.focus).max(LEAST_FOCUS);
        if focus < last.focus {
            return Some(Sizing { focus, ..last });
        }
        // The last of the axes serves only to probe the one before it.
        let rates = match is_probed && in_rates > RATE_SHARE {
            true => (last.rates + 1).min(RATE_AXES.len() - 2),
            false => last.rates,
        };
        let of_rates = if is_probed && rates == last.rates {
            in_rates
        } else {
            SMALL_SHARE * in_rates.min(1.0)
        };
        let growth = match in_spot_and_time / (1.0 - of_rates).max(0.1) {
            ..=1.0 if rates > last.rates => 1.0,
            _ if of_rates > in_spot_and_time.max(1.0) => return None,
            // The error falls as the density to a power between 2 and 3.
            excess => (AIM * excess).powf(0.4).clamp(1.25, 3.0),
        };
        Some(Sizing { density: in_steps(last.density * growth), focus, rates })
    }

    /// The power of 2 that resolves what happens at `time` from the point.
    fn focus_on(&self, time: f64) -> f64 {
        (0.5 * (time / self.option.life()).log2()).ceil().min(0.0).exp2()
    }

    /// The roughness along the rate is a safe bound on its error, and as a rule a small one. Where
    /// it alone stands between `result` and the goal, that error is measured.
    fn probe_if_needed(
        &mut self,
        grids: &GridFamily,
        result: &Extrapolated,
        in_spot_and_time: f64,
    ) -> Result<Option<RateProbe>, Error> {
        let is_met = self.excess(result, result.error + result.roughness) <= 1.0;
        let is_small = self.excess(result, result.roughness) <= SMALL_SHARE;
        if is_met || is_small || in_spot_and_time > WORTH_PROBING {
            return Ok(None);
        }
        let pair = grids.discretisation.rate_probe(self.option);
        self.spend(pair.each_ref().map(|grid| (grid, 1)))
            .then(|| grids.probe_rates(&pair))
            .transpose()
    }

    fn excess(&self, result: &Extrapolated, error: ContinuationValue) -> f64 {
        self.goal.caution * self.goal.excess(self.option, &result.value, &error).0
    }

    /// Takes the work of these grids from the budget, if it has that much and they fit in memory.
    fn spend<const N: usize>(&mut self, grids: [(&PointDiscretisation, usize); N]) -> bool {
        let work: usize = grids.iter().map(|(grid, parts)| grid.work(*parts)).sum();
        let fits = grids.iter().all(|(grid, parts)| grid.size(*parts) <= MOST_VALUES);
        let is_affordable = fits && work <= self.budget;
        self.budget -= if is_affordable { work } else { 0 };
        is_affordable
    }
}

/// The nearest power of `2^¼`. The grids then stay the same over a range of volatilities, and so
/// the price is smooth there.
fn in_steps(density: f64) -> f64 {
    ((4.0 * density.log2()).round() / 4.0).exp2()
}
