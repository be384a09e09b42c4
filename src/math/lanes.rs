//! The vector layer: a kernel is written once, and runs in either precision on the widest vectors
//! that the processor has.
//!
//! A [`Kernel`] is generic over an instruction set, or [`Isa`], which `InstructionSet::run` chooses
//! at run time, outside every loop. The instruction set makes vectors of six shapes. All are
//! [`Lanes`], so a function that is generic over that trait serves both precisions:
//!
//! | Made by | Precision | Lanes |
//! |---|---|---|
//! | [`Isa::splat`], [`Isa::load`] | Double | 8, or 1 without SIMD |
//! | [`Isa::singles`] | Single | 8 |
//! | [`Batches::batch`] | Double, or single after [`Isa::in_single_precision`] | 16 |
//! | [`Isa::single_register`] | Single | 8, or 1 without SIMD |
//! | [`Isa::double_register`] | Double | 4, or 1 without SIMD |
//!
//! The scalar instruction set is plain Rust, and is the test oracle of the others.
//!
//! Everything that a kernel calls must be `#[inline(always)]`, closures included: code that is not
//! inlined into the dispatched function is compiled without its instruction set, and crawls.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::float::Float;

/// The most lanes that [`Isa::Lanes`] has on any instruction set. Pad arrays to a multiple of this.
pub(crate) const MAX_WIDTH: usize = 8;

/// The lanes of [`Singles`], on every instruction set.
pub(crate) const SINGLES: usize = 8;

/// The lanes of a [`Batches::Batch`], on every instruction set.
pub(crate) const BATCH: usize = 16;

/// Marks each of some functions as `#[inline(always)]`.
macro_rules! inlined {
    ($($function:item)*) => { $(#[inline(always)] $function)* };
}
pub(super) use inlined;

/// Several numbers of one precision that are computed on together. An `f64` operand is first rounded
/// to that precision.
///
/// Only a vector proves that its instruction set is present, so the methods that make a new one
/// take any other as `self`.
pub(crate) trait Lanes:
    Copy
    + Send
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    type Element: Float;
    const WIDTH: usize;
    /// A stand-in for 0 under a division or a logarithm. Its square is still a normal number.
    const TINY: f64 = Self::Element::TINY;

    /// Puts `value` in every lane.
    fn splat(self, value: Self::Element) -> Self;
    /// Reads the lanes from the start of `values`.
    fn load(self, values: &[Self::Element]) -> Self;
    /// Writes the lanes to the start of `values`.
    fn store(self, values: &mut [Self::Element]);
    /// `self × factor + term`, fused where the instruction set can.
    fn times_plus(self, factor: Self, term: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    /// Selects `then` in the lanes where `self < limit`, and `otherwise` in the rest.
    fn if_below(self, limit: Self, then: Self, otherwise: Self) -> Self;
    fn is_any_positive(self) -> bool;
    /// The sum over the lanes.
    fn sum(self) -> f64;
    /// The largest of the lanes that are not NaN, or `−∞` if there is none.
    fn greatest(self) -> f64;
    /// `eˣ`, for `x` below 700. Single precision holds it constant beyond ±40.
    fn exp(self) -> Self;
    /// `ln x`, for positive normal `x`.
    fn ln(self) -> Self;
    /// The standard normal density.
    fn normal_pdf(self) -> Self;
    /// The standard normal distribution function and density, which share an exponential.
    fn normal_cdf_pdf(self) -> (Self, Self);

    /// Rounds `value` to this precision, and puts it in every lane.
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        self.splat(Float::rounded(value))
    }

    /// The larger in each lane, and `other` where either is NaN.
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        other.if_below(self, self, other)
    }

    /// The smaller in each lane, and `other` where either is NaN.
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.if_below(other, self, other)
    }

    /// The inverse hyperbolic sine, to an absolute error of rounding.
    #[inline(always)]
    fn asinh(self) -> Self {
        let size = (self.abs() + self.times_plus(self, self.constant(1.0)).sqrt()).ln();
        self.if_below(self.constant(0.0), -size, size)
    }
}

/// Eight lanes in single precision, for kernels whose time goes on moving whole grids about.
pub(crate) trait Singles: Lanes<Element = f32> {
    fn to_array(self) -> [f32; SINGLES];
    /// Exchanges rows and columns.
    fn transposed(square: [Self; SINGLES]) -> [Self; SINGLES];
}

/// A maker of batches of one precision on one instruction set.
pub(crate) trait Batches: Copy + Send + 'static {
    /// [`BATCH`] lanes, for work whose shape must not depend on the instruction set.
    type Batch: Lanes;
    /// Compiles `work`, an `#[inline(always)]` closure, with this instruction set. A function that
    /// wraps its body in this need not be inlined into its kernel.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;
    fn batch(self, values: &[f64; BATCH]) -> Self::Batch;
}

/// Proof that an instruction set is present, and the maker of its vectors. Its own batches are in
/// double precision.
pub(crate) trait Isa: Batches {
    type Lanes: Lanes<Element = f64>;
    type Singles: Singles;
    const WIDTH: usize = Self::Lanes::WIDTH;

    /// The maker of single-precision batches, which give the same bits on every instruction set.
    fn in_single_precision(self) -> impl Batches;
    /// Puts `value` in every lane.
    fn splat(self, value: f64) -> Self::Lanes;
    /// Reads the first [`SINGLES`] of `values`.
    fn singles(self, values: &[f32]) -> Self::Singles;
    /// Zeros in one register of 256 bits, for kernels that give each lane a problem of its own. A lane
    /// has the same bits on every instruction set.
    fn single_register(self) -> impl Lanes<Element = f32>;
    /// The same in double precision, whose lanes differ between instruction sets by rounding.
    fn double_register(self) -> impl Lanes<Element = f64>;

    /// Reads the first [`Self::WIDTH`] of `values`.
    #[inline(always)]
    fn load(self, values: &[f64]) -> Self::Lanes {
        self.splat(0.0).load(values)
    }
}

/// A computation that runs on any instruction set. Mark `run` as `#[inline(always)]`.
pub(crate) trait Kernel {
    type Output;
    fn run<I: Isa>(self, isa: I) -> Self::Output;
}

/// The polynomial with these coefficients, highest power first.
///
/// Horner's rule runs on the even and the odd powers side by side, which halves the chain of
/// dependent instructions.
#[inline(always)]
pub(crate) fn polynomial<L: Lanes>(x: L, coefficients: &[f64]) -> L {
    let square = x * x;
    let (mut higher, mut lower) = (x.constant(coefficients[0]), x.constant(coefficients[1]));
    for &coefficient in &coefficients[2..] {
        (higher, lower) = (lower, higher.times_plus(square, x.constant(coefficient)));
    }
    higher.times_plus(x, lower)
}
