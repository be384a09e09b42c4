//! The prices at the rungs of a [ladder](super::ladder), which lie between the nodes of its grid.

use std::ops::Range;

use super::grid::VectorGrid;
use super::lane::{Lane, scatter};
use super::readout::{
    self, BOUNDARY_ERROR, GridValue, Readings, Section, SolvedGrid, time_value_in,
};
use super::resolution::PerLane;
use crate::engine::ContinuationValue;
use crate::math::lagrange;
use crate::math::lanes::Lanes;

/// A rung is read from this many nodes. Its error is what the last two of them add.
const STENCIL: usize = 6;

/// The nodes that are still in use, in every lane of a grid that has reached the point's time.
pub(super) struct Expanse {
    /// Each node's `X` less 1, from the one that is deepest in the money.
    offsets: Vec<PerLane<f64>>,
    /// The values at those nodes, for each of the rates around the point's.
    by_rate: Vec<Vec<PerLane<f64>>>,
}

/// One lane's nodes at one rate.
struct SpotSection<'a> {
    offsets: &'a [f64],
    values: Vec<f64>,
    /// As [`time_value_in`] gives them.
    time_values: Vec<f64>,
}

/// A section at one rung.
#[derive(Clone, Copy)]
struct Interpolated {
    value: f64,
    slope: f64,
    error: f64,
    is_exercised: bool,
}

impl Expanse {
    #[inline(always)]
    pub(super) fn of<L: Lanes>(grid: &VectorGrid<L>) -> Self {
        // The two ends have been cut loose.
        let (nodes, middle) = (grid.span().start + 1..grid.span().end - 1, grid.rates / 2);
        let mut expanse = Self { offsets: Vec::with_capacity(nodes.len()), by_rate: Vec::new() };
        for node in nodes.clone() {
            expanse.offsets.push(scatter(grid.nodes[node].offset));
        }
        let reach = middle.min(readout::REACH);
        for rate in middle - reach..=middle + reach {
            let mut values = Vec::with_capacity(nodes.len());
            for node in nodes.clone() {
                values.push(scatter(grid.value(node, rate)));
            }
            expanse.by_rate.push(values);
        }
        expanse
    }

    pub(super) fn read(&self, lanes: &[Lane]) -> Vec<Readings> {
        lanes.iter().enumerate().map(|(index, lane)| self.read_lane(index, lane)).collect()
    }

    fn read_lane(&self, index: usize, lane: &Lane) -> Readings {
        let own = |rows: &[PerLane<f64>]| Vec::from_iter(rows.iter().map(|row| row[index]));
        let (offsets, time_value) = (&own(&self.offsets), time_value_in(lane));
        let sections = Vec::from_iter(self.by_rate.iter().map(|rows| {
            let values = own(rows);
            let time_values =
                offsets.iter().zip(&values).map(|(&x, &u)| time_value(x, u)).collect();
            SpotSection { offsets, values, time_values }
        }));
        let rungs = lane.option.rungs.iter().flat_map(|rungs| rungs.iter());
        let read = |&offset| SolvedGrid {
            resolution: lane.resolution,
            point: read_rung(lane, &sections, offset),
        };
        rungs.map(read).collect()
    }
}

/// The price at `offset`, with those derivatives by which its error is judged.
fn read_rung(lane: &Lane, sections: &[SpotSection], offset: f64) -> GridValue {
    let (option, removed) = (&lane.option, lane.removed());
    let payoff = lane.payoff(&lane.schedule.last_step().to);
    let floor = payoff.times(1.0 - removed);
    let exercised = Interpolated {
        value: floor.at(offset),
        slope: floor.slope,
        error: 0.0,
        is_exercised: true,
    };
    let all = Vec::from_iter(sections.iter().map(|section| section.at(offset, exercised)));
    let Interpolated { value, slope, error, is_exercised } = all[all.len() / 2];
    let by_rate = Section::by_rate(lane, offset, all.iter().map(|it| it.value).collect());
    let ([rate_delta, rate_gamma], error) = match is_exercised {
        true => ([0.0; 2], error.max(by_rate.boundary_error().0)),
        false => (by_rate.along_rate(), error),
    };
    GridValue {
        value: ContinuationValue {
            price: value + removed * payoff.at(offset),
            delta: (slope + removed * payoff.slope) / option.spot,
            rate_delta,
            ..ContinuationValue::default()
        },
        is_exercised,
        rate_gamma,
        readout_error: ContinuationValue { price: error, ..ContinuationValue::default() },
        // A ladder is drawn in to none of its rungs.
        hitting_time: option.life(),
    }
}

impl SpotSection<'_> {
    /// Its value at `offset`, where the option would be worth `exercised` on the floor.
    fn at(&self, offset: f64, exercised: Interpolated) -> Interpolated {
        let direction = self.offsets[1] - self.offsets[0];
        let after = self.offsets.partition_point(|node| (offset - node) * direction >= 0.0);
        let after = after.clamp(STENCIL / 2, self.offsets.len() - STENCIL / 2);
        let is_held = |node: usize| self.time_values[node] > 0.0;
        let cell = self.offsets[after] - self.offsets[after - 1];
        let share = (offset - self.offsets[after - 1]) / cell;
        let gain = |node: usize| self.time_values[node].min(self.values[node].abs()).max(0.0);
        if !is_held(after - 1) && !is_held(after) {
            // The boundary may lie a little on this side of either node, if the next is held.
            let past = |share: f64| (BOUNDARY_ERROR - share).max(0.0).powi(2);
            let error = gain(after - 2) * past(share) + gain(after + 1) * past(1.0 - share);
            return Interpolated { error, ..exercised };
        }
        // The value's curvature jumps at the boundary, so the stencil keeps to held nodes.
        let start = after - (0..after).rev().take_while(|&node| is_held(node)).count();
        let end = after + (after..self.offsets.len()).take_while(|&node| is_held(node)).count();
        let [[value, slope], [rough, _]] = [STENCIL, STENCIL - 2].map(|count| {
            let first = after.saturating_sub(count / 2).min(end.saturating_sub(count)).max(start);
            self.polynomial(first..end.min(first + count), offset)
        });
        let error = if end - start < STENCIL { f64::INFINITY } else { (value - rough).abs() };
        // Beyond the boundary, the parabola of the time value turns up again.
        let outwards = f64::from(is_held(after - 1)) - f64::from(is_held(after));
        let has_turned = (slope - exercised.slope) * outwards * cell > 0.0;
        let time_value = value - exercised.value;
        if outwards != 0.0 && (has_turned || time_value <= 0.0) {
            return Interpolated { error, ..exercised };
        }
        Interpolated { value, slope, error, is_exercised: false }
    }

    /// The value and the slope at `offset` of the polynomial through `nodes`.
    fn polynomial(&self, nodes: Range<usize>, offset: f64) -> [f64; 2] {
        let terms =
            lagrange::weights(&self.offsets[nodes.clone()], offset).zip(&self.values[nodes]);
        terms.fold([0.0; 2], |[value, slope], (weights, own)| {
            [value + weights[0] * own, slope + weights[1] * own]
        })
    }
}
