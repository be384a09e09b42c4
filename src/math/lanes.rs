//! One kernel, written once, run on the widest vectors that the processor has.
//!
//! A [`Kernel`] is generic over an [`Isa`], whose [`Lanes`] are either a plain `f64` or a SIMD
//! vector. `InstructionSet::run` chooses between them at run time, outside every loop. The
//! scalar instance calls the standard library's functions, which makes it the vector instances'
//! test oracle.
//!
//! Everything that a kernel calls must be `#[inline(always)]`, closures included: code that is not
//! inlined into the dispatched function is compiled without its instruction set, and crawls.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::normal;
use super::singles::Singles;

/// The most lanes that any instruction set has. Pad arrays to a multiple of this.
pub(crate) const MAX_WIDTH: usize = 8;

/// The lanes in an [`Isa::Batch`], on every instruction set.
pub(crate) const BATCH: usize = 16;

/// Whether the processor's own maximum and minimum give their second operand where either is NaN,
/// as [`Lanes`] promises. NEON's give NaN.
pub(super) const HAS_ORDERED_MAX: bool = cfg!(target_arch = "x86_64");

/// Several values that are computed on together.
pub(crate) trait Lanes:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// Stands in for 0 under a division or a logarithm. Its square is still a normal number.
    const TINY: f64 = 1e-100;

    /// `value` in every lane.
    fn constant(self, value: f64) -> Self;
    /// Writes the lanes to the start of `values`.
    fn store(self, values: &mut [f64]);
    /// `self × factor + term`, fused where the instruction set can.
    fn times_plus(self, factor: Self, term: Self) -> Self;
    /// The larger in each lane, and `other` where either is NaN.
    fn max(self, other: Self) -> Self;
    /// The smaller in each lane, and `other` where either is NaN.
    fn min(self, other: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    /// `then` in the lanes where `self < limit`, and `otherwise` in the rest.
    fn if_below(self, limit: Self, then: Self, otherwise: Self) -> Self;
    /// The sum over the lanes.
    fn sum(self) -> f64;
    /// The largest of the lanes that are not NaN, or `−∞` if there is none.
    fn greatest(self) -> f64;
    /// `eˣ`, for `x` below 700.
    fn exp(self) -> Self;
    /// `ln x`, for positive normal `x`.
    fn ln(self) -> Self;
    /// The standard normal density.
    fn normal_pdf(self) -> Self;
    /// The standard normal distribution function and density, which share an exponential.
    fn normal_cdf_pdf(self) -> (Self, Self);

    /// The inverse hyperbolic sine, to an absolute error of rounding.
    #[inline(always)]
    fn asinh(self) -> Self {
        let size = (self.abs() + self.times_plus(self, self.constant(1.0)).sqrt()).ln();
        self.if_below(self.constant(0.0), -size, size)
    }
}

/// The way to make batches of one precision on one instruction set.
pub(crate) trait Batches: Copy {
    /// [`BATCH`] lanes, for work whose shape must not depend on the instruction set.
    type Batch: Lanes;
    /// Compiles `work`, an `#[inline(always)]` closure, with this instruction set. A function that
    /// wraps its body in this need not be inlined into its kernel.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;
    fn batch(self, values: &[f64; BATCH]) -> Self::Batch;
}

/// Proof that an instruction set is available, and the way to make its [`Lanes`]. Its own batches
/// are in double precision.
pub(crate) trait Isa: Batches {
    type Lanes: Lanes;
    type Singles: Singles;
    const WIDTH: usize;
    fn in_single_precision(self) -> impl Batches;
    /// `value` in every lane.
    fn splat(self, value: f64) -> Self::Lanes;
    /// The first [`Self::WIDTH`] of `values`.
    fn load(self, values: &[f64]) -> Self::Lanes;
    /// The first [`SINGLES`](super::singles::SINGLES) of `values`.
    fn singles(self, values: &[f32]) -> Self::Singles;
}

/// A computation that runs on any instruction set. Mark `run` as `#[inline(always)]`.
pub(crate) trait Kernel {
    type Output;
    fn run<I: Isa>(self, isa: I) -> Self::Output;
}

impl Lanes for f64 {
    #[inline(always)]
    fn constant(self, value: f64) -> f64 {
        value
    }
    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        values[0] = self;
    }
    // Not `f64::mul_add`: without the instruction, that is a slow library call.
    #[inline(always)]
    fn times_plus(self, factor: f64, term: f64) -> f64 {
        self * factor + term
    }
    #[inline(always)]
    fn max(self, other: f64) -> f64 {
        if self > other { self } else { other }
    }
    #[inline(always)]
    fn min(self, other: f64) -> f64 {
        if self < other { self } else { other }
    }
    #[inline(always)]
    fn abs(self) -> f64 {
        f64::abs(self)
    }
    #[inline(always)]
    fn sqrt(self) -> f64 {
        f64::sqrt(self)
    }
    #[inline(always)]
    fn if_below(self, limit: f64, then: f64, otherwise: f64) -> f64 {
        if self < limit { then } else { otherwise }
    }
    #[inline(always)]
    fn sum(self) -> f64 {
        self
    }
    #[inline(always)]
    fn greatest(self) -> f64 {
        Lanes::max(self, f64::NEG_INFINITY)
    }
    #[inline(always)]
    fn exp(self) -> f64 {
        f64::exp(self)
    }
    #[inline(always)]
    fn ln(self) -> f64 {
        f64::ln(self)
    }
    #[inline(always)]
    fn normal_pdf(self) -> f64 {
        normal::pdf(self)
    }
    #[inline(always)]
    fn normal_cdf_pdf(self) -> (f64, f64) {
        (normal::cdf(self), normal::pdf(self))
    }
}

/// The polynomial with these coefficients, highest power first.
///
/// Horner's rule runs on the even and the odd powers side by side, which halves the chain of
/// dependent instructions.
#[inline(always)]
pub(crate) fn polynomial<L: Lanes, const N: usize>(x: L, coefficients: [f64; N]) -> L {
    let square = x * x;
    let (mut higher, mut lower) = (x.constant(coefficients[0]), x.constant(coefficients[1]));
    for &coefficient in &coefficients[2..] {
        (higher, lower) = (lower, higher.times_plus(square, x.constant(coefficient)));
    }
    higher.times_plus(x, lower)
}

/// The same by Horner's rule alone, which rounds less and suits a short polynomial.
#[inline(always)]
pub(super) fn horner<L: Lanes, const N: usize>(x: L, coefficients: [f64; N]) -> L {
    let mut sum = x.constant(coefficients[0]);
    for &coefficient in &coefficients[1..] {
        sum = sum.times_plus(x, x.constant(coefficient));
    }
    sum
}
