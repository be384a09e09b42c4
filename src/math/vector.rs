//! [`Lanes`] on SIMD registers, with the elementary functions that the hardware lacks.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};
use std::ops::{Add, Div, Mul, Neg, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16, f64x8};

use super::lanes::{BATCH, Batches, HAS_ORDERED_MAX, Isa, Lanes, MAX_WIDTH, polynomial};
use super::normal::PEAK;
use super::single_batch::SingleBatch;
use super::singles::{SINGLES, VectorSingles};
use super::wide::Wide;

/// The [`Isa`] of a `fearless_simd` level. Narrower registers hold the eight lanes in parts.
#[derive(Clone, Copy)]
pub(super) struct Vectorised<S: Simd>(pub(super) S);

#[derive(Clone, Copy)]
pub(super) struct Vector<S: Simd>(f64x8<S>);

/// The same level's batches in single precision.
#[derive(Clone, Copy)]
struct InSinglePrecision<S: Simd>(S);

impl<S: Simd> Batches for InSinglePrecision<S> {
    type Batch = SingleBatch<f32x16<S>>;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.vectorize(work)
    }
    #[inline(always)]
    fn batch(self, values: &[f64; BATCH]) -> Self::Batch {
        let (low, high) = values.split_at(MAX_WIDTH);
        SingleBatch(f64x8::from_slice(self.0, low).narrow(f64x8::from_slice(self.0, high)))
    }
}

impl<S: Simd> Batches for Vectorised<S> {
    type Batch = Wide<Vector<S>, 2>;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.vectorize(work)
    }
    #[inline(always)]
    fn batch(self, values: &[f64; BATCH]) -> Self::Batch {
        Wide([self.load(values), self.load(&values[MAX_WIDTH..])])
    }
}

impl<S: Simd> Isa for Vectorised<S> {
    type Lanes = Vector<S>;
    type Singles = VectorSingles<S>;
    const WIDTH: usize = MAX_WIDTH;

    #[inline(always)]
    fn in_single_precision(self) -> impl Batches {
        InSinglePrecision(self.0)
    }
    #[inline(always)]
    fn splat(self, value: f64) -> Vector<S> {
        Vector(f64x8::splat(self.0, value))
    }
    #[inline(always)]
    fn load(self, values: &[f64]) -> Vector<S> {
        Vector(f64x8::from_slice(self.0, &values[..Self::WIDTH]))
    }
    #[inline(always)]
    fn singles(self, values: &[f32]) -> Self::Singles {
        VectorSingles(f32x8::from_slice(self.0, &values[..SINGLES]))
    }
}

macro_rules! forward_operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd> $operator for Vector<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
        impl<S: Simd> $operator<f64> for Vector<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                Self(self.0.$method(other))
            }
        }
    )*};
}
forward_operators!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd> Neg for Vector<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: f64 = 1023.0;
/// Adding 2⁵² rounds a number to an integer and leaves that in the mantissa's low bits.
const INTEGER_SHIFT: f64 = (1_u64 << MANTISSA_BITS) as f64;

/// `eˣ` on `|x| ≤ ln 2 / 2`: a Chebyshev fit, good to 2e-14.
const EXP: [f64; 10] = [
    2.763265575933203e-06,
    2.488447635159146e-05,
    0.0001984119061583585,
    0.0013888801714761622,
    0.008333333367332009,
    0.041666667040776456,
    0.16666666666615607,
    0.4999999999943814,
    1.0000000000000013,
    1.0000000000000135,
];

/// `2 atanh(s) / s` in `s²`, on `|s| ≤ 0.1716`: a Chebyshev fit, good to 1e-15.
const ATANH: [f64; 7] = [
    0.16837813568898644,
    0.18121922003893642,
    0.22223434921408206,
    0.2857141601597565,
    0.40000000061773056,
    0.6666666666655285,
    2.0000000000000004,
];

