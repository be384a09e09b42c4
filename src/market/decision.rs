//! When the holder of an option must next decide whether to exercise, and what is at stake.

use jiff::civil::Date;

use super::calendar::Calendar;
use super::timeline::{Close, Timeline};
use crate::engine::{
    Context, CriticalSpot, Goal, PointOption, PointSolution, Route, Solver, Warning,
};
use crate::error::{Error, FaultCode, FieldError};
use crate::model::{
    Accuracy, Contract, Exercise, OptionInMarket, OptionType, Parameters, Point, SAME_TIME,
};
use crate::pricing::PointPricer;

/// Spots within this factor of today's are taken into account.
const SPOT_RANGE: f64 = 2.0;
/// A smaller share of the strike is no gain.
const ROUNDING: f64 = 1e-12;

/// The next close at which exercise can pay, and the cost of missing today's.
///
/// ```
/// use stopline::{Calendar, Date, Decision, Parameters, Point};
///
/// let put = Parameters::builder().strike(100.0).maturity(1.0).volatility(0.2).rate_volatility(0.0);
/// let (point, today) = (Point { time: 0.0, rate: 0.05, spot: 75.0 }, Date::constant(2027, 1, 4));
/// let decision = Decision::new(&put.build()?, point, today, Calendar::Us)?;
///
/// assert_eq!(decision.date, Some(today));
/// assert!(decision.critical_spot > Some(75.0) && decision.cost_of_not_exercising > 0.0);
/// # Ok::<(), stopline::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Decision {
    /// The first of these closes, before the expiry's day, at which some spot from half to twice today's calls
    /// for exercise: the next one, which may be now; then for a call the last before each ex-date, and for a
    /// put that of each ex-date. A Bermudan option has its own dates instead.
    pub date: Option<Date>,
    /// The spot at that close beyond which to exercise, with the short rate at its forward rate. Of two
    /// boundaries, it is the one nearer the strike.
    pub critical_spot: Option<f64>,
    /// Where the option is to be exercised now: the payoff, less the value of an option that cannot be
    /// exercised before the next trading day's close. Otherwise 0.
    pub cost_of_not_exercising: f64,
    /// It says so if the critical spot may be off by more than 0.002 times the strike.
    pub warning: Option<Warning>,
    /// The years until that close.
    pub(crate) time: f64,
}

impl Decision {
    /// Finds it on the calling thread, where time 0 is the close of `today`.
    ///
    /// # Errors
    ///
    /// As [`PointPricer::solve`]; and unless the point's time is 0, the rate is Gaussian and the option expires.
    pub fn new(
        parameters: &Parameters,
        point: Point,
        today: Date,
        calendar: Calendar,
    ) -> Result<Self, Error> {
        let (point, timeline) =
            (parameters.domain().check(point)?, Timeline::starting(today.into(), calendar));
        Self::check(&parameters.option()).and(Self::check_time(point.time))?;
        Solver::alone(&Context::default(), |solver| async move {
            let is_exercised = PointPricer::new(parameters, point, &solver).await?.quote().exercise;
            Self::find(parameters, point, is_exercised, timeline, &solver).await
        })
    }

    /// Refuses an option that the point engine does not price.
    pub(crate) fn check(
        OptionInMarket { contract, market, .. }: &OptionInMarket,
    ) -> Result<(), FieldError> {
        let need = match Route::point_engine_applies(market) {
            false => "the vasicek or hull_white model",
            true if contract.is_perpetual() => "a maturity in years",
            true => return Ok(()),
        };
        let message =
            format!("needs {need}; remove it, and read the boundary of /price or /boundary");
        Err(FieldError::coded("decisions", FaultCode::Unsupported, message))
    }

    pub(crate) fn check_time(time: f64) -> Result<(), FieldError> {
        let message = "are as of the valuation date; set t to 0, and move valuation_date instead";
        if time == 0.0 {
            Ok(())
        } else {
            Err(FieldError::coded("decisions", FaultCode::Conflict, message))
        }
    }

