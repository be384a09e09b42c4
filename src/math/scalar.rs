//! The vector layer in plain Rust, for any processor.
//!
//! Double precision calls the standard library's functions, so it checks the SIMD ones. Single
//! precision rounds every step as a SIMD register does, and gives the same bits.

use std::array;
use std::f32::consts::FRAC_1_SQRT_2;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::elementary::{self, FloatBits};
use super::float::Float;
use super::lanes::{BATCH, Batches, Isa, Lanes, SINGLES, Singles, inlined};
use super::normal;
use super::out_of_line::OutOfLine;
use super::wide::Wide;

/// The instruction set whose lanes are a plain `f64`.
#[derive(Clone, Copy)]
pub(super) struct Scalar;

#[derive(Clone, Copy)]
struct ScalarInSinglePrecision;

/// `N` lanes in single precision. Its methods need no instruction set, so they are not forced inline.
#[derive(Clone, Copy)]
pub(super) struct ScalarSingles<const N: usize>([f32; N]);

impl Isa for Scalar {
    type Lanes = f64;
    type Singles = ScalarSingles<SINGLES>;

    inlined! {
        fn in_single_precision(self) -> impl Batches { ScalarInSinglePrecision }
        fn splat(self, value: f64) -> f64 { value }
        fn singles(self, values: &[f32]) -> Self::Singles {
            ScalarSingles([0.0; SINGLES]).load(values)
        }
        fn single_register(self) -> impl Lanes<Element = f32> { ScalarSingles([0.0]) }
        fn double_register(self) -> impl Lanes<Element = f64> { 0.0 }
    }
}

impl Batches for Scalar {
    type Batch = OutOfLine<Wide<f64, BATCH>>;

    inlined! {
        fn enter<R>(self, work: impl FnOnce() -> R) -> R { work() }
        fn batch(self, values: &[f64; BATCH]) -> Self::Batch { OutOfLine(Wide(*values)) }
    }
}

impl Batches for ScalarInSinglePrecision {
    type Batch = OutOfLine<ScalarSingles<BATCH>>;

    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
    fn batch(self, values: &[f64; BATCH]) -> Self::Batch {
        OutOfLine(ScalarSingles(values.map(f32::rounded)))
    }
}

impl Lanes for f64 {
    type Element = f64;
    const WIDTH: usize = 1;

    inlined! {
        fn splat(self, value: f64) -> f64 { value }
        fn load(self, values: &[f64]) -> f64 { values[0] }
        fn store(self, values: &mut [f64]) { values[0] = self; }
        /// Without the instruction, `f64::mul_add` would be a slow library call.
        fn times_plus(self, factor: f64, term: f64) -> f64 { self * factor + term }
        fn abs(self) -> f64 { f64::abs(self) }
        fn sqrt(self) -> f64 { f64::sqrt(self) }
        fn if_below(self, limit: f64, then: f64, otherwise: f64) -> f64 {
            if self < limit { then } else { otherwise }
        }
        fn is_any_positive(self) -> bool { self > 0.0 }
        fn sum(self) -> f64 { self }
        fn greatest(self) -> f64 { Lanes::max(self, f64::NEG_INFINITY) }
        fn exp(self) -> f64 { f64::exp(self) }
        fn ln(self) -> f64 { f64::ln(self) }
        fn normal_pdf(self) -> f64 { normal::pdf(self) }
        fn normal_cdf_pdf(self) -> (f64, f64) { (normal::cdf(self), normal::pdf(self)) }
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<const N: usize> $operator for ScalarSingles<N> {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                Self(array::from_fn(|lane| self.0[lane].$method(other.0[lane])))
            }
        }
        impl<const N: usize> $operator<f64> for ScalarSingles<N> {
            type Output = Self;
            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<const N: usize> Neg for ScalarSingles<N> {
    type Output = Self;
    fn neg(self) -> Self {
        Self(self.0.map(f32::neg))
    }
}

impl<const N: usize> Lanes for ScalarSingles<N> {
    type Element = f32;
    const WIDTH: usize = N;

    #[inline]
    fn splat(self, value: f32) -> Self {
        Self([value; N])
    }
    #[inline]
    fn load(self, values: &[f32]) -> Self {
        Self(array::from_fn(|lane| values[lane]))
    }
    fn store(self, values: &mut [f32]) {
        values[..N].copy_from_slice(&self.0);
    }
    /// It imitates the fused instruction in double precision, where the product is exact.
    /// Rounding twice changes one sum in 2²⁹. [`Singles`] are spared that cost.
    #[inline]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        let fused = |lane: usize| {
            (f64::from(self.0[lane]) * f64::from(factor.0[lane]) + f64::from(term.0[lane])) as f32
        };
        if N == SINGLES { self * factor + term } else { Self(array::from_fn(fused)) }
    }
    fn abs(self) -> Self {
        Self(self.0.map(f32::abs))
    }
    fn sqrt(self) -> Self {
        Self(self.0.map(f32::sqrt))
    }
    #[inline]
    fn if_below(self, limit: Self, then: Self, otherwise: Self) -> Self {
        let select =
            |at: usize| if self.0[at] < limit.0[at] { then.0[at] } else { otherwise.0[at] };
        Self(array::from_fn(select))
    }
    fn is_any_positive(self) -> bool {
        self.0.iter().any(|&lane| lane > 0.0)
    }
    /// A SIMD register folds its halves together until four lanes are left, and adds those in pairs.
    fn sum(mut self) -> f64 {
        for half in [8, 4].into_iter().filter(|&half| half < N) {
            (0..half).for_each(|lane| self.0[lane] += self.0[lane + half]);
        }
        let lane = |at: usize| self.0.get(at).copied().unwrap_or(0.0);
        f64::from((lane(0) + lane(1)) + (lane(2) + lane(3)))
    }
    fn greatest(self) -> f64 {
        self.0.into_iter().fold(f32::NEG_INFINITY, f32::max).into()
    }
    fn exp(self) -> Self {
        elementary::exp(self)
    }
    fn ln(self) -> Self {
        elementary::ln(self)
    }
    fn normal_pdf(self) -> Self {
        elementary::normal_pdf(self)
    }
    fn normal_cdf_pdf(self) -> (Self, Self) {
        elementary::normal_cdf_pdf(self)
    }
}

impl<const N: usize> FloatBits for ScalarSingles<N> {
    fn power_of_two(self) -> Self {
        Self(self.0.map(|lane| f32::from_bits(lane.to_bits() << f32::MANTISSA_BITS)))
    }

    fn exponent_and_mantissa(self) -> (Self, Self) {
        let (lowest, shift) = (FRAC_1_SQRT_2.to_bits(), (f32::INTEGER_SHIFT as f32).to_bits());
        let bits = self.0.map(|lane| lane.to_bits().wrapping_add(1.0_f32.to_bits() - lowest));
        let exponent = bits.map(|bits| f32::from_bits((bits >> f32::MANTISSA_BITS) | shift));
        let mantissa = bits.map(|bits| f32::from_bits((bits & f32::MANTISSA_MASK) + lowest));
        (Self(exponent), Self(mantissa))
    }
}

impl Singles for ScalarSingles<SINGLES> {
    #[inline]
    fn to_array(self) -> [f32; SINGLES] {
        self.0
    }
    #[inline]
    fn transposed(square: [Self; SINGLES]) -> [Self; SINGLES] {
        array::from_fn(|column| Self(square.map(|row| row.0[column])))
    }
}
