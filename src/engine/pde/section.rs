//! How a table is read between its nodes.

use super::edge::Edge;
use super::stencil::{Stencil, cell_of, dot};
use super::table::{Span, Table};
use crate::engine::ContinuationValue;

/// A cubic follows four boundaries whose third difference is within these shares of their first
/// difference and of their size.
const SMOOTH: [f64; 2] = [0.5, 0.02];

/// A table at one time: the weights of four slices.
#[derive(Debug, Clone, Copy)]
pub(super) struct Moment<'a> {
    pub(super) table: &'a Table,
    first: usize,
    /// The time lies `share` of the way from this slice to the next.
    pub(super) slice: usize,
    share: f64,
    value: [f64; 4],
    slope: [f64; 4],
    edge_weights: [f64; 4],
}

impl<'a> Moment<'a> {
    pub(super) fn new(table: &'a Table, time: f64) -> Self {
        let Span { period, first_slice, intervals, .. } = *table.span(time);
        let squares_a_year = (intervals * intervals) as f64 / (period.end - period.start);
        let mark = ((period.end - time).max(0.0) * squares_a_year).sqrt();
        let interval = (mark as usize).min(intervals - 1);
        let first = interval.saturating_sub(1).min(intervals - 3);
        let marks = Stencil::<4>::new(&[0.0, 1.0, 2.0, 3.0], 0, mark - first as f64);
        // Next to the period's end a polynomial in the root of time would make theta infinite.
        let (value, slope) = match interval {
            0 => {
                let squares = Stencil::<4>::new(&[0.0, 1.0, 4.0, 9.0], 0, mark * mark);
                (squares.value, squares.slope)
            }
            _ => (marks.value, marks.slope.map(|weight| weight * 0.5 / mark)),
        };
        Self {
            table,
            first: first_slice + first,
            slice: first_slice + interval,
            share: mark - interval as f64,
            value,
            slope: slope.map(|weight| -weight * squares_a_year),
            edge_weights: marks.value,
        }
    }

    pub(super) fn at(&self, state: f64) -> Section<'a> {
        let states = &self.table.states;
        let cell = cell_of(states, state);
        Section { moment: *self, cell, states: Stencil::around(states, cell, state) }
    }

    /// The boundary's position at the state of node `state`, roughly: between two slices only.
    pub(super) fn rough_boundary(&self, state: usize) -> f64 {
        let [a, b] = [0, 1].map(|next| self.table.edge(self.slice + next, state).position);
        if a.min(b).is_finite() { a + self.share * (b - a) } else { f64::NEG_INFINITY }
    }
}

/// A table at one time and state: a function of the position, blended from 4 × 4 lines.
#[derive(Debug, Clone, Copy)]
pub(super) struct Section<'a> {
    pub(super) moment: Moment<'a>,
    /// The state lies between this node and the next.
    pub(super) cell: usize,
    states: Stencil<4>,
}

