//! The one way from a row's fields to its checked [`Request`].

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Field, Question, Validator};
use crate::engine::Preference;
use crate::error::{Error, FaultCode};
use crate::market::Decision;
use crate::model::{Market, OptionInMarket, Parameters, ParametersBuilder};
use crate::valuation::columns::Extras;
use crate::valuation::{Identified, Request};

/// Checks rows one after another, and shares among them whatever they have in common.
#[derive(Debug)]
pub(crate) struct RowChecker {
    question: Question,
    preference: Preference,
    /// The option of every row, where the rows' own fields do not name one.
    fixed: Option<Arc<Identified>>,
    /// The latest market that passed its checks, with the fields that gave it.
    market: Option<(ParametersBuilder, Arc<Market>)>,
    /// The latest option that was new, whose surface the next is likely to share.
    latest: Option<Arc<Identified>>,
    /// The options before it, the last of each strike by its bits. They spare rows making an id again.
    earlier: BTreeMap<u64, Arc<Identified>>,
}

impl RowChecker {
    pub(crate) fn new(
        question: Question,
        preference: Preference,
        fixed: Option<Arc<Identified>>,
    ) -> Self {
        Self { question, preference, fixed, market: None, latest: None, earlier: BTreeMap::new() }
    }

    /// The request of the row that `validator` reads, or every fault in it.
    pub(crate) fn check(&mut self, mut validator: Validator<'_>) -> Result<Request, Error> {
        let request = match self.question {
            Question::Price => self.quote(&mut validator),
            Question::ImpliedVolatility => self.search(&mut validator),
        };
        validator.finish(request)
    }

    fn quote(&mut self, validator: &mut Validator<'_>) -> Option<Request> {
        let option = self.whole_option(validator).unwrap_or_else(|| {
            let builder = validator.builder();
            let parameters = validator.accept(builder.build_in(self.market(&builder)))?;
            Some(self.identify(parameters))
        });
        let point = validator.point(option.as_ref().map(|it| it.parameters.domain()));
        let Extras { greeks, decisions, smile } = validator.extras();
        if decisions && !validator.has(Field::ValuationDate) {
            let message = "is required with decisions, beside the parameters and not an id; today is never assumed";
            validator.fail_as(Field::ValuationDate, FaultCode::Required, message);
        }
        let (option, point) = (option?, point?);
        let mut request = Request::quote(option.clone(), point, greeks, self.preference(validator));
        if smile {
            request = request.by_smile(validator.smile_warning(&option.parameters.contract));
        }
        if decisions {
            validator.keep(
                Decision::check(&option.parameters.option()).and(Decision::check_time(point.time)),
            )?;
            request = request.with_decision(validator.timeline()?);
        }
        Some(request)
    }

    /// Under a smile each option has a volatility of its own, so no two would share a surface.
    fn preference(&self, validator: &Validator<'_>) -> Preference {
        if validator.has(Field::Smile) { Preference::Point } else { self.preference }
    }

    fn search(&mut self, validator: &mut Validator<'_>) -> Option<Request> {
        let option = match self.whole_option(validator) {
            Some(whole) => whole.map(|whole| {
                let mut option = whole.parameters.option();
                Arc::make_mut(&mut option.market).volatility_curve = None;
                option
            }),
            None => {
                // A parameter file may hold the volatilities that a search replaces.
                let builder = ParametersBuilder { volatility_curve: None, ..validator.builder() };
                validator.accept(builder.build_without_volatility_in(self.market(&builder)))
            }
        };
        let point = validator.point(option.as_ref().map(OptionInMarket::domain));
        if !validator.has(Field::Price) {
            let message = "is required: the option's price in the market";
            validator.fail_as(Field::Price, FaultCode::Required, message);
        }
        let price = validator.coordinate(Field::Price, validator.number(Field::Price)?, None)?;
        Some(Request::volatility(option?, point?, price, self.preference(validator)))
    }

    /// The option, where it comes whole and not from parameters. The inner `None` is a fault.
    fn whole_option(&self, validator: &mut Validator<'_>) -> Option<Option<Arc<Identified>>> {
        match &self.fixed {
            Some(fixed) => Some(Some(fixed.clone())),
            None => validator.has(Field::SurfaceId).then(|| validator.surface().map(Arc::new)),
        }
    }

    /// The market of `builder`, which is checked only if it is not the latest row's.
    fn market(&mut self, builder: &ParametersBuilder) -> Result<Arc<Market>, Error> {
        if let Some((_, market)) = self.market.as_ref().filter(|it| it.0.has_market_of(builder)) {
            return Ok(market.clone());
        }
        let market = builder.checked_market()?;
        self.market = Some((builder.clone(), market.clone()));
        Ok(market)
    }

    fn identify(&mut self, parameters: Parameters) -> Arc<Identified> {
        let strike = |parameters: &Parameters| parameters.contract.strike.to_bits();
        let mut known = self.latest.iter().chain(self.earlier.get(&strike(&parameters)));
        if let Some(known) = known.find(|known| known.parameters == parameters) {
            return known.clone();
        }
        let option = Arc::new(Identified::beside(parameters, self.latest.as_deref()));
        let displaced = self.latest.replace(option.clone());
        self.earlier.extend(displaced.map(|option| (strike(&option.parameters), option)));
        option
    }
}
