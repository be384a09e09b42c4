//! The small changes of one parameter from which its Greek is found by differences.

use std::sync::Arc;

use super::limits;
use super::short_rate::BumpRange;
use super::{Accuracy, Engine, Parameters, RateModel};

/// A parameter that is bumped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bump {
    /// The stock's volatility `σ`, or every pillar of its term structure.
    Volatility,
    /// Whatever the rate model calls its volatility.
    RateVolatility,
    /// `ρ`.
    Correlation,
    /// The zero rate of the curve's pillar of this index.
    Pillar(usize),
}

impl Bump {
    /// The two shifts: one step to either side, or two to one side at the end of the accepted range.
    ///
    /// The steps leave a truncation error of 1e-4 to 2e-3 of the Greek. Smaller ones would magnify
    /// what the engines' iterations leave unconverged.
    pub(crate) fn shifts(self, parameters: &Parameters, engine: Engine) -> [f64; 2] {
        let stock = parameters.stock();
        let (range, step) = match self {
            Self::Volatility => {
                (BumpRange::around(limits::VOLATILITY, stock.volatility), 0.01 * stock.volatility)
            }
            Self::Correlation => (BumpRange::around(limits::CORRELATION, stock.correlation), 0.02),
            Self::Pillar(_) => return [2e-4, -2e-4],
            Self::RateVolatility => {
                // The rate's volatility moves a price so little that its step must be wide to clear the
                // rounding noise, which in the PDE engine is that of single precision.
                let share = match (parameters.method.accuracy, engine) {
                    (Accuracy::Fast, _) => 0.15,
                    (_, Engine::Pde) => 0.1,
                    _ => 0.04,
                };
                let range = parameters.market.rates.law().volatility_range();
                (range, share * range.scale.max(0.01))
            }
        };
        let (least, most) = range.values;
        if least - step < range.limit.low {
            [step, 2.0 * step]
        } else if most + step > range.limit.high {
            [-step, -2.0 * step]
        } else {
            [step, -step]
        }
    }

    /// Adds `shift`, one of [`Self::shifts`], to the parameter.
    pub(crate) fn apply(self, parameters: &mut Parameters, shift: f64) {
        match self {
            Self::Volatility if parameters.market.volatility_curve.is_none() => {
                parameters.volatility += shift
            }
            Self::Volatility => {
                let maturity = parameters.contract.maturity;
                if let Some(curve) = &mut Arc::make_mut(&mut parameters.market).volatility_curve {
                    curve.0.iter_mut().for_each(|pillar| pillar.volatility += shift);
                    parameters.volatility = curve.volatility_to(maturity);
                }
            }
            Self::RateVolatility => parameters.market_mut().rates.law_mut().bump_volatility(shift),
            Self::Correlation => parameters.market_mut().correlation += shift,
            Self::Pillar(index) => {
                if let RateModel::HullWhite(model) = &mut parameters.market_mut().rates {
                    model.curve[index].zero_rate += shift;
                }
            }
        }
    }
}
