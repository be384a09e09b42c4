//! A solve's time values, with what it takes to read them beside the boundary.

use super::claim::Claim;
use super::free_boundary::{FreeBoundary, Leap};
use super::march::SolvedSlices;
use super::mesh::{Mesh, MeshLevel, Period};
use super::stencil::{Stencil, cell_of, dot};

/// Time values and boundaries over the last part of an option's life.
#[derive(Debug)]
pub(super) struct ValueTable {
    /// The slices of each period, from the maturity backwards.
    pub(super) spans: Vec<Span>,
    pub(super) states: Vec<f64>,
    pub(super) signed_spots: Vec<f64>,
    /// The time values, laid out as in [`SolvedSlices`]. An exercised node holds 0 or less.
    values: Vec<f32>,
    /// The free boundary of each slice and state. It is empty without early exercise.
    free_boundaries: Vec<FreeBoundary>,
    /// The floor of each slice. Only an American put has any.
    pub(super) floors: Vec<f64>,
    /// The leap of each slice. Only an American put with cash dividends has any.
    pub(super) leaps: Vec<Option<Leap>>,
    /// Whether the mesh was [damped](Mesh::is_damped).
    pub(super) is_damped: bool,
    /// The strike's signed spot.
    pub(super) strike: f64,
}

/// The slices of one period.
#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    pub(super) period: Period,
    pub(super) first_slice: usize,
    pub(super) intervals: usize,
    /// The first slice that resolves the kink of a dividend at the period's end, or 0 if none.
    pub(super) window: usize,
}

impl Span {
    /// The time of the period's slice `index`.
    pub(super) fn time(&self, index: usize) -> f64 {
        self.period.time(self.period.elapsed(index, self.intervals))
    }
}

impl ValueTable {
    pub(super) fn new(
        claim: &Claim,
        mesh: &Mesh,
        SolvedSlices { level, values }: SolvedSlices,
    ) -> Self {
        let signed_spots = mesh.signed_spots(level, claim.sign());
        let at_strike = cell_of(&signed_spots, claim.sign());
        let cell = signed_spots[at_strike + 1] - signed_spots[at_strike];
        let mut first_slice = 0;
        let spans = mesh.periods.iter().map(|&period| {
            let intervals = period.intervals * level as usize;
            let deviation = claim.parameters.volatility * (period.end - period.start).sqrt();
            let resolved = (2.0 * cell * intervals as f64 / deviation).round() as usize;
            let window = if period.dividend > 0.0 { resolved.max(2).min(intervals / 2) } else { 0 };
            let span = Span { period, first_slice, intervals, window };
            first_slice += span.intervals + 1;
            span
        });
        let mut table = Self {
            spans: spans.collect(),
            states: mesh.states.clone(),
            signed_spots,
            values,
            free_boundaries: Vec::new(),
            floors: Vec::new(),
            leaps: Vec::new(),
            is_damped: mesh.is_damped,
            strike: claim.sign(),
        };
        if claim.is_american {
            table.free_boundaries = table.find_free_boundaries(claim);
            if !claim.parameters.market.dividends.is_empty() {
                table.continue_in_time();
            }
            if claim.is_put() {
                table.floors = table.find_floors(claim);
                table.find_leaps(claim);
            }
        }
        table
    }

    fn find_free_boundaries(&self, claim: &Claim) -> Vec<FreeBoundary> {
        let times = self.spans.iter().flat_map(|span| (0..=span.intervals).map(|k| span.time(k)));
        let rates = times.flat_map(|time| {
            let shift = claim.law().shift(time);
            self.states.iter().map(move |state| (time, state + shift))
        });
        let lines = self.values.chunks_exact(self.signed_spots.len());
        let mut found = Vec::with_capacity(lines.len());
        found.extend(lines.zip(rates).map(|(line, (time, rate))| {
            FreeBoundary::find(claim, &self.signed_spots, line, time, rate)
        }));
        found
    }

