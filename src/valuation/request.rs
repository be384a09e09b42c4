//! A question about one option: a whole request to a route, or one row of a book.

use std::sync::Arc;

use super::{Answer, Identified, Row};
use crate::choice::choice;
use crate::engine::{Context, Preference, Route, Solver, Warning};
use crate::error::Error;
use crate::market::{Decision, Timeline};
use crate::model::{OptionInMarket, Point};
use crate::pricing::{ImpliedVolatility, Need, PointPricer, SurfaceSet};

choice! {
    /// Which Greeks a price comes with.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
    pub(crate) enum Greeks {
        /// The Greeks that one solve gives.
        #[default]
        Standard = "standard",
        All = "all",
    }
}

/// What is wanted of one option at one point, with every field checked.
#[derive(Debug, Clone)]
pub(crate) struct Request {
    wanted: Wanted,
    pub(crate) point: Point,
    /// Whether the point engine has the first turn.
    starts_at_point: bool,
    /// The dates of its [`Decision`], if that is asked for.
    timeline: Option<Timeline>,
    /// What to know of the smile that gave its volatility, if it has one.
    smile: Option<Vec<Warning>>,
}

#[derive(Debug, Clone)]
enum Wanted {
    Quote(Arc<Identified>, Greeks),
    Volatility { option: OptionInMarket, price: f64, preference: Preference },
}

impl Request {
    /// Asks for the price, the Greeks and the hedge.
    pub(crate) fn quote(
        option: Arc<Identified>,
        point: Point,
        greeks: Greeks,
        preference: Preference,
    ) -> Self {
        let starts_at_point = Route::new(&option.parameters.option(), preference).starts_at_point();
        Self {
            wanted: Wanted::Quote(option, greeks),
            point,
            starts_at_point,
            timeline: None,
            smile: None,
        }
    }

    /// Asks for the volatility at which `option` is worth `price`.
    pub(crate) fn volatility(
        option: OptionInMarket,
        point: Point,
        price: f64,
        preference: Preference,
    ) -> Self {
        let route = Route::new(&option, preference);
        let wanted = Wanted::Volatility { option, price, preference };
        Self {
            wanted,
            point,
            starts_at_point: route.starts_at_point(),
            timeline: None,
            smile: None,
        }
    }

    /// Asks for the option's [`Decision`] too, which must pass that type's checks.
    pub(crate) fn with_decision(self, timeline: Timeline) -> Self {
        Self { timeline: Some(timeline), ..self }
    }

    /// Says that a smile has had a say in the option, with this `warning`.
    pub(crate) fn by_smile(self, warning: Option<Warning>) -> Self {
        Self { smile: Some(Vec::from_iter(warning)), ..self }
    }

    /// Whether the whole answer is read from surfaces, once those are solved.
    pub(crate) fn only_reads(&self) -> bool {
        !self.starts_at_point && self.timeline.is_none() && self.smile.is_none()
    }

    /// Whether it solves surfaces, where the point engine could answer instead.
    pub(crate) fn could_spare_surfaces(&self) -> bool {
        let market = match &self.wanted {
            Wanted::Quote(option, _) => &option.parameters.market,
            Wanted::Volatility { option, .. } => &option.market,
        };
        !self.starts_at_point
            && Route::point_engine_applies(market)
            && self.maturity() > 0.0
            && self.maturity().is_finite()
    }

    /// The answer, if it can be read from `surfaces` with no solve.
    pub(crate) fn read(&self, surfaces: &SurfaceSet) -> Option<Result<Answer, Error>> {
        self.only_reads().then(|| self.read_quote(surfaces))?
    }

    fn read_quote(&self, surfaces: &SurfaceSet) -> Option<Result<Answer, Error>> {
        let (&Wanted::Quote(ref option, greeks), (_, need)) = (&self.wanted, self.surface()?)
        else {
            return None;
        };
        surfaces.missing(need).is_none().then(|| read_quote(option, self.point, greeks, surfaces))
    }

