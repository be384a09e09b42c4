//! Value matching at each collocation point: value less payoff, on the boundary.

use std::f64::consts::PI;
use std::ops::Range;

use faer::{Col, Mat};

use super::axes::TimeAxis;
use super::boundary::Boundary;
use super::collocation::{CollocationPoint, CollocationRow};
use super::integration_range::IntegrationRange;
use super::market::LogState;
use super::premium::{ForwardMoments, PremiumPanel};
use super::rate_rule::RateNode;
use super::series::{RateGradient, RateSeries, Series};
use crate::math::lanes::{BATCH, Isa, Lanes};
use crate::math::quadrature::{cover, panel_error};

/// Collocation points beyond one for each term in the rate. They keep the series from swinging
/// between nodes.
const SPARE_RATE_POINTS: usize = 2;

/// The shares of a collocation point's allowed residual that a panel in time and the rate rule may
/// take.
const PANEL_SHARE: f64 = 0.1;
const RATE_RULE_SHARE: f64 = 0.37;

/// The most batches of nodes that are stored: 50 MB. The core domain needs three quarters of it.
const MOST_NODES: usize = 100_000;

/// How closely a fit is made.
#[derive(Clone, Copy)]
pub(super) struct FitSettings {
    /// A factor on the residuals that are allowed.
    pub(super) residual: f64,
    /// Collocation points in time for each term. Above 1, what the series cannot follow does not
    /// alias.
    pub(super) time_points: f64,
    /// A further factor on the errors allowed to the quadrature.
    pub(super) quadrature: f64,
    /// The weight of the series' roughness against the residuals.
    pub(super) ridge: f64,
}

/// The equations. No quadrature node depends on the series, so all are laid out once.
pub(super) struct Equations<L> {
    time_coordinates: Vec<f64>,
    /// The same number at each time.
    equations: Vec<Equation>,
    panels: Vec<StoredPanel<L>>,
    nodes: Vec<RateNode<L>>,
}

struct Equation {
    point: CollocationPoint,
    /// The residual that is allowed.
    allowance: f64,
    panels: Range<usize>,
}

struct StoredPanel<L> {
    moments: ForwardMoments<L>,
    time_coordinate: L,
    nodes: Range<usize>,
}

impl<L: Lanes> Equations<L> {
    /// Lays out the quadrature for a boundary like `boundary` and a price error of `target`. `None`
    /// if that takes too many nodes.
    pub(super) fn new<I: Isa<Batch = L>>(
        isa: I,
        boundary: &Boundary,
        target: f64,
        settings: FitSettings,
    ) -> Option<Self> {
        let time_points =
            (boundary.series.time_terms as f64 * settings.time_points).round() as usize;
        let rate_points = boundary.series.rate_terms + SPARE_RATE_POINTS;
        let points = time_points * rate_points;
        let mut all = Self {
            time_coordinates: Vec::with_capacity(time_points),
            equations: Vec::with_capacity(points),
            panels: Vec::with_capacity(2 * points),
            nodes: Vec::with_capacity((64 * points).min(MOST_NODES)),
        };
        for time_index in 0..time_points {
            let time_coordinate = TimeAxis::node(time_index as f64, time_points);
            let (row, series) = (
                CollocationRow::new(boundary, time_coordinate),
                boundary.series.at_time(time_coordinate),
            );
            all.time_coordinates.push(time_coordinate);
            for rate_index in 0..rate_points {
                let point = row.point((PI * (rate_index as f64 + 0.5) / rate_points as f64).cos());
                let state = point.state(&series);
                let allowance = settings.residual
                    * target
                    * point.leeway(&boundary.market, state.log_spot.exp());
                let panels =
                    all.lay_out(isa, boundary, &point, state, allowance * settings.quadrature);
                all.equations.push(Equation { point, allowance, panels });
                if all.nodes.len() > MOST_NODES {
                    return None;
                }
            }
        }
        Some(all)
    }

    pub(super) fn len(&self) -> usize {
        self.equations.len()
    }

    /// The largest size of `series` at any collocation point.
    pub(super) fn largest(&self, series: &Series) -> f64 {
        self.rows().fold(0.0, |largest, (time_coordinate, row)| {
            let series = series.at_time(time_coordinate);
            row.iter().map(|it| series.at(it.point.place.coordinate).abs()).fold(largest, f64::max)
        })
    }

