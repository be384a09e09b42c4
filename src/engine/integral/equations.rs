//! The equations of a fit. At each collocation point on the boundary, value less payoff must be 0.

use std::f64::consts::PI;
use std::ops::Range;

use faer::{Col, Mat};

use super::axes::TimeAxis;
use super::barrier::Barrier;
use super::boundary::Boundary;
use super::collocation::{allowance, rate_points, slack};
use super::integration_range::IntegrationRange;
use super::market::LogState;
use super::motion::{Motion, MovingSlice};
use super::series::{RateGradient, RateSeries, Series, SeriesPlace};
use super::stored_panels::StoredPanels;
use super::tuning::{FitSettings, Tuning};
use super::work::{Halt, WorkMeter};
use crate::math::lanes::{Batches, Lanes};

/// All the equations of one fit. No quadrature node depends on the series, so the nodes are laid
/// out once.
pub(super) struct Equations<'a, L> {
    time_coordinates: Vec<f64>,
    /// The equations, time by time, with the same number at each time.
    equations: Vec<Equation>,
    panels: &'a StoredPanels<L>,
}

struct Equation {
    /// The collocation point. Its spot moves with the series, and is not read from here.
    state: LogState,
    place: SeriesPlace<f64>,
    /// The residual that is allowed.
    allowance: f64,
    panels: Range<usize>,
    barrier: Option<Barrier>,
    /// See [`share_that_lengthens`].
    lengthening: f64,
}

/// The residuals, each over its allowance, and their gradients, one to a column.
pub(super) struct Linearisation {
    pub(super) residuals: Col<f64>,
    pub(super) gradients: Mat<f64>,
}

impl<'a, L: Lanes> Equations<'a, L> {
    /// Lays out the quadrature for a boundary like `boundary`, and linearises the equations there.
    /// Returns `None` if that takes too many nodes.
    pub(super) fn new<I: Batches<Batch = L>>(
        isa: I,
        boundary: &Boundary,
        tuning: &Tuning,
        settings: FitSettings,
        panels: &'a mut StoredPanels<L>,
        work: &WorkMeter,
    ) -> Result<Option<(Self, Linearisation)>, Halt> {
        let Series { time_terms, rate_terms, .. } = boundary.series;
        let time_points = (time_terms as f64 * settings.time_points).round() as usize;
        let rate_points = rate_points(rate_terms);
        let points = time_points * rate_points;
        let time_coordinates =
            (0..time_points).map(|index| TimeAxis::node(index as f64, time_points));
        let (time_coordinates, mut equations) =
            (Vec::from_iter(time_coordinates), Vec::with_capacity(points));
        panels.clear();
        let mut linear = Linearisation {
            residuals: Col::zeros(points),
            gradients: Mat::zeros(time_terms * rate_terms, points),
        };
        for &time_coordinate in &time_coordinates {
            let slice = MovingSlice::new(boundary, boundary.time_axis().time_left(time_coordinate));
            for rate_index in 0..rate_points {
                let gap =
                    slice.now.gap_at((PI * (rate_index as f64 + 0.5) / rate_points as f64).cos());
                let motion @ Motion { state, .. } = slice.at(gap);
                let eased =
                    if settings.has_slack { slack(&boundary.market, state.rate) } else { 1.0 };
                let allowance = match settings.weighs_greeks {
                    true => allowance(&boundary.market, tuning, &motion),
                    false => tuning.target,
                };
                let allowance = settings.residual * eased * allowance;
                let rule = IntegrationRange::new(boundary, state, gap, 0.0).rule();
                let (index, tolerance) = (equations.len(), allowance * settings.quadrature);
                let gradient = linear.gradients.col_as_slice_mut(index);
                let laid = panels.lay_out(isa, boundary, state, &rule, tolerance, gradient);
                work.add(laid.work)?;
                if panels.is_full() {
                    return Ok(None);
                }
                let equation = Equation {
                    state,
                    place: slice.now.place(gap),
                    allowance,
                    panels: laid.panels,
                    barrier: Barrier::new(&boundary.market, &motion)
                        .filter(|_| settings.has_barrier),
                    lengthening: share_that_lengthens(gap, slice.now.floor()),
                };
                let row = (time_coordinate, slice.now.series());
                linear.residuals[index] =
                    equation.complete(boundary, row, laid.premium, Some(gradient));
                equations.push(equation);
            }
        }
        Ok(Some((Self { time_coordinates, equations, panels }, linear)))
    }

