//! The market and the boundary that the unit tests share.

use super::boundary::Boundary;
use super::floor::Floor;
use super::market::VasicekMarket;
use super::series::Series;
use super::tuning::form::Form;
use crate::math::instruction_set::scalar;
use crate::model::Stock;
use crate::model::vasicek::Vasicek;

/// The paper's market, with this yield.
pub(super) fn market(dividend_yield: f64) -> VasicekMarket {
    let stock = Stock { volatility: 0.4, correlation: 0.5, dividend_yield };
    let rates = Vasicek { mean_reversion: 0.3, long_run_rate: 0.05, rate_volatility: 0.01 };
    VasicekMarket::new(stock, rates, 1.0)
}

/// The asymptotic approximation, bent by a series that solves nothing.
pub(super) fn boundary(market: VasicekMarket) -> Boundary {
    let (form, mut series) = (Form::of(market.stock.dividend_yield), Series::zero((3, 4)));
    for (index, coefficient) in series.coefficients.iter_mut().enumerate() {
        *coefficient = 0.02 * (index as f64).cos();
    }
    let floor = Floor::solve(scalar(), &market, &form, 6).unwrap();
    Boundary::new(market, form, floor, series, 1e-6)
}
