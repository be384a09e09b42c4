//! Interpolation of a table between its nodes, in time, state and signed spot.

use super::free_boundary::FreeBoundary;
use super::stencil::{Stencil, cell_of, dot};
use super::table::{Span, ValueTable};
use crate::engine::ContinuationValue;
use crate::math::lanes::Lanes;

/// A cubic follows four boundaries whose third difference is within these shares of their first
/// difference and of their size.
const SMOOTH: [f64; 2] = [0.5, 0.02];

/// A table at one time: the weights of four slices.
#[derive(Debug, Clone, Copy)]
pub(super) struct TimeStencil<'a> {
    pub(super) table: &'a ValueTable,
    first: usize,
    /// The time lies `share` of the way from this slice to the next.
    pub(super) slice: usize,
    share: f64,
    value: [f64; 4],
    slope: [f64; 4],
    boundary_weights: [f64; 4],
}

impl<'a> TimeStencil<'a> {
    pub(super) fn new(table: &'a ValueTable, time: f64) -> Self {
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
            boundary_weights: marks.value,
        }
    }

    pub(super) fn at(&self, state: f64) -> Interpolant<'a> {
        let states = &self.table.states;
        let cell = cell_of(states, state);
        let states = Stencil::around(states, cell, state);
        let lines = (0..16).map(|line| (self.first + line / 4, states.first + line % 4));
        let highest_boundary = lines
            .map(|(slice, state)| self.table.free_boundary(slice, state).signed_spot)
            .fold(f64::MIN, Lanes::max);
        Interpolant { time_stencil: *self, cell, state, states, highest_boundary }
    }

    /// The state of an American put's floor, or up to a cell less. Other claims have none.
    pub(super) fn floor(&self) -> f64 {
        let floors = self.table.floors.get(self.slice..self.slice + 2);
        floors.map_or(f64::MIN, |it| it[0] + self.share * (it[1] - it[0]))
    }

    /// The highest floor of the four slices.
    pub(super) fn highest_floor(&self) -> f64 {
        self.table.floors.iter().skip(self.first).take(4).copied().fold(f64::MIN, f64::max)
    }

    /// The boundary's signed spot at the state of node `state`, roughly: between two slices only.
    pub(super) fn rough_boundary(&self, state: usize) -> f64 {
        let [a, b] =
            [0, 1].map(|next| self.table.free_boundary(self.slice + next, state).signed_spot);
        if a.min(b).is_finite() { a + self.share * (b - a) } else { f64::NEG_INFINITY }
    }
}

/// A table at one time and state: a function of the signed spot, blended from 4 × 4 lines.
#[derive(Debug, Clone, Copy)]
pub(super) struct Interpolant<'a> {
    pub(super) time_stencil: TimeStencil<'a>,
    /// The state lies between this node and the next.
    pub(super) cell: usize,
    pub(super) state: f64,
    states: Stencil<4>,
    /// The highest boundary among the lines.
    pub(super) highest_boundary: f64,
}

