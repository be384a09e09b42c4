//! A batch of [`Lanes`] in single precision, for integrals that need only seven digits.
//!
//! It fills half the registers of one in double precision, and its functions take shorter polynomials.
//! Every instruction set rounds each step alike, so all give the same bits.

use std::array;
use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};
use std::ops::{Add, Div, Mul, Neg, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, u32x16};

use super::lanes::{BATCH, HAS_ORDERED_MAX, Lanes, horner};
use super::normal::PEAK;

/// What differs between instruction sets: the steps from which a [`SingleBatch`] builds the rest.
pub(super) trait Register:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn filled(self, value: f32) -> Self;
    fn values(self) -> [f32; BATCH];
    /// `self × factor + term`, rounded once.
    fn fused(self, factor: Self, term: Self) -> Self;
    fn root(self) -> Self;
    fn choose_below(self, limit: Self, then: Self, otherwise: Self) -> Self;
    fn rewired(self, wiring: Wiring) -> Self;
    /// In halves, then in pairs.
    fn total(self) -> f32;

    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        other.choose_below(self, self, other)
    }
    #[inline(always)]
    fn smaller(self, other: Self) -> Self {
        self.choose_below(other, self, other)
    }
    #[inline(always)]
    fn largest(self) -> f32 {
        self.values().into_iter().fold(f32::NEG_INFINITY, f32::max)
    }
}

/// Integer arithmetic on a number's bits: add `before`, shift, mask, and add `after`. The steps that are
/// left out compile to nothing.
#[derive(Clone, Copy)]
pub(super) struct Wiring {
    before: u32,
    left: u32,
    right: u32,
    mask: u32,
    after: u32,
}

const UNCHANGED: Wiring = Wiring { before: 0, left: 0, right: 0, mask: u32::MAX, after: 0 };
const SIGN: u32 = 1 << 31;
const MANTISSA_BITS: u32 = 23;
const EXPONENT_BIAS: f64 = 127.0;
/// Adding 2²³ rounds a number to an integer and leaves that in the mantissa's low bits.
const INTEGER_SHIFT: f64 = (1 << MANTISSA_BITS) as f64;

/// `eˣ` on `|x| ≤ ln 2 / 2`: a least-squares fit at Chebyshev's nodes, good to 4e-9.
const EXP: [f64; 7] =
    [0.00137514079, 0.00836891634, 0.0416695331, 0.166665185, 0.499999886, 1.0, 1.0];

/// `2 atanh(s) / s` in `s²`, on `|s| ≤ 0.1716`: the same kind of fit, good to 1e-9.
const ATANH: [f64; 4] = [0.298765215, 0.399773317, 0.666667785, 2.0];

/// `N(−x) exp(x²/2)` from 0 to [`FAR_TAIL`]: a minimax fit that leaves 1e-9 in `N`.
const TAIL_NUMERATOR: [f64; 4] = [0.0107781405, 0.0908434983, 0.307586179, 0.5];
const TAIL_DENOMINATOR: [f64; 5] = [0.0270697417, 0.226581839, 0.809145087, 1.41305682, 1.0];

/// The normal density is taken for 0 past this many deviations, which leaves out a chance of 1e-9.
/// Products of densities then stay clear of the subnormal numbers, which are slow.
const FAR_TAIL: f64 = 6.0;

/// `exp` is held constant past this either way, where its square is still a normal number.
const LARGEST_EXPONENT: f64 = 40.0;

#[derive(Clone, Copy)]
pub(super) struct SingleBatch<R>(pub(super) R);