    /// The decision of an option that has passed those checks, and `is_exercised` at `point` or not.
    pub(crate) async fn find(
        parameters: &Parameters,
        point: Point,
        is_exercised: bool,
        timeline: Timeline,
        solver: &Solver,
    ) -> Result<Self, Error> {
        let mut decision = Self::default();
        if is_exercised && parameters.contract.maturity > 0.0 {
            decision.cost_of_not_exercising =
                cost_of_waiting(parameters, point, timeline, solver).await?;
        }
        for close in closes(parameters, timeline) {
            if let Some(found) = critical_spot(parameters, point, close.time, solver).await? {
                (decision.date, decision.time) = (Some(close.date), close.time);
                decision.critical_spot = Some(parameters.contract.strike * found.spot);
                decision.warning = Warning::of_excesses([("critical_spot", found.excess)]);
                break;
            }
        }
        Ok(decision)
    }
}

/// The closes at which exercise may first pay, in order.
fn closes(Parameters { contract, market, .. }: &Parameters, timeline: Timeline) -> Vec<Close> {
    let dividends =
        market.dividends_within(0.0..contract.maturity).filter(|paid| paid.amount > 0.0);
    let of_dividends = dividends.map(|paid| match contract.option_type {
        OptionType::Call => timeline.at(paid.time),
        OptionType::Put => timeline.close_after(timeline.at(paid.time).date),
    });
    let mut closes = match contract.exercise {
        Exercise::European => Vec::new(),
        Exercise::Bermudan(ref dates) => dates.iter().map(|&time| timeline.at(time)).collect(),
        Exercise::Vesting(from) => of_dividends.chain([timeline.next_close(from)]).collect(),
        Exercise::American => of_dividends.chain([timeline.next_close(0.0)]).collect(),
    };
    let last_day = timeline.at(contract.maturity).date;
    closes.retain(|close| close.date < last_day && contract.exercise.is_allowed_at(close.time));
    closes.sort_by(|a, b| a.time.total_cmp(&b.time));
    closes.dedup_by(|later, earlier| later.time - earlier.time <= SAME_TIME);
    closes
}

/// The critical spot at `time`, if a spot within range of today's calls for exercise then.
async fn critical_spot(
    parameters: &Parameters,
    today: Point,
    time: f64,
    solver: &Solver,
) -> Result<Option<CriticalSpot>, Error> {
    let Parameters { contract, volatility, .. } = parameters;
    let then =
        Point { time, rate: parameters.market.rates.forward_rate(today.rate, time), ..today };

    let slope = contract.option_type.slope();
    let [nearest, farthest] =
        [-slope, slope].map(|power| today.spot / contract.strike * SPOT_RANGE.powf(power));
    let option = parameters.option();
    let [at_strike, at_farthest] = [1.0, farthest].map(|spot| {
        let (spot, payoff) = (spot * contract.strike, slope * (spot - 1.0) * contract.strike);
        option.forward_values(Point { spot, ..then }).into_iter().map(move |value| value - payoff)
    });
    // Most closes need no solve, since waiting until one later date is better at every spot.
    if at_strike.zip(at_farthest).any(|(near, far)| near.min(far) > ROUNDING * contract.strike) {
        return Ok(None);
    }
    let schedules = solver.grids.schedules(&option, then);
    let option_at =
        |spot: f64| PointOption::new(&schedules, contract, spot * contract.strike, *volatility);
    let found = CriticalSpot::find(option_at, farthest, &solver.grids).await?;
    if found.is_some_and(|found| slope * (nearest - found.spot) > 0.0) {
        // The whole range is past that boundary, and may be past a second one too.
        let goal = Goal::new(parameters.method.accuracy).without_greeks();
        let solution =
            PointSolution::find(option_at(nearest), goal, &solver.grids).await.or_fail()?;
        return Ok(found.filter(|_| solution.is_exercised));
    }
    Ok(found)
}

async fn cost_of_waiting(
    parameters: &Parameters,
    point: Point,
    timeline: Timeline,
    solver: &Solver,
) -> Result<f64, Error> {
    let (contract, tomorrow) = (&parameters.contract, timeline.close_after(timeline.at(0.0).date));
    let deferred = Contract {
        exercise: contract.exercise.deferred_to(tomorrow.time, contract.maturity),
        ..contract.clone()
    };
    let schedules = solver
        .grids
        .schedules(&OptionInMarket { contract: deferred.clone(), ..parameters.option() }, point);
    let option = PointOption::new(&schedules, &deferred, point.spot, parameters.volatility);
    // A day's interest is only some ten times the usual tolerance.
    let goal = Goal::new(Accuracy::High).without_greeks();
    let value = PointSolution::find(option, goal, &solver.grids).await.or_fail()?.value.price;
    Ok((contract.payoff(point.spot) - contract.strike * value).max(0.0))
}
