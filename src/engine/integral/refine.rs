//! Refinement: the solve fits ever longer series, until the residual check passes.

use super::boundary::Boundary;
use super::equations::Equations;
use super::estimate::check::ResidualCheck;
use super::fit::{Anchor, Tails, fit};
use super::floor::Floor;
use super::market::VasicekMarket;
use super::series::{MOST_TERMS, Series};
use super::stored_panels::StoredPanels;
use super::tuning::form::Form;
use super::tuning::{
    ABANDON_ABOVE, FAR_OFF, FitSettings, GROWTH, MOST_STALLS, SeriesShape, Tuning,
};
use super::work::{Halt, WorkMeter};
use crate::math::lanes::{Batches, Isa, Kernel};

/// A solved boundary, with the errors that the check found in it.
#[derive(Debug, Clone)]
pub(super) struct FittedBoundary {
    pub(super) boundary: Boundary,
    /// The settings of the last fit.
    pub(super) settings: FitSettings,
    pub(super) check: ResidualCheck,
}

/// One solve for a boundary.
pub(super) struct SeriesRefinement<'a> {
    pub(super) market: VasicekMarket,
    pub(super) tuning: Tuning,
    /// The solution of a nearby problem, whose discretisation is to be kept.
    pub(super) base: Option<&'a FittedBoundary>,
    pub(super) work: &'a WorkMeter<'a>,
}

impl Kernel for SeriesRefinement<'_> {
    /// The best fit, if any came out finite.
    type Output = Result<Option<FittedBoundary>, Halt>;

    fn run<I: Isa>(self, isa: I) -> Self::Output {
        let (floor_terms, series) = match self.base {
            Some(base) => (base.boundary.series.time_terms, base.boundary.series.clone()),
            None => (self.tuning.first_shape.0, Series::zero(FitSettings::WARM_START_SHAPE)),
        };
        let form = Form::of(self.market.stock.dividend_yield);
        let Some(floor) = Floor::solve(isa, &self.market, &form, floor_terms) else {
            return Ok(None);
        };
        let boundary = Boundary::new(self.market.clone(), form, floor, series, self.tuning.target);
        match self.base {
            Some(base) => self.bumped(isa, boundary, base),
            None if self.tuning.is_single => self.refined(isa, isa.in_single_precision(), boundary),
            None => self.refined(isa, isa, boundary),
        }
    }
}

