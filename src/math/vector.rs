//! The vector layer on SIMD registers. Narrow registers hold a vector in several parts.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::{Add, Div, Mul, Neg, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16, f64x4, f64x8};

use super::elementary::{self, FloatBits};
use super::float::Float;
use super::lanes::{BATCH, Batches, Isa, Lanes, MAX_WIDTH, SINGLES, Singles, inlined};
use super::wide::Wide;

/// The [`Isa`] of a `fearless_simd` level.
#[derive(Clone, Copy)]
pub(super) struct Vectorised<S>(pub(super) S);

/// A level's maker of batches in single precision.
#[derive(Clone, Copy)]
struct InSinglePrecision<S>(S);

/// A register `V` of either precision, and the level `S` that it belongs to.
#[derive(Clone, Copy)]
pub(super) struct Vector<V, S>(V, S);

impl<S: Simd> Isa for Vectorised<S> {
    type Lanes = Vector<f64x8<S>, S>;
    type Singles = Vector<f32x8<S>, S>;

    inlined! {
        fn in_single_precision(self) -> impl Batches { InSinglePrecision(self.0) }
        fn splat(self, value: f64) -> Self::Lanes { Vector(f64x8::splat(self.0, value), self.0) }
        fn singles(self, values: &[f32]) -> Self::Singles {
            Vector(f32x8::from_slice(self.0, &values[..SINGLES]), self.0)
        }
        fn single_register(self) -> impl Lanes<Element = f32> { self.singles(&[0.0; SINGLES]) }
        fn double_register(self) -> impl Lanes<Element = f64> {
            Vector(f64x4::splat(self.0, 0.0), self.0)
        }
    }
}

impl<S: Simd> Batches for Vectorised<S> {
    type Batch = Wide<Vector<f64x8<S>, S>, 2>;

    inlined! {
        fn enter<R>(self, work: impl FnOnce() -> R) -> R { self.0.vectorize(work) }
        fn batch(self, values: &[f64; BATCH]) -> Self::Batch {
            Wide([self.load(values), self.load(&values[MAX_WIDTH..])])
        }
    }
}

impl<S: Simd> Batches for InSinglePrecision<S> {
    type Batch = Vector<f32x16<S>, S>;

    inlined! {
        fn enter<R>(self, work: impl FnOnce() -> R) -> R { self.0.vectorize(work) }
        fn batch(self, values: &[f64; BATCH]) -> Self::Batch {
            let (low, high) = values.split_at(MAX_WIDTH);
            Vector(f64x8::from_slice(self.0, low).narrow(f64x8::from_slice(self.0, high)), self.0)
        }
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd, V: SimdFloat<S>> $operator for Vector<V, S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1)
            }
        }
        impl<S: Simd, V: SimdFloat<S, Element: Float>> $operator<f64> for Vector<V, S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd, V: SimdFloat<S>> Neg for Vector<V, S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0, self.1)
    }
}

impl<S: Simd, V: SimdFloat<S, Element: Float>> Lanes for Vector<V, S> {
    type Element = V::Element;
    const WIDTH: usize = V::LEN;

    inlined! {
        fn splat(self, value: V::Element) -> Self { Self(V::splat(self.1, value), self.1) }
        fn load(self, values: &[V::Element]) -> Self {
            Self(V::from_slice(self.1, &values[..V::LEN]), self.1)
        }
        fn store(self, values: &mut [V::Element]) { self.0.store_slice(&mut values[..V::LEN]); }
        fn times_plus(self, factor: Self, term: Self) -> Self {
            Self(self.0.mul_add_precise(factor.0, term.0), self.1)
        }
        fn abs(self) -> Self { Self(self.0.abs(), self.1) }
        fn sqrt(self) -> Self { Self(self.0.sqrt(), self.1) }
        fn if_below(self, limit: Self, then: Self, otherwise: Self) -> Self {
            Self(self.0.simd_lt(limit.0).select(then.0, otherwise.0), self.1)
        }
        // Only x86's own maximum and minimum treat a NaN as `Lanes` promises. NEON's would return it.
        #[cfg(target_arch = "x86_64")]
        fn max(self, other: Self) -> Self { Self(self.0.max(other.0), self.1) }
        #[cfg(target_arch = "x86_64")]
        fn min(self, other: Self) -> Self { Self(self.0.min(other.0), self.1) }
        fn is_any_positive(self) -> bool { self.0.simd_gt(self.constant(0.0).0).any_true() }
        fn sum(self) -> f64 { self.0.reduce_sum().into() }
        fn greatest(self) -> f64 {
            self.max(self.constant(f64::NEG_INFINITY)).0.reduce_max().into()
        }
        fn exp(self) -> Self { elementary::exp(self) }
        fn ln(self) -> Self { elementary::ln(self) }
        fn normal_pdf(self) -> Self { elementary::normal_pdf(self) }
        fn normal_cdf_pdf(self) -> (Self, Self) { elementary::normal_cdf_pdf(self) }
    }
}

impl<S: Simd, V: SimdFloat<S, Element: Float>> FloatBits for Vector<V, S> {
    #[inline(always)]
    fn power_of_two(self) -> Self {
        Self(V::from_bits(self.0.to_bits() << V::Element::MANTISSA_BITS), self.1)
    }

    #[inline(always)]
    fn exponent_and_mantissa(self) -> (Self, Self) {
        let lowest = self.constant(FRAC_1_SQRT_2).0.to_bits();
        let bits = self.0.to_bits() + (self.constant(1.0).0.to_bits() - lowest);
        let shift = self.constant(V::Element::INTEGER_SHIFT).0.to_bits();
        let exponent = V::from_bits((bits >> V::Element::MANTISSA_BITS) | shift);
        let mantissa = V::from_bits((bits & V::Element::MANTISSA_MASK) + lowest);
        (Self(exponent, self.1), Self(mantissa, self.1))
    }
}

impl<S: Simd> Singles for Vector<f32x8<S>, S> {
    #[inline(always)]
    fn to_array(self) -> [f32; SINGLES] {
        self.0.to_array()
    }

    /// Each quarter is transposed in two rounds, and then two of the quarters change places.
    #[inline(always)]
    fn transposed(mut square: [Self; SINGLES]) -> [Self; SINGLES] {
        for _ in 0..2 {
            let before = square;
            for (top, row) in [(0, 0), (0, 1), (4, 0), (4, 1)] {
                // Interleaving within each half costs a third of doing so across them.
                let (low, high) = before[top + row].0.interleave(before[top + row + 2].0);
                (square[top + 2 * row].0, square[top + 2 * row + 1].0) = halves(low, high);
            }
        }
        for row in 0..4 {
            (square[row].0, square[row + 4].0) = halves(square[row].0, square[row + 4].0);
        }
        square
    }
}

/// The low halves of two registers, and their high halves.
#[inline(always)]
fn halves<S: Simd>(first: f32x8<S>, second: f32x8<S>) -> (f32x8<S>, f32x8<S>) {
    let (first, second) = (first.split(), second.split());
    (first.0.combine(second.0), first.1.combine(second.1))
}
