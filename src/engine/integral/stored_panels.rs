//! The premium's quadrature at the collocation points, kept from one step of a fit to the next.

use std::ops::Range;

use super::boundary::{Boundary, CHUNK, Chunk};
use super::market::LogState;
use super::premium::{ForwardMoments, PremiumPanel};
use super::rate_rule::RateNode;
use super::series::{RateGradient, RateSeries, Series, SeriesPlace};
use super::time_rule::TimeRule;
use super::tolerance::Tolerance;
use super::work::WorkMeter;
use crate::math::lanes::{BATCH, Batches, Lanes};
use crate::math::quadrature::{cover, panel_error};

/// The most batches of nodes that are stored: 51 MB in double precision. Single precision gets no
/// more, since a bumped problem must store as many in double.
const MOST_NODES: usize = 80_000;

pub(super) struct StoredPanels<L> {
    panels: Vec<StoredPanel<L>>,
    nodes: Vec<RateNode<L>>,
    /// Each node's place on the boundary.
    places: Vec<SeriesPlace<L>>,
}

struct StoredPanel<L> {
    moments: ForwardMoments<L>,
    time_coordinate: L,
    nodes: Range<usize>,
}

/// The panels of one collocation point.
pub(super) struct LaidPanels {
    pub(super) panels: Range<usize>,
    /// The premium and its slope in `ln x`.
    pub(super) premium: [f64; 2],
    pub(super) work: usize,
}

impl<L: Lanes> StoredPanels<L> {
    /// The room is only reserved: memory costs nothing until it is first written, and then as much as
    /// the quadrature itself. So one store serves all the fits of a solve.
    pub(super) fn new() -> Self {
        let nodes = 32000;
        Self {
            panels: Vec::with_capacity(nodes / 16),
            nodes: Vec::with_capacity(nodes),
            places: Vec::with_capacity(nodes),
        }
    }

    pub(super) fn clear(&mut self) {
        self.panels.clear();
        self.nodes.clear();
        self.places.clear();
    }

