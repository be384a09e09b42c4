//! The search for one volatility, from the cheapest prices to those that have the last word.

use super::curves::{PointCurve, PriceCurve, RoughCurve, Stop, Subject, SurfaceCurve};
use super::proxy::AnalyticProxy;
use super::search::{Crossing, LowerRoot, Root, Search};
use super::verdict::{NoVolatility, Target};
use crate::engine::{Context, Cost, Goal, PointRoute, Route, Warning, WarningCode};
use crate::model::{Accuracy, Engine};

/// The volatility that reproduces a price.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ImpliedVolatility {
    /// `σ`. Where two fit, this is the larger, and a warning says so.
    pub volatility: f64,
    /// The estimate of the error in `volatility`: the price's own, over vega.
    pub error_estimate: f64,
    /// How many surfaces were solved on the way.
    pub solves: usize,
    /// What to know before relying on it.
    pub warnings: Vec<Warning>,
}

pub(super) type Verdict = Result<ImpliedVolatility, NoVolatility>;

/// A root on a cheaper curve, with the proxy that has learnt that curve's shape around it.
pub(super) struct Lead {
    pub(super) root: Root,
    pub(super) proxy: AnalyticProxy,
}

/// The search for the volatility of `target`.
pub(super) struct Inversion<'a> {
    pub(super) target: Target<'a>,
    pub(super) subject: Subject<'a>,
    pub(super) proxy: AnalyticProxy,
}

impl<'a> Inversion<'a> {
    pub(super) fn new(target: Target<'a>, context: &'a Context) -> Self {
        let subject = Subject::new(target.parameters, target.point, context);
        Self { target, proxy: AnalyticProxy::new(subject.parameters(), subject.point), subject }
    }

    /// Inverts the quote that `route` leads to. It declines as soon as a surface would cost more
    /// than `limit`.
    pub(super) fn run(&self, route: PointRoute, limit: Cost) -> Result<Verdict, Stop> {
        let parameters = self.target.parameters;
        match route {
            PointRoute::Never => Route::check(parameters)?,
            PointRoute::First | PointRoute::Only => PointRoute::check(parameters)?,
        }
        if let Err(refusal) = self.target.check_bounds(&self.proxy) {
            return Ok(Err(refusal));
        }
        let mut lead = self.rough_lead()?;
        if route != PointRoute::Never {
            let curve = PointCurve::new(&self.subject, Goal::new(parameters.accuracy), route);
            match self.search(curve, lead.as_ref()) {
                Ok((mut search, crossing))
                    if search.curve.meets_goal || route == PointRoute::Only =>
                {
                    let warnings = search.curve.warning.take().into_iter().collect();
                    return self.conclude(&mut search, crossing, warnings);
                }
                Err(Stop::Failed(error)) => return Err(error.into()),
                Ok(_) | Err(Stop::Declined(_)) => {}
            }
        }
        // A surface of the PDE engine costs as much as a thousand of the point engine's prices.
        if Route::new(parameters).stages()[0].engine() == Engine::Pde {
            lead = self.fine_lead(lead)?;
        }
        let (mut search, crossing) =
            self.search(SurfaceCurve::new(&self.subject, limit), lead.as_ref())?;
        let warnings = std::mem::take(&mut search.curve.warnings);
        let verdict = self.conclude(&mut search, crossing, warnings)?;
        Ok(verdict.map(|found| ImpliedVolatility { solves: search.curve.solves, ..found }))
    }

    /// Where the point engine's rough prices cross the target, if they do.
    pub(super) fn rough_lead(&self) -> Result<Option<Lead>, Stop> {
        match PointRoute::applies(self.target.parameters) {
            true => self.lead_on(RoughCurve(&self.subject), None),
            false => Ok(None),
        }
    }

    fn fine_lead(&self, rough: Option<Lead>) -> Result<Option<Lead>, Stop> {
        let Some(rough) = rough else { return Ok(None) };
        let goal = Goal::new(Accuracy::High).without_greeks();
        let curve = PointCurve::new(&self.subject, goal, PointRoute::First);
        Ok(self.lead_on(curve, Some(&rough))?.or(Some(rough)))
    }

    fn lead_on(&self, curve: impl PriceCurve, from: Option<&Lead>) -> Result<Option<Lead>, Stop> {
        match self.search(curve, from) {
            Ok((search, Crossing::At(root))) => {
                Ok(Some(Lead { root, proxy: search.corrected_proxy() }))
            }
            Ok(_) | Err(Stop::Declined(_)) => Ok(None),
            Err(failure) => Err(failure),
        }
    }

    /// Starts from `lead`, and afresh if that comes to no root.
    fn search<C: PriceCurve>(
        &self,
        mut curve: C,
        lead: Option<&Lead>,
    ) -> Result<(Search<C>, Crossing), Stop> {
        let target = self.target.unit_price();
        if let Some(lead) = lead {
            let mut search = Search::new(curve, lead.proxy.clone(), target);
            match search.run_from(lead.root.volatility)? {
                Crossing::AllAbove(_) => curve = search.curve,
                crossing => return Ok((search, crossing)),
            }
        }
        let mut search = Search::new(curve, self.proxy.clone(), target);
        let crossing = search.run()?;
        Ok((search, crossing))
    }

    fn conclude(
        &self,
        search: &mut Search<impl PriceCurve>,
        crossing: Crossing,
        mut warnings: Vec<Warning>,
    ) -> Result<Verdict, Stop> {
        let Root { volatility, uncertainty, .. } = match self.target.judge(crossing) {
            Ok(root) => root,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let verb = match search.lower_root(volatility)? {
            LowerRoot::Absent => None,
            LowerRoot::Possible => Some("may give"),
            LowerRoot::Certain => Some("gives"),
        };
        warnings.extend(verb.map(|verb| {
            let message = format!(
                "a lower volatility {verb} the same price, because at first the stock's moves \
                 offset the rate's; this is the larger of the two"
            );
            Warning::new(WarningCode::MultipleVolatilities, message)
        }));
        Ok(Ok(ImpliedVolatility { volatility, error_estimate: uncertainty, solves: 0, warnings }))
    }
}
