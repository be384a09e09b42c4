//! The functions that vector hardware lacks: `exp`, `ln` and the normal distribution.
//!
//! Each is written once. The coefficients come from the lanes' precision, which is a [`Float`].

use std::f64::consts::{LN_2, LOG2_E};

use super::float::Float;
use super::lanes::{Lanes, polynomial};
use super::normal::PEAK;

/// The two steps that work on a number's bits.
pub(super) trait FloatBits: Lanes {
    /// `2ⁿ`, where `self` is `n` plus the exponent's bias and [`Float::INTEGER_SHIFT`].
    fn power_of_two(self) -> Self;
    /// Splits `self` into `2ⁿ m`, with `m` between `1/√2` and `√2`. Gives `n`, offset as above, and `m`.
    fn exponent_and_mantissa(self) -> (Self, Self);
}

#[inline(always)]
pub(super) fn exp<L: FloatBits>(x: L) -> L {
    exp_in_range(match L::Element::IS_SINGLE {
        // Within these limits the result's square is still a normal number.
        true => x.constant(40.0).min(x.constant(-40.0).max(x)),
        false => x.constant(-700.0).max(x),
    })
}

/// `ln(2ⁿ m) = n ln 2 + 2 atanh((m − 1)/(m + 1))`.
#[inline(always)]
pub(super) fn ln<L: FloatBits>(x: L) -> L {
    let (shifted, mantissa) = x.exponent_and_mantissa();
    let exponent = shifted - (L::Element::INTEGER_SHIFT + L::Element::EXPONENT_BIAS);
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    approximation(ratio * ratio, L::Element::ATANH).times_plus(ratio, exponent * LN_2)
}

#[inline(always)]
pub(super) fn normal_pdf<L: FloatBits>(x: L) -> L {
    bell(x.constant(L::Element::FAR_TAIL).min(x.abs())) * PEAK
}

#[inline(always)]
pub(super) fn normal_cdf_pdf<L: FloatBits>(x: L) -> (L, L) {
    let distance = x.constant(L::Element::FAR_TAIL).min(x.abs());
    let bell = bell(distance);
    let ratio = approximation(distance, L::Element::TAIL_NUMERATOR)
        / approximation(distance, L::Element::TAIL_DENOMINATOR);
    let tail = bell * ratio;
    (x.if_below(x.constant(0.0), tail, x.constant(1.0) - tail), bell * PEAK)
}

/// `eˣ` as `2ⁿ eʳ` with `r` small, where `2ⁿ` is a normal number.
#[inline(always)]
fn exp_in_range<L: FloatBits>(x: L) -> L {
    let shift = x.constant(L::Element::INTEGER_SHIFT + L::Element::EXPONENT_BIAS);
    let shifted = x.times_plus(x.constant(LOG2_E), shift);
    let remainder = (shifted - shift).times_plus(x.constant(-LN_2), x);
    approximation(remainder, L::Element::EXP) * shifted.power_of_two()
}

/// `exp(−x²/2)`, for `x` from 0 to [`Float::FAR_TAIL`].
#[inline(always)]
fn bell<L: FloatBits>(x: L) -> L {
    let bell = exp_in_range(x * -0.5 * x);
    match L::Element::IS_SINGLE {
        // The comparison is this way round so that a NaN passes.
        true => x.constant(L::Element::FAR_TAIL - 1e-6).if_below(x, x.constant(0.0), bell),
        false => bell,
    }
}

/// One of a [`Float`]'s polynomials. Single precision takes the plain form of Horner's rule, which
/// rounds less and suits its short polynomials.
#[inline(always)]
fn approximation<L: Lanes>(x: L, coefficients: &[f64]) -> L {
    if !L::Element::IS_SINGLE {
        return polynomial(x, coefficients);
    }
    let mut sum = x.constant(coefficients[0]);
    for &coefficient in &coefficients[1..] {
        sum = sum.times_plus(x, x.constant(coefficient));
    }
    sum
}