    pub(super) fn nodes(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn is_full(&self) -> bool {
        self.nodes() > MOST_NODES
    }

    /// Stores panels that integrate the premium at `state`, each to within `tolerance`. Adds the
    /// premium's derivatives in the series' coefficients to `gradient`.
    pub(super) fn lay_out<I: Batches<Batch = L>>(
        &mut self,
        isa: I,
        boundary: &Boundary,
        state: LogState,
        time_rule: &TimeRule,
        tolerance: f64,
        gradient: &mut [f64],
    ) -> LaidPanels {
        let (first_panel, mut premium, mut work) = (self.panels.len(), [0.0; 2], 0);
        let demand = Tolerance::of_value(tolerance);
        cover(time_rule.panels(), |panel, must_accept| {
            isa.enter(
                #[inline(always)]
                || {
                    let zero = isa.batch(&[0.0; BATCH]);
                    let (mut series, mut slopes) =
                        (RateSeries::empty(zero), RateGradient::empty(zero));
                    let part = (time_rule, panel);
                    let PremiumPanel { moments, frame, rule, series } =
                        PremiumPanel::new(isa, boundary, state, part, &demand, &mut series);
                    let first_node = self.nodes.len();
                    for indices in rule.chunks() {
                        let (mut nodes, mut places) = (Chunk::new(), Chunk::new());
                        rule.fill(&frame, indices, &mut nodes, &mut places);
                        for (&node, &place) in nodes.iter().zip(&places) {
                            self.nodes.push(node);
                            self.places.push(place);
                        }
                    }
                    work += WorkMeter::of_panel(rule.nodes);
                    let (time_coordinate, nodes) =
                        (frame.time_coordinate, first_node..self.nodes.len());
                    let stored = StoredPanel { moments, time_coordinate, nodes };
                    slopes.reset(&boundary.series);
                    let [value, slope] =
                        self.terms(&stored, series, state.log_spot, Some(&mut slopes));
                    if panel_error(isa, value) > tolerance && !must_accept {
                        self.nodes.truncate(first_node);
                        self.places.truncate(first_node);
                        return false;
                    }
                    slopes.distribute_over_time(time_coordinate, gradient);
                    premium = [premium[0] + value.sum(), premium[1] + slope.sum()];
                    self.panels.push(stored);
                    true
                },
            )
        });
        LaidPanels { panels: first_panel..self.panels.len(), premium, work }
    }

    /// The premium over `panels`, and its slope in `ln x`. The derivatives in the series'
    /// coefficients go to `gradient`. If that is `None`, the slope is left at 0.
    pub(super) fn premium<I: Batches<Batch = L>>(
        &self,
        isa: I,
        series: &Series,
        panels: Range<usize>,
        log_spot: f64,
        mut gradient: Option<&mut [f64]>,
    ) -> [f64; 2] {
        gradient.iter_mut().for_each(|gradient| gradient.fill(0.0));
        isa.enter(
            #[inline(always)]
            || {
                let zero = isa.batch(&[0.0; BATCH]);
                let (mut slice, mut slopes) = (RateSeries::empty(zero), RateGradient::empty(zero));
                let mut premium = [0.0; 2];
                for panel in &self.panels[panels] {
                    slice.read(series, panel.time_coordinate);
                    let [value, slope] = match &mut gradient {
                        None => self.terms(panel, &slice, log_spot, None),
                        Some(gradient) => {
                            slopes.reset(series);
                            let terms = self.terms(panel, &slice, log_spot, Some(&mut slopes));
                            slopes.distribute_over_time(panel.time_coordinate, gradient);
                            terms
                        }
                    };
                    premium = [premium[0] + value.sum(), premium[1] + slope.sum()];
                }
                premium
            },
        )
    }

    /// A panel's terms of the premium, and with `slopes` those of its slope in `ln x`.
    #[inline(always)]
    fn terms(
        &self,
        panel: &StoredPanel<L>,
        series: &RateSeries<L>,
        log_spot: f64,
        mut slopes: Option<&mut RateGradient<L>>,
    ) -> [L; 2] {
        let moments = &panel.moments;
        let [mut value, mut slope] = [moments.weight.constant(0.0); 2];
        let nodes = self.nodes[panel.nodes.clone()].chunks(CHUNK);
        for (nodes, places) in nodes.zip(self.places[panel.nodes.clone()].chunks(CHUNK)) {
            let mut boundaries = Chunk::new();
            for place in places {
                boundaries.push(series.log_boundary_and_slope(place));
            }
            for (node, (log_boundary, by_series)) in nodes.iter().zip(&mut boundaries) {
                let accrual = moments.accrual(node.shock, *log_boundary, log_spot);
                value = node.probability.times_plus(accrual.value, value);
                if slopes.is_some() {
                    slope = node
                        .probability
                        .times_plus(accrual.boundary_slope + accrual.dividends, slope);
                    *by_series = *by_series * node.probability * accrual.boundary_slope;
                }
            }
            if let Some(slopes) = &mut slopes {
                for (place, &(_, by_series)) in places.iter().zip(&boundaries) {
                    slopes.add(place, by_series * moments.weight);
                }
            }
        }
        [value * moments.weight, -slope * moments.weight]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::integral::fixtures::{boundary, market};
    use crate::engine::integral::integration_range::IntegrationRange;
    use crate::math::instruction_set::scalar;

    #[test]
    fn gradient_is_the_slope_of_the_premium_in_each_coefficient() {
        let (boundary, mut panels) = (&boundary(market(0.04)), StoredPanels::new());
        let state = LogState { time_left: 1.0, rate: 0.03, log_spot: -0.7 };
        let rule = IntegrationRange::new(boundary, state, 0.027, 0.0).rule();
        let mut gradient = vec![0.0; boundary.series.coefficients.len()];
        let laid = panels.lay_out(scalar(), boundary, state, &rule, 1e-8, &mut gradient);
        for (index, slope) in gradient.into_iter().enumerate() {
            let [below, above] = [-1e-5, 1e-5].map(|step| {
                let mut series = boundary.series.clone();
                series.coefficients[index] += step;
                panels.premium(scalar(), &series, laid.panels.clone(), state.log_spot, None)[0]
            });
            assert!(slope != 0.0 && (slope - (above - below) / 2e-5).abs() < 1e-10, "{index}");
        }
    }
}
