//! The solved nested grids, as a [`Surface`].

use std::ops::RangeInclusive;

use super::bond::BondTable;
use super::claim::Claim;
use super::dividend::{self, CumDividend};
use super::estimate::cross_check::{self, CrossCheck};
use super::last_moments::LastMoments;
use super::layout;
use super::nested_grid::NestedGrid;
use super::solution::{ClaimSolution, PointValue};
use super::tuning::MeshTuning;
use crate::engine::{
    Context, ContinuationValue, Excesses, Problem, Promised, Surface, Valuation, Warning, promise,
};
use crate::error::Error;
use crate::model::black::Black;
use crate::model::gaussian::Decay;
use crate::model::{Bond, Engine, Parameters, Point};

#[derive(Debug)]
pub(super) struct GridSurface {
    parameters: Parameters,
    band: RangeInclusive<f64>,
    /// The American claim's grids, or `None` if early exercise is never optimal.
    american: Option<Vec<NestedGrid>>,
    /// The European claim's grids. They are `None` if the American price is solved, and the
    /// European one has a closed form or, as in a bumped surface, is not wanted.
    european: Option<Vec<NestedGrid>>,
    /// The bond's table, or `None` if the bond has a closed form.
    bonds: Option<BondTable>,
    warnings: Vec<Warning>,
}

impl GridSurface {
    /// Solves on meshes that are refined until they meet the tolerance.
    pub(super) fn refine(
        problem: &Problem,
        tuning: &MeshTuning,
        context: &Context,
    ) -> Result<Self, Error> {
        Self::solve(problem, true, |claim| {
            NestedGrid::stack(claim, LastMoments::length(claim), tuning, context)
        })
    }

    /// Takes each claim's nested grids from `grids`.
    fn solve(
        problem: &Problem,
        wants_european: bool,
        grids: impl Fn(&Claim) -> Result<Vec<NestedGrid>, Error>,
    ) -> Result<Self, Error> {
        let (parameters, band) = (&problem.parameters, problem.rate_band());
        let american = Claim { parameters, is_american: true, band: &band };
        let european = Claim { is_american: false, ..american };
        let (law, maturity) = (american.law(), american.maturity());
        let exercises_early = american.can_gain_by_exercise();
        let has_formula = law.gaussian().is_some() && parameters.market.dividends.is_empty();
        let has_bond_formula = law.closed_form_bond(0.0, maturity, *band.start()).is_some();
        let needs_european = !exercises_early || wants_european && !has_formula;
        let mut surface = Self {
            american: exercises_early.then(|| grids(&american)).transpose()?,
            european: needs_european.then(|| grids(&european)).transpose()?,
            bonds: (!has_bond_formula)
                .then(|| BondTable::new(law, layout::bond_rates(&european), maturity)),
            parameters: parameters.clone(),
            band,
            warnings: Vec::new(),
        };
        surface.warnings = surface
            .missed_tolerance()
            .into_iter()
            .chain(Warning::of_feller(parameters.market.rates.law()))
            .collect();
        Ok(surface)
    }

    /// The warning of a solve that ended short of its tolerance, with the size of the miss and its rates.
    fn missed_tolerance(&self) -> Option<Warning> {
        let tolerance = promise::GRID.tolerance(self.parameters.method.accuracy);
        let (mut prices, mut worst, mut lowest, mut highest) =
            (Vec::new(), 0.0_f64, f64::MAX, f64::MIN);
        for (price, solution) in
            [("price", Some(self.main())), ("european_price", self.solution(false))]
        {
            for grid in solution.into_iter().flat_map(|solution| solution.grids) {
                let estimate = &grid.discretisation.estimate;
                let Some(rates) = &estimate.missed else { continue };
                (lowest, highest) = (lowest.min(*rates.start()), highest.max(*rates.end()));
                worst = worst.max(estimate.worst);
                prices.push(price);
            }
        }
        prices.dedup();
        let place = format!("at short rates from {lowest:.3} to {highest:.3}");
        (!prices.is_empty())
            .then(|| Warning::surface_not_met(&prices, tolerance, worst / tolerance).placed(&place))
    }

