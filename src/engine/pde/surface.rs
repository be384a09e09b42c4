//! The solved layers, as a [`Surface`].

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::Plan;
use super::bond::BondTable;
use super::claim::Claim;
use super::closed_form::LastMoments;
use super::dividend::CumDividend;
use super::layer::Layer;
use super::solution::{Reading, Solution};
use crate::engine::{self, Holding, Surface, Valuation, Warning, WarningCode};
use crate::model::black::Black;
use crate::model::gaussian::Decay;
use crate::model::{Bond, Engine, Parameters, Point};

#[derive(Debug)]
pub(super) struct GridSurface {
    pub(super) parameters: Parameters,
    pub(super) band: RangeInclusive<f64>,
    /// `None` if early exercise is never optimal.
    pub(super) american: Option<Vec<Layer>>,
    /// `None` if the European price has a closed form and the American one is solved.
    pub(super) european: Option<Vec<Layer>>,
    /// `None` if the bond has a closed form.
    pub(super) bonds: Option<BondTable>,
    pub(super) warnings: Vec<Warning>,
}

impl GridSurface {
    fn solution(&self, is_american: bool) -> Option<Solution<'_>> {
        let layers = if is_american { &self.american } else { &self.european }.as_deref()?;
        let claim = Claim { parameters: &self.parameters, is_american, band: &self.band };
        Some(Solution { claim, layers })
    }

    fn solutions(&self) -> impl Iterator<Item = Solution<'_>> {
        [true, false].into_iter().filter_map(|is_american| self.solution(is_american))
    }

    /// The solution that gives the option's price.
    fn main(&self) -> Solution<'_> {
        self.solutions().next().expect("one of the two claims is always solved")
    }

    pub(super) fn layers(&self) -> impl Iterator<Item = &Layer> {
        self.solutions().flat_map(|solution| solution.layers)
    }

    /// Black's formula, which holds for a Gaussian rate and no cash dividends.
    fn gaussian_european(&self, point: Point) -> Option<f64> {
        let Parameters { contract, stock, rates, .. } = &self.parameters;
        let (mean_reversion, rate_volatility) = rates.law().gaussian()?;
        let horizon = contract.maturity - point.time;
        let variance =
            Decay::new(mean_reversion, horizon).log_spot_variance(stock, rate_volatility);
        let black = Black {
            log_bond: self.bond(point.time, point.rate).price.ln(),
            log_retained: -stock.dividend_yield * horizon,
            deviation: variance.sqrt().max(f64::MIN_POSITIVE),
        };
        Some(black.value(-contract.option_type.slope(), point.spot).price)
    }

    /// `holding` without the interpolation's rounding past what the true value cannot cross.
    fn within_bounds(&self, claim: &Claim, time: f64, holding: Holding) -> Holding {
        let dividends = &self.parameters.stock.dividends;
        let is_convex = !claim.is_put() || dividends.last().is_none_or(|last| last.time < time);
        Holding {
            delta: -claim.sign() * (-claim.sign() * holding.delta).clamp(0.0, 1.0),
            gamma: if is_convex && holding.gamma < 0.0 { 0.0 } else { holding.gamma },
            ..holding
        }
    }
}

fn read(solution: Solution, point: Point) -> Reading {
    match CumDividend::at(solution, point.time) {
        Some(before) => before.read(point.rate, point.spot),
        None => solution.read(point),
    }
}

impl Surface for GridSurface {
    fn engine(&self) -> Engine {
        Engine::Pde
    }

    fn plan(&self) -> engine::Plan {
        let plans = |layers: &Option<Vec<Layer>>| {
            layers.iter().flatten().map(|layer| Arc::clone(&layer.plan)).collect()
        };
        engine::Plan::Pde(Plan { american: plans(&self.american), european: plans(&self.european) })
    }

    fn rate_band(&self) -> RangeInclusive<f64> {
        self.band.clone()
    }

    fn error_estimate(&self) -> f64 {
        let Solution { claim, layers } = self.main();
        let last_moments = claim.maturity() - layers.last().map_or(0.0, |layer| layer.plan.until);
        let errors = layers.iter().map(|layer| layer.plan.estimate.worst);
        errors.fold(LastMoments::error(&claim, last_moments), f64::max)
    }

    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// A missed tolerance concerns only the rates at which it was missed.
    fn warnings_at(&self, rate: f64) -> &[Warning] {
        let is_met = !self.layers().any(|layer| layer.plan.estimate.misses_at(rate));
        match &*self.warnings {
            [first, rest @ ..] if is_met && first.code == WarningCode::ToleranceNotMet => rest,
            all => all,
        }
    }

    fn bytes(&self) -> usize {
        size_of::<Self>()
            + self.layers().map(Layer::bytes).sum::<usize>()
            + self.bonds.as_ref().map_or(0, BondTable::bytes)
    }

    fn boundary(&self, time: f64, rate: f64) -> Option<f64> {
        let solution = self.solution(true)?;
        match CumDividend::at(solution, time) {
            Some(before) => before.boundary(rate),
            None => solution.boundary(time, rate),
        }
    }

    fn critical_rate(&self, time: f64, spot: f64) -> Option<f64> {
        let solution = self.solution(true)?;
        let is_due = CumDividend::at(solution, time).is_some_and(|before| before.is_due());
        if is_due { None } else { solution.critical_rate(time, spot) }
    }

    fn valuation(&self, point: Point) -> Valuation {
        let main = self.main();
        let Reading { boundary, holding, error } = read(main, point);
        let european = match self.solution(false) {
            Some(_) if self.american.is_none() => holding.map(|holding| holding.price),
            Some(european) => read(european, point).holding.map(|holding| holding.price),
            None => self.gaussian_european(point),
        };
        Valuation {
            boundary,
            european_price: european.expect("a European option is always held"),
            error_estimate: error,
            holding: holding.map(|holding| self.within_bounds(&main.claim, point.time, holding)),
        }
    }

    fn bond(&self, time: f64, rate: f64) -> Bond {
        let maturity = self.parameters.contract.maturity;
        match &self.bonds {
            Some(table) => Some(table.bond(maturity - time, rate)),
            None => self.parameters.rates.law().closed_form_bond(time, maturity, rate),
        }
        .expect("bonds are tabulated unless they have a closed form")
    }
}