    /// The work of one evaluation.
    pub(super) fn work(&self) -> usize {
        self.panels.nodes()
    }

    /// The largest size of `series` at any collocation point.
    pub(super) fn largest(&self, series: &Series) -> f64 {
        self.rows().fold(0.0, |largest, (time_coordinate, row)| {
            let series = series.at_time(time_coordinate);
            row.iter().map(|it| series.at(it.place.coordinate).abs()).fold(largest, f64::max)
        })
    }

    /// The residuals, each over its allowance. Their gradients go to the columns of `gradients`.
    pub(super) fn evaluate<I: Batches<Batch = L>>(
        &self,
        isa: I,
        boundary: &Boundary,
        mut gradients: Option<&mut Mat<f64>>,
    ) -> Col<f64> {
        let (mut residuals, mut index) = (Col::zeros(self.equations.len()), 0);
        for (time_coordinate, row) in self.rows() {
            let series = boundary.series.at_time(time_coordinate);
            for equation in row {
                let mut gradient = gradients.as_mut().map(|all| all.col_as_slice_mut(index));
                let (own, log_spot) =
                    (equation.panels.clone(), series.log_boundary(&equation.place));
                let slopes = gradient.as_deref_mut();
                let premium = self.panels.premium(isa, &boundary.series, own, log_spot, slopes);
                residuals[index] =
                    equation.complete(boundary, (time_coordinate, &series), premium, gradient);
                index += 1;
            }
        }
        residuals
    }

    fn rows(&self) -> impl Iterator<Item = (f64, &[Equation])> {
        let rows = self.equations.chunks(self.equations.len() / self.time_coordinates.len());
        self.time_coordinates.iter().copied().zip(rows)
    }
}

impl Equation {
    /// The residual, given the premium and its slope in `ln x`. Turns the premium's `gradient` into
    /// the residual's. Both are over the allowance.
    fn complete(
        &self,
        boundary: &Boundary,
        (time_coordinate, series): (f64, &RateSeries<f64>),
        [premium, premium_slope]: [f64; 2],
        gradient: Option<&mut [f64]>,
    ) -> f64 {
        let (log_spot, by_series) = series.log_boundary_and_slope(&self.place);
        let european = boundary.market.european(self.state.time_left, self.state.rate, log_spot);
        let [push, push_slope] = self.barrier.map_or([0.0; 2], |barrier| barrier.push(log_spot));
        let scale = 1.0 / self.allowance;
        if let Some(gradient) = gradient {
            let mismatch = european.spot + log_spot.exp() + premium_slope;
            let mut own = RateGradient::empty(0.0);
            own.reset(&boundary.series);
            own.add(
                &self.place,
                (mismatch.max(self.lengthening * mismatch) + push_slope) * by_series,
            );
            own.distribute_over_time(time_coordinate, gradient);
            gradient.iter_mut().for_each(|slope| *slope *= scale);
        }
        scale * (european.value + premium + log_spot.exp_m1() + push)
    }
}

/// Moving a collocation point's own spot changes its residual by the mismatch between the slopes of
/// value and payoff, which is 0 at the solution. Far from it, that term of the gradient shortens
/// the step with one sign. With the other it lengthens it, and only this share is kept. In full, it
/// would let the boundary overshoot to where the equations no longer feel it. Next to the floor
/// even a part leads to a false minimum, at which the boundary dips as the rate rises.
fn share_that_lengthens(gap: f64, floor: f64) -> f64 {
    if gap < 0.5 * floor { 0.0 } else { 0.7 }
}