    fn solution(&self, is_american: bool) -> Option<ClaimSolution<'_>> {
        let grids = if is_american { &self.american } else { &self.european }.as_deref()?;
        let claim = Claim { parameters: &self.parameters, is_american, band: &self.band };
        Some(ClaimSolution { claim, grids, is_rough: false })
    }

    fn solutions(&self) -> impl Iterator<Item = ClaimSolution<'_>> {
        [true, false].into_iter().filter_map(|is_american| self.solution(is_american))
    }

    /// The solution that gives the option's price.
    fn main(&self) -> ClaimSolution<'_> {
        self.solutions().next().expect("one of the two claims is always solved")
    }

    fn grids(&self) -> impl Iterator<Item = &NestedGrid> {
        self.solutions().flat_map(|solution| solution.grids)
    }

    #[cfg(test)]
    pub(super) fn cost(&self) -> f64 {
        self.grids().map(|grid| grid.discretisation.cost).sum()
    }

    /// Black's formula, which holds for a Gaussian rate and no cash dividends.
    fn gaussian_european(&self, point: Point) -> Option<f64> {
        let (Parameters { contract, market, .. }, stock) =
            (&self.parameters, self.parameters.stock());
        let (mean_reversion, rate_volatility) =
            market.rates.law().gaussian().filter(|_| market.dividends.is_empty())?;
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

    /// Clamps the delta and gamma of `value` to the bounds that the true value obeys, which
    /// interpolation can pass by its rounding.
    fn within_bounds(&self, time: f64, value: ContinuationValue) -> ContinuationValue {
        let (claim, dividends) = (self.main().claim, &self.parameters.market.dividends);
        let is_convex = !claim.is_put() || dividends.last().is_none_or(|last| last.time < time);
        ContinuationValue {
            delta: -claim.sign() * (-claim.sign() * value.delta).clamp(0.0, 1.0),
            gamma: if is_convex && value.gamma < 0.0 { 0.0 } else { value.gamma },
            ..value
        }
    }
}

impl Surface for GridSurface {
    fn engine(&self) -> Engine {
        Engine::Pde
    }

    fn solve_bumped(
        &self,
        problem: &Problem,
        context: &Context,
    ) -> Result<Box<dyn Surface>, Error> {
        let grids = |claim: &Claim| {
            let own = self.solution(claim.is_american).into_iter().flat_map(|it| it.grids);
            own.map(|grid| NestedGrid::solve_on(claim, &grid.discretisation, context)).collect()
        };
        Ok(Box::new(Self::solve(problem, false, grids)?))
    }

    fn rate_band(&self) -> RangeInclusive<f64> {
        self.band.clone()
    }

    fn error_estimate(&self) -> f64 {
        let ClaimSolution { claim, grids, .. } = self.main();
        let last_moments =
            claim.maturity() - grids.last().map_or(0.0, |grid| grid.discretisation.until);
        let errors = grids.iter().map(|grid| grid.discretisation.estimate.worst);
        errors.fold(LastMoments::error(&claim, last_moments), f64::max)
    }

    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// A missed tolerance concerns only the rates at which it was missed.
    fn warnings_at(&self, rate: f64) -> &[Warning] {
        let is_met = !self.grids().any(|grid| {
            grid.discretisation.estimate.missed.as_ref().is_some_and(|it| it.contains(&rate))
        });
        if is_met { self.warnings_of_quotes(rate) } else { &self.warnings }
    }

    /// A quote says for itself whether it may miss.
    fn warnings_of_quotes(&self, _rate: f64) -> &[Warning] {
        Warning::without_misses(&self.warnings)
    }

    fn bytes(&self) -> usize {
        size_of::<Self>()
            + self.grids().map(NestedGrid::bytes).sum::<usize>()
            + self.bonds.as_ref().map_or(0, BondTable::bytes)
    }

    fn boundary(&self, time: f64, rate: f64) -> Option<f64> {
        dividend::boundary(self.solution(true)?, time, rate)
    }

    fn boundary_excess(&self, time: f64, rate: f64) -> Excesses {
        let check = |solution| {
            let check = CrossCheck::new(solution, time, rate)?;
            Some(check.boundary_excess(dividend::boundary(solution, time, rate)))
        };
        self.solution(true).and_then(check).unwrap_or_default()
    }

    fn critical_rate(&self, time: f64, spot: f64) -> Option<f64> {
        let solution = self.solution(true)?;
        let is_due = CumDividend::at(solution, time).is_some_and(|before| before.is_due());
        if is_due { None } else { solution.critical_rate(time, spot) }
    }

    fn valuation(&self, point: Point) -> Valuation {
        let main = self.main();
        let (PointValue { boundary, continuation, error }, mut excesses) =
            cross_check::read(main, point);
        let european = match self.solution(false) {
            Some(_) if self.american.is_none() => continuation.map(|value| value.price),
            Some(european) => {
                let (value, _) = cross_check::read(european, point);
                let multiple = value.error / european.claim.tolerance();
                excesses = excesses | Excesses::of(Promised::EuropeanPrice, multiple);
                value.continuation.map(|value| value.price)
            }
            None => self.gaussian_european(point).or(Some(f64::NAN)),
        };
        Valuation {
            boundary,
            european_price: european.expect("a European option is always held"),
            error_estimate: error,
            excesses,
            continuation: continuation.map(|value| self.within_bounds(point.time, value)),
        }
    }

    fn continuation(&self, point: Point) -> Option<ContinuationValue> {
        let value = dividend::read(self.main(), point).continuation?;
        Some(self.within_bounds(point.time, value))
    }

    fn bond(&self, time: f64, rate: f64) -> Bond {
        let maturity = self.parameters.contract.maturity;
        match &self.bonds {
            Some(table) => Some(table.bond(maturity - time, rate)),
            None => self.parameters.market.rates.law().closed_form_bond(time, maturity, rate),
        }
        .expect("bonds are tabulated unless they have a closed form")
    }
}
