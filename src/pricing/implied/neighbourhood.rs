//! The price around one volatility, from one refined solve and two cheap ones beside it.
//!
//! A listed option's bid, mid and ask are as a rule within a few per cent of one volatility. So the
//! three share that solve, and the same three samples give vega. The strike is 1.

use super::curves::{PriceCurve, Stop, Subject, Trial};
use super::inversion::Lead;
use super::proxy::AnalyticProxy;
use super::search::{Crossing, Root, Search};
use crate::engine::{ContinuationValue, NearbyValues, PointSolution, Reason};
use crate::error::Error;
use crate::math::{lagrange, roots};

/// The samples are as far from the centre as the bid and the ask, within these shares of the
/// volatility. Closer ones would magnify the grids' noise in vega, and further ones its curvature.
const LEAST_STEP: f64 = 0.03;
const MOST_STEP: f64 = 0.08;
/// Near the exercise boundary, they are this close whatever the spread.
const BOUNDARY_STEP: f64 = 0.015;
/// The parabola through them is trusted this share of the volatility beyond them.
const BEYOND: f64 = 0.005;
/// Its slope is within this share of vega.
const SLOPE_ERROR: f64 = 0.01;
/// The tolerance of a root on it.
const TOLERANCE: f64 = 1e-9;
/// The centre's grids serve volatilities within this ratio of its own.
const WIDEST_RATIO: f64 = 1.25;

pub(super) struct Neighbourhood<'a> {
    subject: &'a Subject<'a>,
    pub(super) centre: PointSolution,
    nearby: NearbyValues,
    proxy: AnalyticProxy,
    /// Below the centre, at it, and above it.
    volatilities: [f64; 3],
    values: [ContinuationValue; 3],
    /// The prices less the European proxy's, which takes up most of their curvature.
    misses: [f64; 3],
}

impl<'a> Neighbourhood<'a> {
    /// Samples at `spread`, a share of the volatility, on either side of `centre`. `None` if the
    /// option is exercised there.
    pub(super) fn new(
        subject: &'a Subject<'a>,
        lead: &Lead,
        centre: PointSolution,
        spread: f64,
    ) -> Result<Option<Self>, Error> {
        let Subject { point, context, .. } = *subject;
        let middle = lead.root.volatility;
        let nearby = NearbyValues::new(&centre, &subject.at(middle), point, context)?;
        let at = |volatility| nearby.at(&subject.at(volatility), point, context);
        // The samples must stay clear of where the time value ends, which is no nearer than this.
        let room =
            (centre.value.price - subject.option.contract.payoff(point.spot)) / lead.root.vega;
        let share = if nearby.is_near_boundary() {
            BOUNDARY_STEP
        } else {
            spread.clamp(LEAST_STEP, MOST_STEP)
        };
        let step = (share * middle).min(0.9 * room);
        let volatilities = [middle - step, middle, middle + step];
        let Some((below, above)) = at(volatilities[0])?.zip(at(volatilities[2])?) else {
            return Ok(None);
        };
        let (values, proxy) = ([below, centre.value, above], lead.proxy.european());
        let misses = [0, 1, 2].map(|at| values[at].price - proxy.price(volatilities[at]));
        Ok(Some(Self { subject, centre, nearby, proxy, volatilities, values, misses }))
    }

    /// The volatility that gives `target`, if that is among the samples or just beside them.
    pub(super) fn near_root(&self, target: f64) -> Option<Root> {
        let excess = |volatility: f64| self.price(volatility) - target;
        let [below, middle, above] = self.volatilities;
        let beyond = (BEYOND * middle).min(above - middle);
        let [low, high] =
            [below - beyond, above + beyond].map(|volatility| (volatility, excess(volatility)));
        (low.1 < 0.0 && high.1 > 0.0).then(|| {
            let volatility = roots::bracketed(excess, low, high, TOLERANCE);
            let step = 1e-3 * volatility;
            let vega = (excess(volatility + step) - excess(volatility - step)) / (2.0 * step);
            let of_parabola = SLOPE_ERROR * (volatility - middle).abs() + TOLERANCE;
            let uncertainty = self.centre.error_estimate / vega.max(1e-300) + of_parabola;
            Root { volatility, vega, uncertainty }
        })
    }

    /// The same further off, for a few more cheap solves.
    pub(super) fn root(&self, target: f64) -> Result<Option<Root>, Error> {
        let near = self.near_root(target);
        if near.is_some() || self.nearby.is_near_boundary() {
            return Ok(near);
        }
        let side = if target < self.centre.value.price { 0 } else { 2 };
        let mut search = Search::new(self, self.proxy.clone(), target);
        match search.run_after(
            [1, side].map(|at| self.sample(self.volatilities[at], self.values[at].price)),
        ) {
            Ok(Crossing::At(root)) => Ok(Some(root)),
            Ok(_) | Err(Stop::Declined(_)) => Ok(None),
            Err(Stop::Failed(error)) => Err(error),
        }
    }

    /// The value and its derivatives at a volatility that [`Self::near_root`] gave.
    pub(super) fn value(&self, volatility: f64) -> ContinuationValue {
        let terms = self.values.iter().zip(lagrange::weights(&self.volatilities, volatility));
        let value = terms
            .fold(ContinuationValue::default(), |sum, (&value, [weight, ..])| sum + value * weight);
        ContinuationValue { price: self.price(volatility), ..value }
    }

    fn price(&self, volatility: f64) -> f64 {
        let terms = self.misses.iter().zip(lagrange::weights(&self.volatilities, volatility));
        self.proxy.price(volatility) + terms.map(|(miss, [weight, ..])| miss * weight).sum::<f64>()
    }

    fn sample(&self, volatility: f64, price: f64) -> Trial {
        Trial { volatility, price, error_estimate: self.centre.error_estimate }
    }
}

impl PriceCurve for &Neighbourhood<'_> {
    fn tolerance(volatility: f64) -> f64 {
        0.003 * volatility
    }

    fn trial(&mut self, volatility: f64) -> Result<Trial, Stop> {
        let Subject { point, context, .. } = *self.subject;
        let ratio = volatility / self.volatilities[1];
        if ratio.max(ratio.recip()) > WIDEST_RATIO {
            return Err(Stop::Declined(Reason::Inexact));
        }
        let value = self.nearby.at(&self.subject.at(volatility), point, context)?;
        value
            .map(|value| self.sample(volatility, value.price))
            .ok_or(Stop::Declined(Reason::Inexact))
    }
}
