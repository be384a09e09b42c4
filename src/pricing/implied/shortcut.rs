//! A volatility for one refined solve, where a full search takes three or four.
//!
//! Rough prices place the root, and the point engine solves there. It is then as close as a chain
//! promises, but not the exact inverse of a quote.

use super::curves::{Stop, Subject};
use super::inversion::{Inversion, Lead, Verdict};
use super::neighbourhood::Neighbourhood;
use super::search::{Crossing, Root};
use super::verdict::Target;
use crate::engine::{Attempt, Context, Cost, Goal, NearbyValues, PointSolution, Preference, Route};
use crate::error::Error;
use crate::model::limits::VOLATILITY;
use crate::model::{OptionInMarket, Point};

/// The volatility is promised to ten times the price's tolerance where vega is at least this share
/// of the strike. So where vega is larger, the price's tolerance can grow with it.
const PROMISED_FROM_VEGA: f64 = 0.1;
/// The Greeks' estimates are cautious. At this multiple of them, no Greek of a chain like SPY's was
/// further off than the engine promises, and the chain takes a tenth less time.
const LOOSER_GREEKS: f64 = 1.4;
/// The share by which the vega of rough prices may be off.
const ROUGH_VEGA_ERROR: f64 = 0.15;

/// How closely a volatility is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Precision {
    /// Enough to steer by.
    Rough,
    Promised,
}

/// The volatility that gives `price` at a checked `point`, if one does.
pub(crate) fn volatility_of(
    option: &OptionInMarket,
    point: Point,
    price: f64,
    precision: Precision,
    context: &Context,
) -> Result<Option<f64>, Error> {
    let inversion = Inversion::new(Target::checked(option, point, price)?, context);
    match precision == Precision::Rough && takes_point_engine(&inversion) {
        true => Ok(lead(&inversion)?.map(|lead| lead.root.volatility)),
        false => volatility_alone(&inversion),
    }
}

/// The root and its neighbourhood, which reaches to prices `half_spread` either way if it can.
pub(super) fn locate<'a>(
    mid: &'a Inversion,
    half_spread: f64,
) -> Result<Option<(Neighbourhood<'a>, Root)>, Error> {
    let Target { option, .. } = mid.target;
    let Some((lead, centre)) = solve_at_lead(mid, Goal::new(option.method.accuracy))? else {
        return Ok(None);
    };
    let spread = half_spread / (option.contract.strike * lead.root.vega * lead.root.volatility);
    let near = Neighbourhood::new(&mid.subject, lead, centre, spread)?;
    let root = near.as_ref().and_then(|near| near.near_root(mid.target.unit_price()));
    Ok(near.zip(root.and_then(|root| mid.target.judge(Crossing::At(root)).ok())))
}

/// The root, for a caller who wants no Greeks.
pub(super) fn volatility_alone(inversion: &Inversion) -> Result<Option<f64>, Error> {
    // Rough prices miss a root only next to the least price, where it would be barely determined.
    if takes_point_engine(inversion) && lead(inversion)?.is_none() {
        return Ok(None);
    }
    let goal = Goal::new(inversion.target.option.method.accuracy).without_greeks();
    let solved = solve_at_lead(inversion, goal)?;
    let (subject, target) = (&inversion.subject, inversion.target.unit_price());
    let root = solved
        .map(|(lead, solution)| step_to_root(subject, target, lead.root, &solution))
        .transpose()?;
    match root.flatten().and_then(|root| inversion.target.judge(Crossing::At(root)).ok()) {
        Some(root) => Ok(Some(root.volatility)),
        None => Ok(full_search(inversion)?.ok().map(|found| found.volatility)),
    }
}

/// For where the shortcut does not serve.
pub(super) fn full_search(inversion: &Inversion) -> Result<Verdict, Error> {
    inversion.run(Preference::Point, Cost::Slow).map_err(Stop::into_error)
}

/// `goal`, for a price from which `root` is wanted.
pub(super) fn goal_at(goal: Goal, root: Root) -> Goal {
    goal.loosened_by((root.vega / PROMISED_FROM_VEGA).max(1.0), LOOSER_GREEKS)
}

/// Whether the price is within half its tolerance of the least one. The finest grids could find a
/// volatility for it, but a quote's last digit would move that far.
pub(super) fn is_too_near_least_price(inversion: &Inversion) -> bool {
    inversion
        .target
        .is_at_least_price(0.5 * Goal::new(inversion.target.option.method.accuracy).price)
}

fn takes_point_engine(inversion: &Inversion) -> bool {
    Route::new(inversion.target.option, Preference::Point).starts_at_point()
}

fn lead<'a>(inversion: &'a Inversion) -> Result<Option<&'a Lead>, Error> {
    let is_refused = || inversion.target.check_bounds(&inversion.proxy).is_err();
    if !takes_point_engine(inversion) || is_refused() || is_too_near_least_price(inversion) {
        return Ok(None);
    }
    inversion.rough_lead().map_err(Stop::into_error)
}

/// The refined solve at the rough root, if that root is plainly the only one and the solve keeps the
/// promise.
fn solve_at_lead<'a>(
    inversion: &'a Inversion,
    goal: Goal,
) -> Result<Option<(&'a Lead, PointSolution)>, Error> {
    let is_plain = |lead: &&Lead| {
        let [low, high] = [0.8, 1.2].map(|ratio| ratio * lead.root.volatility);
        let is_in_range = VOLATILITY.contains(low) && VOLATILITY.contains(high);
        is_in_range && inversion.proxy.is_only_root(low) && lead.root.vega > 0.0
    };
    let Some(lead) = lead(inversion)?.filter(is_plain) else { return Ok(None) };
    let (subject, root) = (&inversion.subject, lead.root);
    let (parameters, goal) = (subject.at(root.volatility), goal_at(goal, root));
    let Attempt::Solved(solution) =
        PointSolution::american(&parameters, subject.point, &goal, subject.context)?
    else {
        return Ok(None);
    };
    let is_kept = solution.meets_goal || root.vega < PROMISED_FROM_VEGA;
    Ok((is_kept && !solution.is_exercised).then_some((lead, solution)))
}

/// One step along the rough vega, if that is short enough to trust. A longer one is checked, and
/// scaled by what it achieved.
fn step_to_root(
    subject: &Subject,
    target: f64,
    lead: Root,
    solution: &PointSolution,
) -> Result<Option<Root>, Error> {
    let (shortfall, mut vega) = (target - solution.value.price, lead.vega);
    if ROUGH_VEGA_ERROR * shortfall.abs() > solution.error_estimate.max(1e-5 * vega) {
        let step = (shortfall / vega).clamp(-0.1 * lead.volatility, 0.1 * lead.volatility);
        let stepped = subject.at(lead.volatility + step);
        let Some(value) =
            NearbyValues::rough(solution).at(&stepped, subject.point, subject.context)?
        else {
            return Ok(None);
        };
        vega = (value.price - solution.value.price) / step;
        if !(0.5..2.0).contains(&(shortfall / vega / step)) {
            return Ok(None);
        }
    }
    let uncertainty = solution.error_estimate / vega;
    Ok(Some(Root { volatility: lead.volatility + shortfall / vega, vega, uncertainty }))
}