impl Interpolant<'_> {
    /// How far the rate is above the floor.
    pub(super) fn height(&self) -> f64 {
        self.state - self.time_stencil.floor()
    }

    fn free_boundary(&self, slice: usize, state: usize) -> &FreeBoundary {
        self.time_stencil
            .table
            .free_boundary(self.time_stencil.first + slice, self.states.first + state)
    }

    /// The free boundaries of the slices and states on either side.
    pub(super) fn corners(&self) -> [&FreeBoundary; 4] {
        let TimeStencil { table, slice, .. } = self.time_stencil;
        [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(k, j)| table.free_boundary(slice + k, self.cell + j))
    }

    /// The signed spot at or below which exercise is optimal, if there is one.
    pub(super) fn boundary(&self) -> Option<f64> {
        let TimeStencil { table, slice, first, .. } = self.time_stencil;
        let corners = self.corners().map(|corner| corner.signed_spot);
        let lowest = corners.into_iter().fold(f64::MAX, f64::min);
        let highest = corners.into_iter().fold(f64::MIN, f64::max);
        if highest == f64::MIN {
            return None;
        }
        let free_boundaries: [[f64; 4]; 4] =
            std::array::from_fn(|k| std::array::from_fn(|j| self.free_boundary(k, j).signed_spot));
        let across =
            free_boundaries.map(|free_boundaries| dot(&self.states.value, &free_boundaries));
        let cubic = dot(&self.time_stencil.boundary_weights, &across);
        let is_smooth = |[a, b, c, d]: [f64; 4]| {
            (d - a - 3.0 * (c - b)).abs() <= SMOOTH[0] * (c - b).abs() + SMOOTH[1] * cubic.abs()
        };
        // A leap that cuts a corner of the stencil can leave `across` smooth by chance.
        let checked = match table.leap(slice + 1) {
            Some(_) => &free_boundaries[..],
            None => &free_boundaries[slice - first..][..1],
        };
        if cubic.is_finite() && is_smooth(across) && checked.iter().copied().all(is_smooth) {
            // Beside an extremum in time the boundary passes its corners, but not by much.
            let slack = 0.25 * (highest - lowest);
            return Some(cubic.clamp(lowest - slack, highest + slack).min(table.strike));
        }
        match self.beside_leap(lowest) {
            Some(boundary) => Some(boundary.min(highest)).filter(|boundary| boundary.is_finite()),
            None => self.last_exercised(lowest, highest),
        }
    }

    /// The boundary, if the slices on both sides have a [leap](super::leap). Below the leap
    /// it is `lowest`.
    fn beside_leap(&self, lowest: f64) -> Option<f64> {
        let TimeStencil { table, slice, share, .. } = self.time_stencil;
        let (later, earlier) = (table.leap(slice)?, table.leap(slice + 1)?);
        let between = |later: f64, earlier: f64| later + share * (earlier - later);
        let distance = self.state - between(later.state, earlier.state);
        if distance < 0.0 {
            return Some(lowest);
        }
        let [later, earlier] =
            [later.boundary(table, slice, distance), earlier.boundary(table, slice + 1, distance)];
        Some(between(later, earlier))
    }

    /// The signed spot at which the blended time value turns positive. It serves where the boundary
    /// is too steep to interpolate.
    fn last_exercised(&self, lowest: f64, highest: f64) -> Option<f64> {
        let table = self.time_stencil.table;
        let blend = |node: usize| {
            let line = |j| self.in_time::<1>(j, node, None).0[0];
            (node, dot(&self.states.value, &std::array::from_fn(line)))
        };
        let mut exercised = blend(cell_of(&table.signed_spots, lowest));
        let mut held = blend(cell_of(&table.signed_spots, highest) + 1);
        if exercised.1 > 0.0 || held.1 <= 0.0 {
            return Some(if exercised.1 > 0.0 { lowest } else { highest })
                .filter(|free_boundary| free_boundary.is_finite());
        }
        while held.0 - exercised.0 > 1 {
            let middle = blend(exercised.0.midpoint(held.0));
            *if middle.1 > 0.0 { &mut held } else { &mut exercised } = middle;
        }
        let [below, above] = [exercised.0, held.0].map(|node| table.signed_spots[node]);
        Some(
            (below + (above - below) * exercised.1 / (exercised.1 - held.1)).clamp(lowest, highest),
        )
    }

    /// The distance between the two states on either side.
    pub(super) fn cell_length(&self) -> f64 {
        self.time_stencil.table.states[self.cell + 1] - self.time_stencil.table.states[self.cell]
    }

    /// Whether the lines' free boundaries are so alike that each can be continued as far as
    /// `signed_spot`.
    fn can_continue_to(&self, signed_spot: f64) -> bool {
        let (mut least, mut most, mut holds) = (f32::MAX, 0.0_f32, true);
        for (k, j) in (0..16).map(|line| (line / 4, line % 4)) {
            let free_boundary = self.free_boundary(k, j);
            (least, most) = (least.min(free_boundary.slope), most.max(free_boundary.slope));
            holds &= free_boundary.bend.abs() * ((free_boundary.signed_spot - signed_spot) as f32)
                < 3.0 * free_boundary.slope;
        }
        holds && most < 5.0 * least && !self.spans_a_leap()
    }

    /// Whether a leap has pulled the lines' boundaries so far apart that their shapes, which were
    /// fitted over three nodes, say nothing of each other's places.
    fn spans_a_leap(&self) -> bool {
        /// The widest spread, as a share of the strike. Half of it gives the same errors against a
        /// far finer mesh.
        const FARTHEST: f64 = 0.2;
        let TimeStencil { table, first, .. } = self.time_stencil;
        // A put's boundary rises with the rate, and with the time until the dividend.
        let spread = self.free_boundary(3, 3).signed_spot - self.free_boundary(0, 0).signed_spot;
        spread > FARTHEST && table.leap(first + 3).is_some()
    }

    /// The `N` time values from node `first` on, in each slice of the stencil's state `j`.
    #[inline(always)]
    fn slices<const N: usize>(&self, j: usize, first: usize) -> [[f64; N]; 4] {
        let mut slices = [[0.0; N]; 4];
        for (k, slice) in slices.iter_mut().enumerate() {
            let line =
                &self.time_stencil.table.line(self.time_stencil.first + k, self.states.first + j)
                    [first..][..N];
            slice.iter_mut().zip(line).for_each(|(value, &stored)| *value = f64::from(stored));
        }
        slices
    }

    /// Interpolates four slices to this time, and gives the values and their derivatives in time.
    #[inline(always)]
    fn weigh<const N: usize>(&self, slices: &[[f64; N]; 4]) -> ([f64; N], [f64; N]) {
        let (mut values, mut slopes) = ([0.0; N], [0.0; N]);
        for (k, slice) in slices.iter().enumerate() {
            for i in 0..N {
                values[i] += self.time_stencil.value[k] * slice[i];
                slopes[i] += self.time_stencil.slope[k] * slice[i];
            }
        }
        (values, slopes)
    }

    /// Interpolates in time between slices that the boundary crosses. Either they are continued
    /// across it, to the signed spots `continued`, or each node stays at 0 while it is exercised.
    #[inline(always)]
    fn in_time<const N: usize>(
        &self,
        j: usize,
        first: usize,
        continued: Option<&[f64; N]>,
    ) -> ([f64; N], [f64; N]) {
        let mut slices = self.slices(j, first);
        if let Some(signed_spots) = continued {
            for (k, slice) in slices.iter_mut().enumerate() {
                let free_boundary = self.free_boundary(k, j);
                for i in 0..N {
                    slice[i] = if signed_spots[i] < free_boundary.signed_spot {
                        free_boundary.continued(signed_spots[i])
                    } else {
                        slice[i].max(0.0)
                    };
                }
            }
            return self.weigh(&slices);
        }
        let (mut values, mut slopes) = self.weigh(&slices);
        let k = self.time_stencil.slice - self.time_stencil.first;
        for i in 0..N {
            if values[i] < 0.0 || slices[k][i].max(slices[k + 1][i]) <= 0.0 {
                (values[i], slopes[i]) = (0.0, 0.0);
            }
        }
        (values, slopes)
    }

    /// The value of holding on at `signed_spot`, less the payoff.
    pub(super) fn time_value(&self, signed_spot: f64) -> f64 {
        self.continuation(signed_spot).price
            - (self.time_stencil.table.strike - signed_spot).max(0.0)
    }

    /// The value of holding on at `signed_spot`. Its derivatives are in the signed spot and at a
    /// fixed state.
    pub(super) fn continuation(&self, signed_spot: f64) -> ContinuationValue {
        let signed_spots = &self.time_stencil.table.signed_spots;
        self.continuation_by(&Stencil::along_signed_spots(signed_spots, signed_spot), signed_spot)
    }

    /// The value of holding on, for a caller who already has the `stencil` of that signed spot.
    #[inline(always)]
    pub(super) fn continuation_by(
        &self,
        stencil: &Stencil<6>,
        signed_spot: f64,
    ) -> ContinuationValue {
        let table = self.time_stencil.table;
        let nodes: [f64; 6] = std::array::from_fn(|i| table.signed_spots[stencil.first + i]);
        // Interpolation must not cross the boundary, where the second derivatives jump.
        let crosses = self.highest_boundary > nodes[0];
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
        let moneyness = if signed_spot < table.strike { 1.0 } else { -1.0 };
        for i in 0..6 {
            blend[i] += (moneyness * (nodes[i] - table.strike)).max(0.0);
        }
        ContinuationValue {
            price: dot(&stencil.value, &blend) + (table.strike - signed_spot).max(0.0),
            delta: dot(&stencil.slope, &blend) - moneyness.max(0.0),
            gamma: dot(&stencil.curvature, &blend),
            theta: dot(&stencil.value, &by_time),
            rate_delta: dot(&stencil.value, &by_state),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::pde::fixtures::{claim, even_mesh, put, table_of};
    use crate::engine::pde::mesh::MeshLevel;

    #[test]
    fn smooth_value_is_read_with_its_derivatives_across_the_strike() {
        let parameters = put().build().unwrap();
        let value = |t: f64, r: f64, x: f64| (1.0 - t) * (0.3 - r * r) * (-x).exp();
        let table = table_of(&claim(&parameters, false), &even_mesh(), MeshLevel::Middle, value);
        for spot in [0.7, 0.995, 1.003, 1.6] {
            let read = TimeStencil::new(&table, 0.4).at(0.123).continuation(spot);
            let price = value(0.4, 0.123, spot);
            let rate_delta = -0.246 * 0.6 * (-spot).exp();
            let expected = ContinuationValue {
                price,
                delta: -price,
                gamma: price,
                theta: -price / 0.6,
                rate_delta,
            };
            // The bounds are the rounding of single precision, over the cell's length once for each
            // derivative.
            let error = (read - expected).abs();
            assert!(error.price < 1e-7 && error.gamma < 1e-3, "{spot}: {error:?}");
            assert!(error.delta.max(error.theta).max(error.rate_delta) < 1e-5, "{spot}: {error:?}");
        }
    }

    #[test]
    fn gamma_keeps_its_size_right_beside_a_moving_boundary() {
        let parameters = put().build().unwrap();
        let boundary = |t: f64, r: f64| 0.6 + 0.05 * t + 0.4 * r;
        let value = |t, r, x: f64| 1.0 - x + (x - boundary(t, r)).max(0.0).powi(2);
        let table = table_of(&claim(&parameters, true), &even_mesh(), MeshLevel::Middle, value);
        let interpolant = TimeStencil::new(&table, 0.4).at(0.123);
        assert!((interpolant.boundary().unwrap() - boundary(0.4, 0.123)).abs() < 1e-6);
        let read = interpolant.continuation(boundary(0.4, 0.123) + 1e-3);
        assert!(
            (read.gamma - 2.0).abs() < 1e-3 && (read.rate_delta + 8e-4).abs() < 1e-5,
            "{read:?}"
        );
    }
}
