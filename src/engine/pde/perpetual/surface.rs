//! Ever finer solutions of the perpetual put, of which the last two make its [`Surface`].

use std::ops::RangeInclusive;

use super::plane::{Plane, PlaneLayout, with_maturity};
use super::sheet::Sheet;
use crate::engine::pde::bond::BondTable;
use crate::engine::pde::claim::Claim;
use crate::engine::pde::layout;
use crate::engine::pde::stencil::cell_of;
use crate::engine::{
    Context, ContinuationValue, Excesses, Problem, Promised, Surface, Valuation, Warning, promise,
};
use crate::error::Error;
use crate::model::{Accuracy, Bond, Engine, PERPETUAL_BOND, Parameters, Point};

/// Each rung has this many times the cells of the last, along each axis. At third order their difference is
/// then above the finer one's error.
const GROWTH: f64 = 1.3;
/// The share of the first rung's cells on which its first guess is found.
const GUESS: f64 = 0.4;
/// Beside the boundary, a Greek's error was seen at up to 1.7 times the difference between two rungs.
const GREEKS_SAFETY: f64 = 2.5;
/// The rates at which two rungs are compared, and as many spots.
const PROBES: usize = 31;

#[derive(Debug)]
pub(super) struct PerpetualSurface {
    parameters: Parameters,
    band: RangeInclusive<f64>,
    rung: Rung,
    /// The rung before, and how far the two are apart. A bumped surface has neither.
    check: Option<RungCheck>,
    /// The bond's table, or `None` if the bond has a closed form.
    bonds: Option<BondTable>,
    warnings: Vec<Warning>,
}

/// Two sheets on the same rates, of which one has twice the columns. The scheme is of fourth order in the
/// rate as it is, and extrapolation makes it so in the spot.
#[derive(Debug)]
struct Rung {
    coarse: Sheet,
    fine: Sheet,
}

#[derive(Debug)]
struct RungCheck {
    rougher: Rung,
    /// Rising rates, and the largest difference in price at each.
    rates: Vec<f64>,
    errors: Vec<f64>,
}

impl Rung {
    fn solve(
        parameters: &Parameters,
        [coarse, fine]: [Plane; 2],
        like: &Sheet,
        context: &Context,
    ) -> Result<Self, Error> {
        let coarse = Sheet::solve(parameters, coarse, Some(like), context)?;
        Ok(Self { fine: Sheet::solve(parameters, fine, Some(&coarse), context)?, coarse })
    }

    fn continuation(&self, spot: f64, rate: f64) -> ContinuationValue {
        let fine = self.fine.continuation(spot, rate);
        fine + (fine - self.coarse.continuation(spot, rate)) * (1.0 / 3.0)
    }

    /// The price, whether the put is held or not.
    fn price(&self, spot: f64, rate: f64, boundary: Option<f64>) -> f64 {
        if Some(spot) <= boundary { 1.0 - spot } else { self.continuation(spot, rate).price }
    }
}

impl RungCheck {
    fn new(rung: &Rung, rougher: Rung, band: &RangeInclusive<f64>) -> Self {
        let share = |probe: usize| probe as f64 / (PROBES - 1) as f64;
        let rates = Vec::from_iter(
            (0..PROBES).map(|it| band.start() + share(it) * (band.end() - band.start())),
        );
        let log_spots = &rung.fine.plane.log_spots;
        let error = |&rate: &f64| {
            let boundaries = [rung, &rougher].map(|rung| rung.fine.boundary(rate));
            let difference = |log_spot: &f64| {
                let spot = log_spot.exp();
                (rung.price(spot, rate, boundaries[0]) - rougher.price(spot, rate, boundaries[1]))
                    .abs()
            };
            let differences =
                log_spots.iter().step_by(log_spots.len().div_ceil(PROBES)).map(difference);
            differences.max_by(f64::total_cmp).unwrap_or_default()
                + rung.fine.residual
                + rung.coarse.residual
        };
        Self { errors: rates.iter().map(error).collect(), rates, rougher }
    }