/// The [`Register`] of any processor. Its steps are not forced inline, which would only make it
/// slow to compile.
#[derive(Clone, Copy)]
pub(super) struct ScalarRegister(pub(super) [f32; BATCH]);

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<R: Register> $operator for SingleBatch<R> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
        impl<R: Register> $operator<f64> for SingleBatch<R> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }
        impl $operator for ScalarRegister {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Self(array::from_fn(|lane| self.0[lane].$method(other.0[lane])))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<R: Register> Neg for SingleBatch<R> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl<R: Register> SingleBatch<R> {
    /// `eˣ` for `|x| < 87`, as `2ⁿ eʳ` with `r` small.
    #[inline(always)]
    fn exp_in_range(self) -> Self {
        let shift = self.constant(INTEGER_SHIFT + EXPONENT_BIAS);
        let shifted = self.times_plus(self.constant(LOG2_E), shift);
        let remainder = (shifted - shift).times_plus(self.constant(-LN_2), self);
        horner(remainder, EXP)
            * Self(shifted.0.rewired(Wiring { left: MANTISSA_BITS, ..UNCHANGED }))
    }

    /// `exp(−x²/2)` at a `distance` from 0 to [`FAR_TAIL`], where it ends.
    #[inline(always)]
    fn bell(distance: Self) -> Self {
        let bell = (distance * -0.5 * distance).exp_in_range();
        // This way round, a NaN passes.
        distance.constant(FAR_TAIL - 1e-6).if_below(distance, distance.constant(0.0), bell)
    }

    #[inline(always)]
    fn distance(self) -> Self {
        self.constant(FAR_TAIL).min(self.abs())
    }
}

impl<R: Register> Lanes for SingleBatch<R> {
    const TINY: f64 = 1e-14;

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self(self.0.filled(value as f32))
    }
    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        for (slot, value) in values[..BATCH].iter_mut().zip(self.0.values()) {
            *slot = value.into();
        }
    }
    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        Self(self.0.fused(factor.0, term.0))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0.larger(other.0))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0.smaller(other.0))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.rewired(Wiring { mask: !SIGN, ..UNCHANGED }))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.root())
    }
    #[inline(always)]
    fn if_below(self, limit: Self, then: Self, otherwise: Self) -> Self {
        Self(self.0.choose_below(limit.0, then.0, otherwise.0))
    }
    #[inline(always)]
    fn sum(self) -> f64 {
        self.0.total().into()
    }
    #[inline(always)]
    fn greatest(self) -> f64 {
        self.max(self.constant(f64::NEG_INFINITY)).0.largest().into()
    }

    #[inline(always)]
    fn exp(self) -> Self {
        self.constant(LARGEST_EXPONENT)
            .min(self.constant(-LARGEST_EXPONENT).max(self))
            .exp_in_range()
    }

    /// Splits `x` into `2ⁿ m` with `m` between `1/√2` and `√2`; then `ln m = 2 atanh((m−1)/(m+1))`.
    #[inline(always)]
    fn ln(self) -> Self {
        let lowest = (FRAC_1_SQRT_2 as f32).to_bits();
        let raised = Wiring { before: 1.0_f32.to_bits() - lowest, ..UNCHANGED };
        let after = (INTEGER_SHIFT as f32).to_bits();
        let shifted = Self(self.0.rewired(Wiring { right: MANTISSA_BITS, after, ..raised }));
        let exponent = shifted - (INTEGER_SHIFT + EXPONENT_BIAS);
        let mask = (1 << MANTISSA_BITS) - 1;
        let mantissa = Self(self.0.rewired(Wiring { mask, after: lowest, ..raised }));
        let ratio = (mantissa - 1.0) / (mantissa + 1.0);
        horner(ratio * ratio, ATANH).times_plus(ratio, exponent * LN_2)
    }

    #[inline(always)]
    fn normal_pdf(self) -> Self {
        Self::bell(self.distance()) * PEAK
    }

    #[inline(always)]
    fn normal_cdf_pdf(self) -> (Self, Self) {
        let distance = self.distance();
        let bell = Self::bell(distance);
        let tail = bell * (horner(distance, TAIL_NUMERATOR) / horner(distance, TAIL_DENOMINATOR));
        (self.if_below(self.constant(0.0), tail, self.constant(1.0) - tail), bell * PEAK)
    }
}