    /// The answer, once the calling thread has given `surfaces` what they lack.
    pub(crate) fn solve(&self, surfaces: &SurfaceSet, context: &Context) -> Result<Answer, Error> {
        if let Some((option, need)) = self.surface() {
            surfaces.solve_missing(&option.parameters, need, context)?;
        }
        let alone =
            || Solver::alone(context, |solver| async move { self.find(surfaces, &solver).await });
        self.read(surfaces).unwrap_or_else(alone)
    }

    /// The answer of a request that has solves of its own.
    async fn find(&self, surfaces: &SurfaceSet, solver: &Solver) -> Result<Answer, Error> {
        let mut answer = match self.read_quote(surfaces) {
            Some(answer) => answer?,
            None => self.find_without_surfaces(solver).await?,
        };
        if let Some((timeline, quote)) = self.timeline.zip(answer.quote) {
            let decision = Decision::find(
                &answer.option.parameters,
                self.point,
                quote.exercise,
                timeline,
                solver,
            );
            let mut decision = Box::pin(decision).await?;
            Warning::merge(&mut answer.warnings, decision.warning.take());
            answer.decision = Some(Box::new(decision));
        }
        answer.is_by_smile = self.smile.is_some();
        answer.warnings.extend(self.smile.iter().flatten().cloned());
        Ok(answer)
    }

    async fn find_without_surfaces(&self, solver: &Solver) -> Result<Answer, Error> {
        let point = self.point;
        match self.wanted {
            Wanted::Quote(ref option, greeks) => solve_quote(option, point, greeks, solver).await,
            Wanted::Volatility { ref option, price, preference } => {
                let found =
                    ImpliedVolatility::find(option, point, price, preference, solver).await?;
                Ok(Answer::implied(option, point, found))
            }
        }
    }
}

impl Row for Request {
    type Answer = Answer;

    fn maturity(&self) -> f64 {
        match &self.wanted {
            Wanted::Quote(option, _) => option.parameters.contract.maturity,
            Wanted::Volatility { option, .. } => option.contract.maturity,
        }
    }

    fn surface(&self) -> Option<(&Arc<Identified>, Need)> {
        match &self.wanted {
            _ if self.starts_at_point => None,
            Wanted::Quote(option, Greeks::Standard) => Some((option, Need::At(self.point.rate))),
            Wanted::Quote(option, Greeks::All) => {
                Some((option, Need::bumped(&option.parameters, self.point)))
            }
            Wanted::Volatility { .. } => None,
        }
    }

    fn takes_a_lane(&self) -> bool {
        self.starts_at_point
    }

    async fn answer(self, surfaces: Arc<SurfaceSet>, solver: Solver) -> Result<Answer, Error> {
        match self.read(&surfaces) {
            Some(answer) => answer,
            // The box spares the rows that only read a surface the room for a solve.
            None => Box::pin(self.find(&surfaces, &solver)).await,
        }
    }
}

fn read_quote(
    option: &Arc<Identified>,
    point: Point,
    greeks: Greeks,
    surfaces: &SurfaceSet,
) -> Result<Answer, Error> {
    let view = surfaces.covering(&option.parameters, point.rate)?;
    let quote = view.quote(point)?;
    let sensitivities = (greeks == Greeks::All)
        .then(|| surfaces.sensitivities(&option.parameters, point))
        .transpose()?;
    let (engine, warnings) = (view.surface.engine(), view.warnings(point.rate, quote.excesses));
    Ok(Answer::quoted(option, point, quote, sensitivities, engine, warnings.into_owned()))
}

async fn solve_quote(
    option: &Arc<Identified>,
    point: Point,
    greeks: Greeks,
    solver: &Solver,
) -> Result<Answer, Error> {
    let pricer = PointPricer::new(&option.parameters, point, solver).await?;
    let sensitivities = match greeks {
        Greeks::Standard => None,
        Greeks::All => Some(pricer.find_sensitivities(solver).await?),
    };
    let (engine, warnings) = (pricer.engine(), pricer.warnings().to_vec());
    Ok(Answer::quoted(option, point, pricer.quote(), sensitivities, engine, warnings))
}