    fn worst(&self) -> f64 {
        self.errors.iter().copied().max_by(f64::total_cmp).unwrap_or_default()
    }

    /// Two rungs may agree at one spot by chance, so an error is taken to be that of any spot at like rates.
    fn near(&self, rate: f64) -> f64 {
        let cell = cell_of(&self.rates, rate);
        self.errors[cell].max(self.errors[cell + 1])
    }
}

impl PerpetualSurface {
    /// Climbs the ladder until two rungs agree to within the tolerance, or the next would take too much memory.
    pub(super) fn refine(problem: &Problem, context: &Context) -> Result<Self, Error> {
        let (parameters, band) = (&problem.parameters, problem.rate_band());
        let (mut layout, accuracy) = (PlaneLayout::new(problem)?, parameters.method.accuracy);
        let (tolerance, most_bytes) = (promise::GRID.tolerance(accuracy), most_bytes(accuracy));
        layout.scale(GUESS);
        let [plane, _] = layout.planes();
        let guess = Sheet::solve(parameters, plane, None, context)?;
        layout.scale((promise::GRID.tolerance(Accuracy::Standard) / tolerance).powf(0.25) / GUESS);
        let first = Rung::solve(parameters, layout.planes(), &guess, context)?;
        layout.scale(GROWTH);
        let mut rung = Rung::solve(parameters, layout.planes(), &first.fine, context)?;
        let mut check = RungCheck::new(&rung, first, &band);
        loop {
            layout.scale(GROWTH);
            let planes = layout.planes();

            if check.worst() <= tolerance || planes[1].solve_bytes() > most_bytes {
                break;
            }
            let finer = Rung::solve(parameters, planes, &rung.fine, context)?;
            (check, rung) = (RungCheck::new(&finer, rung, &band), finer);
        }
        let worst = check.worst();
        if !worst.is_finite() {
            return Err(Error::Overflow(
                "the perpetual put's value is too large to represent".into(),
            ));
        }
        let missed = (worst > tolerance)
            .then(|| Warning::surface_not_met(&["price"], tolerance, worst / tolerance));
        let (law, bond) =
            (parameters.market.rates.law(), with_maturity(parameters, PERPETUAL_BOND));
        let bond_rates =
            || layout::bond_rates(&Claim { parameters: &bond, is_american: false, band: &band });
        let has_bond_formula = law.closed_form_bond(0.0, PERPETUAL_BOND, *band.start()).is_some();
        Ok(Self {
            bonds: (!has_bond_formula).then(|| BondTable::new(law, bond_rates(), PERPETUAL_BOND)),
            warnings: missed.into_iter().chain(Warning::of_feller(law)).collect(),
            parameters: parameters.clone(),
            check: Some(check),
            band,
            rung,
        })
    }

    fn tolerance(&self) -> f64 {
        promise::GRID.tolerance(self.parameters.method.accuracy)
    }

    /// At `fast` only the price is promised.
    fn promises_greeks(&self) -> bool {
        self.parameters.method.accuracy != Accuracy::Fast
    }

    /// Where `boundary` is this surface's at `rate`.
    fn excess_of(&self, boundary: Option<f64>, rate: f64) -> Excesses {
        let Some(RungCheck { rougher, .. }) =
            self.check.as_ref().filter(|_| self.promises_greeks())
        else {
            return Excesses::NONE;
        };
        let gap = boundary.unwrap_or(0.0) - rougher.fine.boundary(rate).unwrap_or(0.0);
        let excess = Excesses::of(Promised::Boundary, gap.abs() / promise::GRID.boundary());
        let lower = (rate - promise::CLEAR_OF_THE_FLOOR).max(self.rung.fine.plane.states[0]);
        excess.when(excess != Excesses::NONE && self.boundary(0.0, lower).is_some())
    }
}

/// The most memory that a solve may take.
fn most_bytes(accuracy: Accuracy) -> usize {
    match accuracy {
        Accuracy::Fast => 20 << 20,
        Accuracy::Standard => 80 << 20,
        Accuracy::High => 200 << 20,
    }
}

