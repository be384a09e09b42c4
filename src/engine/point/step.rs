//! One step back in time, for a vector of options at once.
//!
//! The scheme is BDF2. The unknown is the change from the *guess*, which extrapolates the values to the
//! new time, and the stencils are written on differences: solving for the value itself would bias the
//! rounding of single precision. A step is an [`elimination`](super::elimination), and then a
//! [`projection`](super::projection).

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
        self.convect_ends(equation, grid);
        if !self.has_two_boundaries {
            return self.sweep(isa, equation, grid);
        }
        // One sweep finds the boundary that faces its start. The greater of two, one from each side,
        // is exact for any one interval of exercise (Le Floc'h, arXiv 2203.08794).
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
    /// of it. This gives them the term `z X u_X` of that line, which no stencil there supplies.
    #[inline(always)]
    fn convect_ends(&self, equation: &StepEquation<L>, grid: &mut VectorGrid<L>) {
        let StepEquation { removed, payoff, frequency, is_future, .. } = *equation;
        let (span, scale) = (grid.span(), payoff.slope * (-is_future + 1.0) / frequency);
        for (end, share) in [(span.start, -removed + 1.0), (span.end - 1, -removed)] {
            let gain = (grid.nodes[end].offset + grid.level) * scale * share;
            for rate in 0..grid.rates {
                let value = grid.value_mut(end, rate);
                *value = gain.times_plus(self.weights[rate].deviation, *value);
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
