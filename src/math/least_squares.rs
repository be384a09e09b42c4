//! Ridge regression by the normal equations.

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::linalg::solvers::Solve;
use faer::mat::AsMatMut;
use faer::{Accum, Mat, MatRef, Par};

/// The normal equations of `min |A x − b|² + Σ ridge_i (x_i − centre_i)²`, for any ridge and `b`.
///
/// Forming them squares the condition number, which the ridge bounds. In return they take a
/// fraction of the time of a QR factorisation.
pub(crate) struct NormalEquations {
    /// The lower triangle of `AᵀA`.
    gram: Mat<f64>,
}

impl NormalEquations {
    /// Takes `Aᵀ`, with a column for each equation.
    pub(crate) fn new(transposed: MatRef<'_, f64>) -> Self {
        let unknowns = transposed.nrows();
        let mut gram = Mat::zeros(unknowns, unknowns);
        let (full, lower) = (BlockStructure::Rectangular, BlockStructure::TriangularLower);
        let matrix = transposed.transpose();
        matmul(&mut gram, lower, Accum::Replace, transposed, full, matrix, full, 1.0, Par::Seq);
        Self { gram }
    }

    /// Solves for the minimiser, given `Aᵀ b + ridge × centre`. Returns `None` if the matrix is
    /// singular or not finite.
    pub(crate) fn solve<Right: AsMatMut<T = f64, Rows = usize>>(
        &self,
        ridge: impl Fn(usize) -> f64,
        mut right_side: Right,
    ) -> Option<Right> {
        let mut matrix = self.gram.clone();
        for index in 0..matrix.nrows() {
            matrix[(index, index)] += ridge(index);
        }
        matrix.llt(faer::Side::Lower).ok()?.solve_in_place(&mut right_side);
        Some(right_side)
    }
}

#[cfg(test)]
mod tests {
    use faer::{col, mat};

    use super::*;

    #[test]
    fn line_through_three_points_has_the_textbook_slope() {
        let transposed = mat![[1.0, 1.0, 1.0], [0.0, 1.0, 2.0]];
        let equations = NormalEquations::new(transposed.as_ref());
        let line = equations.solve(|_| 0.0, &transposed * col![6.0, 0.0, 0.0]).unwrap();
        assert!((line[0] - 5.0).abs() < 1e-14 && (line[1] + 3.0).abs() < 1e-14);
    }
}