impl Surface for PerpetualSurface {
    fn engine(&self) -> Engine {
        Engine::Pde
    }

    fn solve_bumped(
        &self,
        problem: &Problem,
        context: &Context,
    ) -> Result<Box<dyn Surface>, Error> {
        let again = |sheet: &Sheet| {
            Sheet::solve(&problem.parameters, sheet.plane.clone(), Some(sheet), context)
        };
        Ok(Box::new(Self {
            rung: Rung { coarse: again(&self.rung.coarse)?, fine: again(&self.rung.fine)? },
            parameters: problem.parameters.clone(),
            band: self.band.clone(),
            check: None,
            bonds: None,
            warnings: Vec::new(),
        }))
    }

    fn rate_band(&self) -> RangeInclusive<f64> {
        self.band.clone()
    }

    fn error_estimate(&self) -> f64 {
        self.check.as_ref().map_or(0.0, RungCheck::worst)
    }

    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// A missed tolerance concerns only the rates at which it was missed.
    fn warnings_at(&self, rate: f64) -> &[Warning] {
        let is_met = self.check.as_ref().is_none_or(|check| check.near(rate) <= self.tolerance());
        if is_met { self.warnings_of_quotes(rate) } else { &self.warnings }
    }

    fn warnings_of_quotes(&self, _rate: f64) -> &[Warning] {
        Warning::without_misses(&self.warnings)
    }

    fn bytes(&self) -> usize {
        let rungs =
            std::iter::once(&self.rung).chain(self.check.as_ref().map(|check| &check.rougher));
        size_of::<Self>()
            + rungs.map(|rung| rung.coarse.bytes() + rung.fine.bytes()).sum::<usize>()
            + self.bonds.as_ref().map_or(0, BondTable::bytes)
    }

    fn boundary(&self, _time: f64, rate: f64) -> Option<f64> {
        // No put is exercised where that earns nothing.
        let break_even = rate / self.parameters.market.dividend_yield;
        self.rung
            .fine
            .boundary(rate)
            .filter(|_| rate > 0.0)
            .map(|boundary| boundary.min(break_even))
    }

    fn boundary_excess(&self, time: f64, rate: f64) -> Excesses {
        self.excess_of(self.boundary(time, rate), rate)
    }

    fn critical_rate(&self, _time: f64, spot: f64) -> Option<f64> {
        let low = self.band.start().max(self.parameters.market.dividend_yield * spot);
        self.rung
            .fine
            .critical_rate(spot, low, *self.band.end())
            .filter(|rate| self.band.contains(rate))
    }

    fn valuation(&self, Point { time, rate, spot }: Point) -> Valuation {
        let boundary = self.boundary(time, rate);
        let continuation = (Some(spot) > boundary).then(|| self.rung.continuation(spot, rate));
        let (mut error_estimate, mut excesses) = (0.0, self.excess_of(boundary, rate));
        if let Some((value, check)) = continuation.zip(self.check.as_ref()) {
            let error = (value - check.rougher.continuation(spot, rate)).abs();
            let excess = (error * GREEKS_SAFETY).over(promise::GRID.greeks(&value, PERPETUAL_BOND));
            error_estimate = error.price.max(check.near(rate));
            let of_greeks = Excesses::of(Promised::Delta, excess.delta)
                | Excesses::of(Promised::Gamma, excess.gamma)
                | Excesses::of(Promised::RateDelta, excess.rate_delta);
            excesses = excesses
                | Excesses::of(Promised::Price, error_estimate / self.tolerance())
                | of_greeks.when(self.promises_greeks());
        }
        Valuation { boundary, european_price: 0.0, error_estimate, excesses, continuation }
    }

    fn bond(&self, _time: f64, rate: f64) -> Bond {
        let formula =
            || self.parameters.market.rates.law().closed_form_bond(0.0, PERPETUAL_BOND, rate);
        let tabulated = self.bonds.as_ref().map(|table| table.bond(PERPETUAL_BOND, rate));
        tabulated.or_else(formula).expect("bonds are tabulated unless they have a closed form")
    }
}