impl Section<'_> {
    fn edge(&self, slice: usize, state: usize) -> &Edge {
        self.moment.table.edge(self.moment.first + slice, self.states.first + state)
    }

    /// The position at or below which exercise is optimal, if there is one.
    pub(super) fn boundary(&self) -> Option<f64> {
        let Moment { table, slice, first, .. } = self.moment;
        let corners = [(0, 0), (0, 1), (1, 0), (1, 1)]
            .map(|(k, j)| table.edge(slice + k, self.cell + j).position);
        let lowest = corners.into_iter().fold(f64::MAX, f64::min);
        let highest = corners.into_iter().fold(f64::MIN, f64::max);
        if highest == f64::MIN {
            return None;
        }
        let edges: [[f64; 4]; 4] =
            std::array::from_fn(|k| std::array::from_fn(|j| self.edge(k, j).position));
        let across = edges.map(|edges| dot(&self.states.value, &edges));
        let cubic = dot(&self.moment.edge_weights, &across);
        let is_smooth = |[a, b, c, d]: [f64; 4]| {
            (d - a - 3.0 * (c - b)).abs() <= SMOOTH[0] * (c - b).abs() + SMOOTH[1] * cubic.abs()
        };
        if cubic.is_finite() && is_smooth(across) && is_smooth(edges[slice - first]) {
            // Beside an extremum in time the boundary passes its corners, but not by much.
            let slack = 0.25 * (highest - lowest);
            return Some(cubic.clamp(lowest - slack, highest + slack).min(table.strike));
        }
        self.last_exercised(lowest, highest)
    }

    /// Where the blended time value turns positive. This serves where the boundary is too steep
    /// to interpolate.
    fn last_exercised(&self, lowest: f64, highest: f64) -> Option<f64> {
        let table = self.moment.table;
        let blend = |node: usize| {
            let line = |j| self.in_time::<1>(j, node, None).0[0];
            (node, dot(&self.states.value, &std::array::from_fn(line)))
        };
        let mut exercised = blend(cell_of(&table.positions, lowest));
        let mut held = blend(cell_of(&table.positions, highest) + 1);
        if exercised.1 > 0.0 || held.1 <= 0.0 {
            return Some(if exercised.1 > 0.0 { lowest } else { highest })
                .filter(|edge| edge.is_finite());
        }
        while held.0 - exercised.0 > 1 {
            let middle = blend(exercised.0.midpoint(held.0));
            *if middle.1 > 0.0 { &mut held } else { &mut exercised } = middle;
        }
        let [below, above] = [exercised.0, held.0].map(|node| table.positions[node]);
        Some(
            (below + (above - below) * exercised.1 / (exercised.1 - held.1)).clamp(lowest, highest),
        )
    }

    /// The distance between the two states on either side.
    pub(super) fn cell_length(&self) -> f64 {
        self.moment.table.states[self.cell + 1] - self.moment.table.states[self.cell]
    }

    /// The highest boundary among the lines.
    pub(super) fn highest_edge(&self) -> f64 {
        (0..16).map(|line| self.edge(line / 4, line % 4).position).fold(f64::MIN, f64::max)
    }

    /// Whether the lines' edges are so alike that each can be continued as far as `position`.
    fn can_continue_to(&self, position: f64) -> bool {
        let (mut least, mut most, mut holds) = (f32::MAX, 0.0_f32, true);
        for (k, j) in (0..16).map(|line| (line / 4, line % 4)) {
            let edge = self.edge(k, j);
            (least, most) = (least.min(edge.slope), most.max(edge.slope));
            holds &= edge.bend.abs() * ((edge.position - position) as f32) < 3.0 * edge.slope;
        }
        holds && most < 5.0 * least
    }

    /// The `N` time values from node `first` on, in each slice of the stencil's state `j`.
    #[inline(always)]
    fn slices<const N: usize>(&self, j: usize, first: usize) -> [[f64; N]; 4] {
        let mut slices = [[0.0; N]; 4];
        for (k, slice) in slices.iter_mut().enumerate() {
            let line =
                &self.moment.table.line(self.moment.first + k, self.states.first + j)[first..][..N];
            slice.iter_mut().zip(line).for_each(|(value, &stored)| *value = f64::from(stored));
        }
        slices
    }

    /// The values and their derivatives at this time.
    #[inline(always)]
    fn weigh<const N: usize>(&self, slices: &[[f64; N]; 4]) -> ([f64; N], [f64; N]) {
        let (mut values, mut slopes) = ([0.0; N], [0.0; N]);
        for (k, slice) in slices.iter().enumerate() {
            for i in 0..N {
                values[i] += self.moment.value[k] * slice[i];
                slopes[i] += self.moment.slope[k] * slice[i];
            }
        }
        (values, slopes)
    }

    /// Weighs slices that the boundary crosses. Either they are continued across it, to the
    /// positions `continued`, or each node stays at 0 while it is exercised.
    #[inline(always)]
    fn in_time<const N: usize>(
        &self,
        j: usize,
        first: usize,
        continued: Option<&[f64; N]>,
    ) -> ([f64; N], [f64; N]) {
        let mut slices = self.slices(j, first);
        if let Some(positions) = continued {
            for (k, slice) in slices.iter_mut().enumerate() {
                let edge = self.edge(k, j);
                for i in 0..N {
                    slice[i] = if positions[i] < edge.position {
                        edge.continued(positions[i])
                    } else {
                        slice[i].max(0.0)
                    };
                }
            }
            return self.weigh(&slices);
        }
        let (mut values, mut slopes) = self.weigh(&slices);
        let k = self.moment.slice - self.moment.first;
        for i in 0..N {
            if values[i] < 0.0 || slices[k][i].max(slices[k + 1][i]) <= 0.0 {
                (values[i], slopes[i]) = (0.0, 0.0);
            }
        }
        (values, slopes)
    }

    /// The value of holding on at `position`, less the payoff.
    pub(super) fn time_value(&self, position: f64) -> f64 {
        self.continuation(position).price - (self.moment.table.strike - position).max(0.0)
    }

    /// The value of holding on at `position`. Derivatives are in position and at a fixed state.
    #[inline(always)]
    pub(super) fn continuation(&self, position: f64) -> ContinuationValue {
        let table = self.moment.table;
        let stencil = Stencil::<6>::along_positions(&table.positions, position);
        let nodes: [f64; 6] = std::array::from_fn(|i| table.positions[stencil.first + i]);
        // Interpolation must not cross the boundary, where the second derivatives jump.
        let crosses = self.highest_edge() > nodes[0];
        let continues = crosses && self.can_continue_to(nodes[0]);

        let [mut blend, mut by_time, mut by_state] = [[0.0; 6]; 3];
        for j in 0..4 {
            let (values, slopes) = match crosses {
                true => self.in_time(j, stencil.first, continues.then_some(&nodes)),
                false => self.weigh(&self.slices(j, stencil.first)),
            };
            for i in 0..6 {
                blend[i] += self.states.value[j] * values[i];
                by_time[i] += self.states.value[j] * slopes[i];
                by_state[i] += self.states.slope[j] * values[i];
            }
        }

        // The time value has the payoff's kink. Read the gap to the payoff's nearer branch instead.
        let moneyness = if position < table.strike { 1.0 } else { -1.0 };
        for i in 0..6 {
            blend[i] += (moneyness * (nodes[i] - table.strike)).max(0.0);
        }
        ContinuationValue {
            price: dot(&stencil.value, &blend) + (table.strike - position).max(0.0),
            delta: dot(&stencil.slope, &blend) - moneyness.max(0.0),
            gamma: dot(&stencil.curvature, &blend),
            theta: dot(&stencil.value, &by_time),
            rate_delta: dot(&stencil.value, &by_state),
        }
    }
}