    /// Continues newly exercised nodes below 0 for two slices. Before a put's dividend the time
    /// value falls to 0 at a steady pace, too fast for smooth fit to round it off. Such a kink is
    /// read far better from values that carry on below 0.
    fn continue_in_time(&mut self) {
        /// The nodes that are passed over at once, where none has just been exercised.
        const RUN: usize = 32;
        let size = self.states.len() * self.signed_spots.len();
        for span in &self.spans {
            let values = &mut self.values[span.first_slice * size..][..(span.intervals + 1) * size];
            let squares: Vec<_> = (0..=span.intervals).map(|k| (k * k) as f64).collect();
            for first in 2..=span.intervals {
                // The continuation is a parabola in time through the last three slices, or a line
                // if there are two.
                let from = first.saturating_sub(3);
                let weights = |k: usize| match first {
                    2 => [1.0 - squares[k], squares[k], 0.0],
                    _ => Stencil::<3>::new(&squares, from, squares[k]).value,
                };
                let reach = first..(first + 2).min(span.intervals + 1);
                let targets: Vec<_> = reach.map(|k| (k, weights(k))).collect();
                for start in (0..size).step_by(RUN) {
                    let nodes = start..size.min(start + RUN);
                    let [before, now] =
                        [first - 1, first].map(|k| &values[k * size..][nodes.clone()]);
                    let has_fallen = |before: f32, now: f32| (before > 0.0) & (now == 0.0);
                    if !before.iter().zip(now).fold(false, |any, (&a, &b)| any | has_fallen(a, b)) {
                        continue;
                    }
                    for node in nodes {
                        let mut last = values[(first - 1) * size + node];
                        if !has_fallen(last, values[first * size + node]) {
                            continue;
                        }
                        let known = [0, 1, 2].map(|k| f64::from(values[(from + k) * size + node]));
                        for (k, weights) in &targets {
                            let next = dot(weights, &known) as f32;
                            if next >= last || values[k * size + node] != 0.0 {
                                break;
                            }
                            (values[k * size + node], last) = (next.min(0.0), next);
                        }
                    }
                }
            }
        }
    }

    /// The last state below the floor, for each slice of an American put. Before a dividend that is
    /// where the boundary leaps: exercise of a stock that the dividends would wipe out makes no floor.
    fn find_floors(&self, claim: &Claim) -> Vec<f64> {
        let floors = self.spans.iter().flat_map(|span| {
            let ruin = claim.ruin(span.period.start);
            (span.first_slice..=span.first_slice + span.intervals).map(move |slice| {
                let is_exercised =
                    |&node: &usize| self.free_boundary(slice, node).signed_spot > ruin;
                let first = (0..self.states.len()).find(is_exercised).unwrap_or(self.states.len());
                self.states[first.saturating_sub(1)]
            })
        });
        floors.collect()
    }

    pub(super) fn is_finite(&self) -> bool {
        self.values.iter().fold(true, |is_finite, value| is_finite & value.is_finite())
    }

    /// The memory of a table of `mesh`'s middle level, known before it is solved.
    pub(super) fn bytes_on(mesh: &Mesh) -> usize {
        let lines = mesh.slices(MeshLevel::Middle) * mesh.states.len();
        mesh.values(MeshLevel::Middle) * size_of::<f32>() + lines * size_of::<FreeBoundary>()
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.spans)
            + size_of_val(&*self.states)
            + size_of_val(&*self.signed_spots)
            + size_of_val(&*self.values)
            + size_of_val(&*self.free_boundaries)
            + size_of_val(&*self.floors)
            + size_of_val(&*self.leaps)
    }

    /// The time values at one slice and state.
    pub(super) fn line(&self, slice: usize, state: usize) -> &[f32] {
        let length = self.signed_spots.len();
        &self.values[(slice * self.states.len() + state) * length..][..length]
    }

    pub(super) fn free_boundary(&self, slice: usize, state: usize) -> &FreeBoundary {
        self.free_boundaries.get(slice * self.states.len() + state).unwrap_or(&FreeBoundary::NONE)
    }

    pub(super) fn leap(&self, slice: usize) -> Option<Leap> {
        *self.leaps.get(slice)?
    }

    /// The span that holds `time`. A dividend or a jump of the curve at that very time counts as past.
    pub(super) fn span(&self, time: f64) -> &Span {
        let index = self.spans.partition_point(|span| span.period.start > time);
        &self.spans[index.min(self.spans.len() - 1)]
    }
}