impl<S: Simd> Register for f32x16<S> {
    #[inline(always)]
    fn filled(self, value: f32) -> Self {
        Self::splat(self.token(), value)
    }
    #[inline(always)]
    fn values(self) -> [f32; BATCH] {
        self.to_array()
    }
    #[inline(always)]
    fn fused(self, factor: Self, term: Self) -> Self {
        self.mul_add_precise(factor, term)
    }
    #[inline(always)]
    fn root(self) -> Self {
        self.sqrt()
    }
    #[inline(always)]
    fn choose_below(self, limit: Self, then: Self, otherwise: Self) -> Self {
        self.simd_lt(limit).select(then, otherwise)
    }
    #[inline(always)]
    fn rewired(self, Wiring { before, left, right, mask, after }: Wiring) -> Self {
        let bits: u32x16<S> = self.to_bits();
        Self::from_bits(((((bits + before) << left) >> right) & mask) + after)
    }
    #[inline(always)]
    fn total(self) -> f32 {
        self.reduce_sum()
    }
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        if HAS_ORDERED_MAX { self.max(other) } else { other.choose_below(self, self, other) }
    }
    #[inline(always)]
    fn smaller(self, other: Self) -> Self {
        if HAS_ORDERED_MAX { self.min(other) } else { self.choose_below(other, self, other) }
    }
    #[inline(always)]
    fn largest(self) -> f32 {
        self.reduce_max()
    }
}

impl Register for ScalarRegister {
    fn filled(self, value: f32) -> Self {
        Self([value; BATCH])
    }
    fn values(self) -> [f32; BATCH] {
        self.0
    }
    /// The product is exact in double precision. Rounding twice changes one sum in 2²⁹.
    fn fused(self, factor: Self, term: Self) -> Self {
        let wide = |register: Self, lane: usize| f64::from(register.0[lane]);
        Self(array::from_fn(|lane| {
            (wide(self, lane) * wide(factor, lane) + wide(term, lane)) as f32
        }))
    }
    fn root(self) -> Self {
        Self(self.0.map(f32::sqrt))
    }
    fn choose_below(self, limit: Self, then: Self, otherwise: Self) -> Self {
        Self(array::from_fn(
            |at| if self.0[at] < limit.0[at] { then.0[at] } else { otherwise.0[at] },
        ))
    }
    fn rewired(self, Wiring { before, left, right, mask, after }: Wiring) -> Self {
        let rewire = |bits: u32| ((bits.wrapping_add(before) << left >> right) & mask) + after;
        Self(self.0.map(|lane| f32::from_bits(rewire(lane.to_bits()))))
    }
    fn total(self) -> f32 {
        let quarter =
            |at: usize| (self.0[at] + self.0[at + 8]) + (self.0[at + 4] + self.0[at + 12]);
        (quarter(0) + quarter(1)) + (quarter(2) + quarter(3))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::instruction_set::InstructionSet;
    use crate::math::lanes::{Batches, Isa, Kernel};
    use crate::math::normal;

    /// `eˣ`, `ln |x|`, `N(x)` and `n(x)`, and the sum of the first.
    struct Functions([f64; BATCH]);

    impl Kernel for Functions {
        type Output = ([[f64; BATCH]; 4], f64);
        #[inline(always)]
        fn run<I: Isa>(self, isa: I) -> Self::Output {
            let x = isa.in_single_precision().batch(&self.0);
            let ((cdf, pdf), mut values) = (x.normal_cdf_pdf(), [[0.0; BATCH]; 4]);
            for (lanes, values) in [x.exp(), x.abs().ln(), cdf, pdf].into_iter().zip(&mut values) {
                lanes.store(values);
            }
            (values, x.exp().sum())
        }
    }

    #[test]
    fn functions_match_the_standard_library_and_every_instruction_set_gives_the_same_bits() {
        let unit = f64::from(f32::EPSILON);
        for step in -1000..1000 {
            let at = |lane: usize| f64::from((step as f32 + (lane as f32 + 0.5) / 16.0) * 0.0203);
            let arguments = array::from_fn(at);
            let scalar @ ([exp, ln, cdf, pdf], _) =
                InstructionSet::Scalar.run(Functions(arguments));
            for (lane, x) in arguments.into_iter().enumerate() {
                assert!((exp[lane] / x.exp() - 1.0).abs() < 2.0 * unit, "exp({x})");
                assert!((ln[lane] / x.abs().ln() - 1.0).abs() < 2.0 * unit, "ln({x})");
                assert!((cdf[lane] - normal::cdf(x)).abs() < 2.0 * unit, "N({x})");
                assert!((pdf[lane] - normal::pdf(x)).abs() < unit, "n({x})");
            }
            for set in InstructionSet::available() {
                assert_eq!(set.run(Functions(arguments)), scalar, "{set:?}");
            }
        }
    }
}
