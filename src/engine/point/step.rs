//! One step back in time, for a vector of options at once.
//!
//! The scheme is BDF2. The unknown is the change from the *guess*, which extrapolates the values to the
//! new time, and the stencils are written on differences: solving for the value itself would bias the
//! rounding of single precision. A step is an [`elimination`](super::elimination), and then a
//! [`projection`](super::projection).

use std::ops::Range;

use super::elimination::{Bidiagonal, RateWeights, eliminate};
use super::equation::StepEquation;
use super::grid::VectorGrid;
use super::projection::substitute;
use super::rate_axis::DeviationAxis;
use super::resolution::Drift;
use crate::math::lanes::{Isa, Lanes};

/// Takes the steps of one solve, and holds the room that they work in.
pub(super) struct Stepper<L> {
    axis: &'static DeviationAxis,
    drift: Drift,
    has_two_boundaries: bool,
    weights: Vec<RateWeights<L>>,
    system: Bidiagonal<L>,
    /// Room for four numbers at each rate.
    columns: Vec<L>,
}

impl<L: Lanes> Stepper<L> {
    #[inline(always)]
    pub(super) fn new(
        grid: &VectorGrid<L>,
        axis: &'static DeviationAxis,
        drift: Drift,
        has_two_boundaries: bool,
    ) -> Self {
        let factors = if drift == Drift::Explicit { grid.nodes.len() } else { grid.values.len() };
        let system =
            Bidiagonal { reduced: grid.values.clone(), factors: vec![grid.level; factors] };
        let (weights, columns) = (Vec::with_capacity(grid.rates), vec![grid.level; 4 * grid.rates]);
        Self { axis, drift, has_two_boundaries, weights, system, columns }
    }

    /// Moves the values of `grid` back by the step of `equation`.
    #[inline(always)]
    pub(super) fn take(
        &mut self,
        isa: impl Isa,
        equation: &StepEquation<L>,
        grid: &mut VectorGrid<L>,
    ) {
        self.weights.clear();
        for node in &self.axis.nodes {
            self.weights.push(RateWeights::new(equation, node, self.drift));
        }
        // The ends' convection enters the step as a change of their last values. The next guess is
        // extrapolated from those, and must not keep it.
        let span = grid.span();
        let gains = Self::convection_of_ends(equation, grid);
        self.add_to_ends(gains, &span, &mut grid.values);
        if self.has_two_boundaries {
            self.sweep_both_ways(isa, equation, grid);
        } else {
            self.sweep(isa, equation, grid);
        }
        let ratio = equation.next_ratio;
        self.add_to_ends([gains[0] * ratio, gains[1] * ratio], &span, &mut grid.guess);
    }

    /// One sweep finds the boundary that faces its start. The greater of two, one from each side,
    /// is exact for any one interval of exercise (Le Floc'h, arXiv 2203.08794).
    #[inline(always)]
    fn sweep_both_ways(
        &mut self,
        isa: impl Isa,
        equation: &StepEquation<L>,
        grid: &mut VectorGrid<L>,
    ) {
        let mut other = grid.clone();
        other.mirror();
        self.sweep(isa, equation, &mut other);
        other.mirror();
        self.sweep(isa, equation, grid);
        for at in 0..grid.values.len() {
            grid.values[at] = grid.values[at].max(other.values[at]);
            grid.guess[at] = grid.guess[at].max(other.guess[at]);
        }
    }

    /// At the two ends the value is a straight line, with the payoff's slope in the money and none out
    /// of it. This is what the term `z X u_X` of that line, which no stencil there supplies, adds to each
    /// in one step, for a `z` of 1.
    #[inline(always)]
    fn convection_of_ends(equation: &StepEquation<L>, grid: &VectorGrid<L>) -> [L; 2] {
        let StepEquation { removed, payoff, frequency, is_future, .. } = *equation;
        let (span, scale) = (grid.span(), payoff.slope * (-is_future + 1.0) / frequency);
        let (first, last) = (&grid.nodes[span.start], &grid.nodes[span.end - 1]);
        [
            (first.offset + grid.level) * scale * (-removed + 1.0),
            (last.offset + grid.level) * scale * -removed,
        ]
    }

    /// Adds each rate's deviation, times `gains`, to `values` at the two ends of `span`.
    #[inline(always)]
    fn add_to_ends(&self, gains: [L; 2], span: &Range<usize>, values: &mut [L]) {
        for (end, gain) in [span.start, span.end - 1].into_iter().zip(gains) {
            for (value, weights) in values[end * self.weights.len()..].iter_mut().zip(&self.weights)
            {
                *value = gain.times_plus(weights.deviation, *value);
            }
        }
    }

    /// It is most of the engine's machine code, which is thus compiled once.
    #[inline(never)]
    fn sweep(&mut self, isa: impl Isa, equation: &StepEquation<L>, grid: &mut VectorGrid<L>) {
        let Self { drift, weights, system, columns, .. } = self;
        isa.enter(
            #[inline(always)]
            || {
                let zero = grid.level.constant(0.0);
                // The commonest axes get code of their own, whose columns stay in registers.
                match (*drift, weights.len()) {
                    (Drift::Explicit, 3) => {
                        solve(
                            equation,
                            Drift::Explicit,
                            &[weights[0], weights[1], weights[2]],
                            system,
                            grid,
                            &mut [zero; 12],
                        );
                    }
                    (Drift::Explicit, 7) => {
                        solve(
                            equation,
                            Drift::Explicit,
                            &weights[..7],
                            system,
                            grid,
                            &mut [zero; 28],
                        );
                    }
                    (Drift::Explicit, 13) => {
                        solve(
                            equation,
                            Drift::Explicit,
                            &weights[..13],
                            system,
                            grid,
                            &mut [zero; 52],
                        );
                    }
                    (Drift::Explicit, _) => {
                        columns.fill(zero);
                        solve(equation, Drift::Explicit, weights, system, grid, columns);
                    }
                    (Drift::Implicit, _) => {
                        columns.fill(zero);
                        solve(equation, Drift::Implicit, weights, system, grid, columns);
                    }
                }
            },
        );
    }
}

/// One sweep to the first node and back. `columns` are four zeros for each rate.
#[inline(always)]
fn solve<L: Lanes>(
    equation: &StepEquation<L>,
    drift: Drift,
    weights: &[RateWeights<L>],
    system: &mut Bidiagonal<L>,
    grid: &mut VectorGrid<L>,
    columns: &mut [L],
) {
    let (there, back) = columns.split_at_mut(2 * weights.len());
    eliminate(equation, drift, weights, grid, system, there.split_at_mut(weights.len()).into());
    substitute(equation, drift, weights, system, grid, back.split_at_mut(weights.len()).into());
}
