//! The two precisions: how each stores a number, and the approximations that are good enough for it.

use fearless_simd::SimdFloatElement;

/// `f32` or `f64`. Each polynomial lists its highest power first.
pub(crate) trait Float: SimdFloatElement + Into<f64> {
    const IS_SINGLE: bool = size_of::<Self>() == size_of::<f32>();
    const TINY: f64;
    const MANTISSA_BITS: u32;
    const MANTISSA_MASK: Self::Bits;
    const EXPONENT_BIAS: f64;
    /// Adding this power of 2 rounds a number to an integer, and leaves it in the mantissa's low bits.
    const INTEGER_SHIFT: f64 = (1_u64 << Self::MANTISSA_BITS) as f64;

    /// `eˣ` on `|x| ≤ ln 2 / 2`.
    const EXP: &[f64];
    /// `2 atanh(s) / s` in `s²`, on `|s| ≤ 0.1716`.
    const ATANH: &[f64];
    /// `N(−x) exp(x²/2)` from 0 to [`Self::FAR_TAIL`], as a ratio of two polynomials.
    const TAIL_NUMERATOR: &[f64];
    const TAIL_DENOMINATOR: &[f64];
    /// The standard deviations at which the normal distribution is cut short, so that products of
    /// densities stay clear of the subnormal numbers, which are slow.
    const FAR_TAIL: f64;

    fn rounded(value: f64) -> Self;
}

impl Float for f32 {
    const TINY: f64 = 1e-14;
    const MANTISSA_BITS: u32 = 23;
    const MANTISSA_MASK: u32 = (1 << Self::MANTISSA_BITS) - 1;
    const EXPONENT_BIAS: f64 = 127.0;

    /// A least-squares fit at Chebyshev's nodes, good to 4e-9.
    const EXP: &[f64] =
        &[0.00137514079, 0.00836891634, 0.0416695331, 0.166665185, 0.499999886, 1.0, 1.0];
    /// A least-squares fit at Chebyshev's nodes, good to 1e-9.
    const ATANH: &[f64] = &[0.298765215, 0.399773317, 0.666667785, 2.0];
    /// A minimax fit that leaves 1e-9 in `N`.
    const TAIL_NUMERATOR: &[f64] = &[0.0107781405, 0.0908434983, 0.307586179, 0.5];
    const TAIL_DENOMINATOR: &[f64] = &[0.0270697417, 0.226581839, 0.809145087, 1.41305682, 1.0];
    /// The density is 0 from here on, which leaves out a chance of 1e-9.
    const FAR_TAIL: f64 = 6.0;

    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value as f32
    }
}

impl Float for f64 {
    const TINY: f64 = 1e-100;
    const MANTISSA_BITS: u32 = 52;
    const MANTISSA_MASK: u64 = (1 << Self::MANTISSA_BITS) - 1;
    const EXPONENT_BIAS: f64 = 1023.0;

    /// A Chebyshev fit, good to 2e-14.
    const EXP: &[f64] = &[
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
    /// A Chebyshev fit, good to 1e-15.
    const ATANH: &[f64] = &[
        0.16837813568898644,
        0.18121922003893642,
        0.22223434921408206,
        0.2857141601597565,
        0.40000000061773056,
        0.6666666666655285,
        2.0000000000000004,
    ];
    /// The ratio is from Hart et al., "Computer Approximations" (1968).
    const TAIL_NUMERATOR: &[f64] = &[
        0.0352624965998911,
        0.700383064443688,
        6.37396220353165,
        33.912866078383,
        112.079291497871,
        221.213596169931,
        220.206867912376,
    ];
    const TAIL_DENOMINATOR: &[f64] = &[
        0.0883883476483184,
        1.75566716318264,
        16.064177579207,
        86.7807322029461,
        296.564248779674,
        637.333633378831,
        793.826512519948,
        440.413735824752,
    ];
    /// The density is held at 1e-87 from here on.
    const FAR_TAIL: f64 = 20.0;

    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value
    }
}
