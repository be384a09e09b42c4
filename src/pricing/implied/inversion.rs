//! The search for one volatility, from the cheapest prices to those that have the last word.

use std::cell::OnceCell;

use super::curves::{PointCurve, PriceCurve, RoughCurve, Stop, Subject, SurfaceCurve};
use super::proxy::AnalyticProxy;
use super::search::{Crossing, LowerRoot, Root, Search};
use super::verdict::{NoVolatility, Target};
use crate::engine::{Context, Cost, Goal, Preference, Route, Warning, WarningCode};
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
    /// The engine whose price it reproduces: never [`Engine::Auto`].
    pub engine: Engine,
    /// What to know before relying on it.
    pub warnings: Vec<Warning>,
}

pub(super) type Verdict = Result<ImpliedVolatility, NoVolatility>;

/// A root on a cheaper curve, with the proxy that has learnt that curve's shape around it.
pub(super) struct Lead {
    pub(super) root: Root,
    pub(super) proxy: AnalyticProxy,
    /// Whether its vega is from refined prices. That of rough ones may be all noise.
    is_fine: bool,
}

impl Lead {
    /// None if the search found no root, or declined.
    fn of(
        outcome: Result<(Search<impl PriceCurve>, Crossing), Stop>,
    ) -> Result<Option<Self>, Stop> {
        match outcome {
            Ok((search, Crossing::At(root))) => {
                Ok(Some(Self { root, proxy: search.trials.corrected_proxy(), is_fine: false }))
            }
            Ok(_) | Err(Stop::Declined(_)) => Ok(None),
            Err(failure) => Err(failure),
        }
    }
}

/// The search for the volatility of `target`.
pub(super) struct Inversion<'a> {
    pub(super) target: Target<'a>,
    pub(super) subject: Subject<'a>,
    pub(super) proxy: AnalyticProxy,
    rough_lead: OnceCell<Option<Lead>>,
}

impl<'a> Inversion<'a> {
    pub(super) fn new(target: Target<'a>, context: &'a Context) -> Self {
        let subject = Subject::new(target.option, target.point, context);
        Self {
            target,
            proxy: AnalyticProxy::new(&subject.option, subject.point),
            subject,
            rough_lead: OnceCell::new(),
        }
    }

    /// Inverts the quote that `preference` leads to. It declines as soon as a surface would cost more
    /// than `limit`.
    pub(super) fn run(&self, preference: Preference, limit: Cost) -> Result<Verdict, Stop> {
        let option = self.target.option;
        let route = Route::new(option, preference).checked()?;
        if let Err(refusal) = self.target.check_bounds(&self.proxy) {
            return Ok(Err(refusal));
        }
        let lead = self.rough_lead()?;
        if route.starts_at_point() {
            let goal = Goal::new(option.method.accuracy);
            let curve = PointCurve::new(&self.subject, goal, !route.ends_at_point());
            match self.search(curve, lead) {
                Ok((mut search, crossing)) if search.curve.meets_goal || route.ends_at_point() => {
                    let warnings = search.curve.warning.take().into_iter().collect();
                    return self.conclude(&mut search, crossing, warnings);
                }
                Err(Stop::Failed(error)) => return Err(error.into()),
                Ok(_) | Err(Stop::Declined(_)) => {}
            }
        }
        // A surface of the PDE engine costs as much as a thousand of the point engine's prices.
        let is_dear =
            Route::new(option, Preference::SurfaceOnly).stages()[0].engine() == Engine::Pde;
        let finer =
            lead.filter(|_| is_dear).map(|lead| self.fine_lead(lead)).transpose()?.flatten();
        let (mut search, crossing) =
            self.search(SurfaceCurve::new(&self.subject, limit), finer.as_ref().or(lead))?;
        let warnings = std::mem::take(&mut search.curve.warnings);
        let engine = search.curve.engine;
        let verdict = self.conclude(&mut search, crossing, warnings)?;
        Ok(verdict.map(|found| ImpliedVolatility { solves: search.curve.solves, engine, ..found }))
    }

    /// Where the point engine's rough prices cross the target, if they do.
    pub(super) fn rough_lead(&self) -> Result<Option<&Lead>, Stop> {
        if self.rough_lead.get().is_none()
            && Route::point_engine_applies(&self.target.option.market)
        {
            let mut search = Search::new(
                RoughCurve(&self.subject),
                self.proxy.clone(),
                self.target.unit_price(),
            );
            let crossing = search.run_where_rising();
            let lead = Lead::of(crossing.map(|crossing| (search, crossing)))?;
            return Ok(self.rough_lead.get_or_init(|| lead).as_ref());
        }
        Ok(self.rough_lead.get().and_then(Option::as_ref))
    }

    fn fine_lead(&self, rough: &Lead) -> Result<Option<Lead>, Stop> {
        let goal = Goal::new(Accuracy::High).without_greeks();
        let curve = PointCurve::new(&self.subject, goal, true);
        Ok(Lead::of(self.search(curve, Some(rough)))?.map(|lead| Lead { is_fine: true, ..lead }))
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
            match search.run_from(lead.root.volatility, lead.is_fine.then_some(lead.root.vega))? {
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
        let (error_estimate, engine) = (uncertainty, Engine::Point);
        Ok(Ok(ImpliedVolatility { volatility, error_estimate, solves: 0, engine, warnings }))
    }
}
