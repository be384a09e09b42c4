//! Numerical building blocks that know nothing of finance.

pub(crate) mod bessel;
pub(crate) mod chebyshev;
pub(crate) mod instruction_set;
pub(crate) mod lagrange;
pub(crate) mod lanes;
pub(crate) mod least_squares;
pub(crate) mod maximum;
pub(crate) mod normal;
pub(crate) mod quadrature;
pub(crate) mod roots;
mod single_batch;
pub(crate) mod singles;
mod vector;
mod wide;
