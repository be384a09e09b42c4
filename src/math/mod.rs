//! Numerical building blocks that know nothing of finance: quadrature, series, roots, maxima and the
//! vector layer. [`lanes`] introduces that layer, and [`instruction_set`] runs its kernels.

pub(crate) mod bessel;
pub(crate) mod chebyshev;
mod elementary;
pub(crate) mod float;
pub(crate) mod instruction_set;
pub(crate) mod lagrange;
pub(crate) mod lanes;
pub(crate) mod least_squares;
pub(crate) mod maximum;
pub(crate) mod normal;
mod out_of_line;
pub(crate) mod quadrature;
pub(crate) mod roots;
mod scalar;
mod vector;
mod wide;