/// `N(−x) exp(x²/2)` for `x ≥ 0` as a ratio of polynomials, from Hart et al., "Computer
/// Approximations" (1968).
const TAIL_NUMERATOR: [f64; 7] = [
    0.0352624965998911,
    0.700383064443688,
    6.37396220353165,
    33.912866078383,
    112.079291497871,
    221.213596169931,
    220.206867912376,
];
const TAIL_DENOMINATOR: [f64; 8] = [
    0.0883883476483184,
    1.75566716318264,
    16.064177579207,
    86.7807322029461,
    296.564248779674,
    637.333633378831,
    793.826512519948,
    440.413735824752,
];

/// The normal distribution is held constant past this many deviations, where its density is 1e-87.
/// Products of such densities then stay clear of the subnormal numbers, which are slow.
const FAR_TAIL: f64 = 20.0;

impl<S: Simd> Vector<S> {
    /// `eˣ` for `|x| < 700`, as `2ⁿ eʳ` with `r` small.
    #[inline(always)]
    fn exp_in_range(self) -> Self {
        let shift = self.constant(INTEGER_SHIFT + EXPONENT_BIAS);
        let shifted = self.times_plus(self.constant(LOG2_E), shift);
        let remainder = (shifted - shift).times_plus(self.constant(-LN_2), self);
        let power_of_two = Self(f64x8::from_bits(shifted.0.to_bits() << MANTISSA_BITS));
        polynomial(remainder, EXP) * power_of_two
    }
}

impl<S: Simd> Lanes for Vector<S> {
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self(f64x8::splat(self.0.token(), value))
    }
    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        self.0.store_slice(&mut values[..MAX_WIDTH]);
    }
    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        Self(self.0.mul_add(factor.0, term.0))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if HAS_ORDERED_MAX { Self(self.0.max(other.0)) } else { other.if_below(self, self, other) }
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        if HAS_ORDERED_MAX { Self(self.0.min(other.0)) } else { self.if_below(other, self, other) }
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }
    #[inline(always)]
    fn if_below(self, limit: Self, then: Self, otherwise: Self) -> Self {
        Self(self.0.simd_lt(limit.0).select(then.0, otherwise.0))
    }
    #[inline(always)]
    fn sum(self) -> f64 {
        self.0.reduce_sum()
    }
    #[inline(always)]
    fn greatest(self) -> f64 {
        self.max(self.constant(f64::NEG_INFINITY)).0.reduce_max()
    }

    #[inline(always)]
    fn exp(self) -> Self {
        self.constant(-700.0).max(self).exp_in_range()
    }

    /// Splits `x` into `2ⁿ m` with `m` between `1/√2` and `√2`; then `ln m = 2 atanh((m−1)/(m+1))`.
    #[inline(always)]
    fn ln(self) -> Self {
        let lowest = FRAC_1_SQRT_2.to_bits();
        let bits = self.0.to_bits() + (1.0_f64.to_bits() - lowest);
        let shifted = Self(f64x8::from_bits((bits >> MANTISSA_BITS) | INTEGER_SHIFT.to_bits()));
        let exponent = shifted - (INTEGER_SHIFT + EXPONENT_BIAS);
        let mantissa = Self(f64x8::from_bits((bits & ((1_u64 << MANTISSA_BITS) - 1)) + lowest));
        let ratio = (mantissa - 1.0) / (mantissa + 1.0);
        polynomial(ratio * ratio, ATANH).times_plus(ratio, exponent * LN_2)
    }

    #[inline(always)]
    fn normal_pdf(self) -> Self {
        let square = self.constant(FAR_TAIL * FAR_TAIL).min(self * self);
        (square * -0.5).exp_in_range() * PEAK
    }

    #[inline(always)]
    fn normal_cdf_pdf(self) -> (Self, Self) {
        let distance = self.constant(FAR_TAIL).min(self.abs());
        let bell = (distance * distance * -0.5).exp_in_range();
        let ratio = polynomial(distance, TAIL_NUMERATOR) / polynomial(distance, TAIL_DENOMINATOR);
        let tail = bell * ratio;
        (self.if_below(self.constant(0.0), tail, self.constant(1.0) - tail), bell * PEAK)
    }
}