impl SeriesRefinement<'_> {
    /// Moves `boundary`, which has the series of `base`, by what the bump changes.
    fn bumped<I: Isa>(
        &self,
        isa: I,
        mut boundary: Boundary,
        base: &FittedBoundary,
    ) -> Result<Option<FittedBoundary>, Halt> {
        let panels = &mut StoredPanels::new();
        let (settings, series) = (base.settings.bumped(), &base.boundary.series);
        // Where a finer quadrature takes too many nodes, that of the base serves.
        for settings in [settings, FitSettings { quadrature: base.settings.quadrature, ..settings }]
        {
            let at_base =
                Equations::new(isa, &base.boundary, &self.tuning, settings, panels, self.work)?;
            let Some((_, linear)) = at_base else { continue };
            let anchor = Some(&Anchor { residuals: linear.residuals, series });
            if self.fit(isa, &mut boundary, panels, series.shape(), (settings, anchor))?.is_some() {
                // So small a change leaves the errors as they were.
                return Ok(Some(FittedBoundary { boundary, settings, check: base.check.clone() }));
            }
        }
        Ok(None)
    }

    /// Refines from the asymptotic approximation until the check passes or the budget is spent. The
    /// fits are made on `batches`.
    fn refined(
        &self,
        isa: impl Isa,
        batches: impl Batches,
        mut boundary: Boundary,
    ) -> Result<Option<FittedBoundary>, Halt> {
        let (Self { tuning, work, .. }, panels) = (self, &mut StoredPanels::new());
        let (shape, aim) = (FitSettings::WARM_START_SHAPE, (FitSettings::WARM_START, None));
        if self.fit(batches, &mut boundary, panels, shape, aim)?.is_none() {
            return Ok(None);
        }
        let (mut next, mut fits) = (Some(tuning.first_shape), 0);
        let (mut best, mut least, mut stalls) = (None::<FittedBoundary>, f64::INFINITY, 0);
        while let Some(shape) = next {
            let has_prices = best.as_ref().is_some_and(|best| best.check.excess_in_price() <= 1.0);
            let settings = tuning.settings(fits, has_prices);
            fits += 1;
            boundary.floor.lengthen(isa, &self.market, shape.0);
            let tails = self.fit(batches, &mut boundary, panels, shape, (settings, None))?;
            let residual = tails.as_ref().map_or(0.0, |tails| tails.residual);
            stalls = if residual > (0.9 * least).max(FAR_OFF) { stalls + 1 } else { 0 };
            least = least.min(residual);
            let tails =
                tails.filter(|_| work.done() < tuning.work_for_prices && stalls < MOST_STALLS);
            next = tails.and_then(|tails| grown(shape, &tails));
            let abandon_above = if next.is_some() { ABANDON_ABOVE } else { f64::INFINITY };
            let Some(check) = ResidualCheck::new(isa, &boundary, tuning, abandon_above, work)?
            else {
                continue;
            };
            if !check.price.is_finite() {
                break;
            }
            if best.as_ref().is_none_or(|best| check.rank() < best.check.rank()) {
                best = Some(FittedBoundary { boundary: boundary.clone(), settings, check });
            }
            let is_spent = work.done() > tuning.work_for_greeks;
            let is_enough = |check: &ResidualCheck| {
                check.excess_in_price() <= 1.0 && (check.excess_in_greeks <= 1.0 || is_spent)
            };
            next = next.filter(|_| !best.as_ref().is_some_and(|best| is_enough(&best.check)));
        }
        Ok(best)
    }

    /// Lengthens `boundary`'s series to `shape`, and fits it. Returns `None` if the quadrature
    /// takes too many nodes.
    fn fit<I: Batches>(
        &self,
        isa: I,
        boundary: &mut Boundary,
        panels: &mut StoredPanels<I::Batch>,
        shape: SeriesShape,
        aim @ (settings, _): (FitSettings, Option<&Anchor>),
    ) -> Result<Option<Tails>, Halt> {
        boundary.series = boundary.series.extended(shape);
        let equations = Equations::new(isa, boundary, &self.tuning, settings, panels, self.work)?;
        equations.map(|equations| fit(isa, boundary, equations, aim, self.work)).transpose()
    }
}

/// Lengthens the series in each direction by what its tail calls for. Returns `None` at the limit.
fn grown((time_terms, rate_terms): SeriesShape, tails: &Tails) -> Option<SeriesShape> {
    let room = GROWTH.most_coefficients as f64 / (time_terms * rate_terms) as f64;
    let [in_time, in_rate] = [(tails.time, GROWTH.in_time), (tails.rate, GROWTH.in_rate)]
        .map(|(tail, share)| (1.0 + share * tail.max(1.0).ln()).min(GROWTH.most));
    let wanted = in_time * in_rate;
    let adjustment = (wanted.max(GROWTH.least).min(room) / wanted).sqrt();
    let grow = |terms: usize, factor: f64| {
        ((terms as f64 * factor * adjustment).round() as usize).clamp(terms, MOST_TERMS)
    };
    let shape = (grow(time_terms, in_time), grow(rate_terms, in_rate));
    (room > 1.1 && shape != (time_terms, rate_terms)).then_some(shape)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn series_grows_where_its_tail_is_and_stops_at_the_limit() {
        let (time_terms, rate_terms) =
            grown((6, 14), &Tails { time: 500.0, rate: 1.0, residual: 1.0 }).unwrap();
        assert!(time_terms >= 10 && rate_terms == 14);
        assert_eq!(grown((40, 45), &Tails { time: 500.0, rate: 500.0, residual: 1.0 }), None);
    }
}