    /// The residuals, each over its allowance. Their gradients go to the columns of `gradients`.
    pub(super) fn linearise<I: Isa<Batch = L>>(
        &self,
        isa: I,
        boundary: &Boundary,
        gradients: &mut Mat<f64>,
    ) -> Col<f64> {
        let (mut residuals, mut index) = (Col::zeros(self.len()), 0);
        let mut own = RateGradient::empty(0.0);
        for (time_coordinate, row) in self.rows() {
            let series = boundary.series.at_time(time_coordinate);
            for equation in row {
                let (state, gradient) =
                    (equation.point.state(&series), gradients.col_as_slice_mut(index));
                let (residual, own_slope) = self.residual(isa, boundary, equation, state, gradient);
                own.reset(&boundary.series);
                own.add(&equation.point.place, own_slope);
                own.distribute_over_time(time_coordinate, gradient);
                residuals[index] = residual;
                index += 1;
            }
        }
        residuals
    }

    fn rows(&self) -> impl Iterator<Item = (f64, &[Equation])> {
        let rows = self.equations.chunks(self.len() / self.time_coordinates.len());
        self.time_coordinates.iter().copied().zip(rows)
    }

    /// Stores the panels that integrate the premium at `state` to within `allowance`.
    fn lay_out<I: Isa<Batch = L>>(
        &mut self,
        isa: I,
        boundary: &Boundary,
        point: &CollocationPoint,
        state: LogState,
        allowance: f64,
    ) -> Range<usize> {
        let precision = (point.interest() / (RATE_RULE_SHARE * allowance)).ln().max(7.0);
        let time_rule = IntegrationRange::new(boundary, state, point.gap, 0.0).rule();
        let first_panel = self.panels.len();
        cover(time_rule.panels(), |panel, must_accept| {
            isa.enter(
                #[inline(always)]
                || {
                    let mut value = isa.batch(&[0.0; BATCH]);
                    let series = &mut RateSeries::empty(value);
                    let premium_panel = PremiumPanel::new(
                        isa,
                        boundary,
                        state,
                        (&time_rule, panel),
                        precision,
                        series,
                    );
                    let first_node = self.nodes.len();
                    for index in 0..premium_panel.rule.nodes {
                        self.nodes.push(premium_panel.rule.node(&premium_panel.frame, index));
                    }
                    for node in &self.nodes[first_node..] {
                        let accrual = premium_panel.moments.accrual(
                            node,
                            premium_panel.series,
                            state.log_spot,
                        );
                        value = node.probability.times_plus(accrual.value, value);
                    }
                    let error = panel_error(isa, value * premium_panel.moments.weight);
                    if error > PANEL_SHARE * allowance && !must_accept {
                        self.nodes.truncate(first_node);
                        return false;
                    }
                    self.panels.push(StoredPanel {
                        moments: premium_panel.moments,
                        time_coordinate: premium_panel.frame.time_coordinate,
                        nodes: first_node..self.nodes.len(),
                    });
                    true
                },
            )
        });
        first_panel..self.panels.len()
    }

    /// The residual, and its derivative in the series' value at the collocation point itself. The
    /// derivatives through the boundary at later times go to `gradient`. All are over the
    /// allowance.
    fn residual<I: Isa<Batch = L>>(
        &self,
        isa: I,
        boundary: &Boundary,
        equation: &Equation,
        state: LogState,
        gradient: &mut [f64],
    ) -> (f64, f64) {
        let scale = 1.0 / equation.allowance;
        gradient.fill(0.0);
        let [value, slope] = isa.enter(
            #[inline(always)]
            || {
                let zero = isa.batch(&[0.0; BATCH]);
                let (mut series, mut slopes) = (RateSeries::empty(zero), RateGradient::empty(zero));
                let [mut value, mut slope] = [zero; 2];
                for panel in &self.panels[equation.panels.clone()] {
                    series.read(&boundary.series, panel.time_coordinate);
                    slopes.reset(&boundary.series);
                    let panel_weight = panel.moments.weight * scale;
                    for node in &self.nodes[panel.nodes.clone()] {
                        let accrual = panel.moments.accrual(node, &series, state.log_spot);
                        let weight = node.probability * panel_weight;
                        value = weight.times_plus(accrual.value, value);
                        slope =
                            weight.times_plus(accrual.boundary_slope + accrual.dividends, slope);
                        slopes.add(
                            &node.place,
                            weight * accrual.boundary_slope * accrual.log_boundary,
                        );
                    }
                    slopes.distribute_over_time(panel.time_coordinate, gradient);
                }
                [value.sum(), slope.sum()]
            },
        );
        let european = boundary.market.european(state.time_left, state.rate, state.log_spot);
        let residual = scale * (european.value + state.log_spot.exp_m1()) + value;
        // Moving the collocation point's own spot changes the residual by the misfit of the slopes,
        // which is 0 at the solution. Far from it, the term steadies the step with one sign, and
        // with the other would let the boundary overshoot to where the equations no longer feel it.
        let misfit = scale * (european.spot + state.log_spot.exp()) - slope;
        (residual, misfit.max(0.0) * state.log_spot)
    }
}
