//! The choice, at run time, of the instructions that a [`Kernel`] runs on.

use fearless_simd::{Level, Simd};

use super::lanes::{Isa, Kernel};
use super::scalar::Scalar;
use super::vector::Vectorised;

/// The vector instructions that the engines run on. Answers differ between them by rounding only.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// One number at a time, on any processor.
    Scalar,
    /// 128-bit vectors, on 64-bit ARM.
    Neon,
    /// 256-bit vectors, on x86-64.
    Avx2,
    /// 512-bit vectors, on x86-64.
    Avx512,
}

impl InstructionSet {
    /// The fastest set that this processor has.
    pub fn best() -> Self {
        Self::available().next_back().unwrap_or(Self::Scalar)
    }

    /// All the sets that this processor has, slowest first.
    pub fn available() -> impl DoubleEndedIterator<Item = Self> {
        struct Width;
        impl Kernel for Width {
            type Output = usize;
            fn run<I: Isa>(self, _: I) -> usize {
                I::WIDTH
            }
        }
        [Self::Scalar, Self::Neon, Self::Avx2, Self::Avx512]
            .into_iter()
            .filter(|&set| set == Self::Scalar || set.run(Width) > 1)
    }

    /// Runs `kernel` on this instruction set, or on scalars if the processor lacks it.
    #[inline]
    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        if let (Self::Avx512, Some(simd)) = (self, Level::new().as_avx512()) {
            return vectorise(simd, kernel);
        }
        #[cfg(target_arch = "x86_64")]
        if let (Self::Avx2, Some(simd)) = (self, Level::new().as_avx2()) {
            return vectorise(simd, kernel);
        }
        #[cfg(target_arch = "aarch64")]
        if let (Self::Neon, Some(simd)) = (self, Level::new().as_neon()) {
            return vectorise(simd, kernel);
        }
        run_on_scalars(kernel)
    }
}

#[inline]
fn vectorise<S: Simd, K: Kernel>(simd: S, kernel: K) -> K::Output {
    simd.vectorize(
        #[inline(always)]
        || kernel.run(Vectorised(simd)),
    )
}

/// Stays out of line, so that the vector paths do not pay for its stack frame.
#[inline(never)]
fn run_on_scalars<K: Kernel>(kernel: K) -> K::Output {
    kernel.run(Scalar)
}

/// The scalar instruction set, for the tests of generic code.
#[cfg(test)]
pub(crate) fn scalar() -> impl Isa {
    Scalar
}

#[cfg(test)]
mod tests {
    use std::array;

    use super::*;
    use crate::math::float::Float;
    use crate::math::lanes::{BATCH, Batches, Lanes, SINGLES, Singles};
    use crate::math::normal;

    /// Takes the readings of a vector and a batch in double precision, and then in single.
    struct OnEveryShape([f64; BATCH]);

    #[derive(Debug, PartialEq)]
    struct Readings {
        /// `eˣ`, `ln |x|`, `N(x)`, `n(x)`, `max(x, 2)`, `max(1, x)`, `min(x, 2)` and `min(1, x)`.
        by_lane: Vec<[f64; 8]>,
        sum_of_exp: f64,
        greatest: f64,
        is_any_positive: bool,
    }

    impl Kernel for OnEveryShape {
        type Output = [Readings; 4];
        fn run<I: Isa>(self, isa: I) -> Self::Output {
            [
                readings(isa.splat(0.0), self.0),
                readings(isa.batch(&[0.0; BATCH]), self.0),
                readings(isa.singles(&[0.0; SINGLES]), self.0),
                readings(isa.in_single_precision().batch(&[0.0; BATCH]), self.0),
            ]
        }
    }

    fn readings<L: Lanes>(any: L, arguments: [f64; BATCH]) -> Readings {
        let x = any.load(&arguments.map(L::Element::rounded));
        let (one, two, cdf) = (x.constant(1.0), x.constant(2.0), x.normal_cdf_pdf().0);
        assert!(x.sum().is_nan() || (x.normal_cdf_pdf().1 - x.normal_pdf()).abs().sum() == 0.0);
        let (exp, ln, pdf) = (x.exp(), x.abs().ln(), x.normal_pdf());
        let stored =
            [exp, ln, cdf, pdf, x.max(two), one.max(x), x.min(two), one.min(x)].map(|it| {
                let mut values = [L::Element::default(); BATCH];
                it.store(&mut values);
                values
            });
        Readings {
            by_lane: (0..L::WIDTH).map(|lane| stored.map(|values| values[lane].into())).collect(),
            sum_of_exp: exp.sum(),
            greatest: x.greatest(),
            is_any_positive: x.is_any_positive(),
        }
    }

    /// Every test that compares the sets would pass if scalars were the only one on offer.
    #[test]
    fn the_processors_vectors_are_found() {
        let has = |set| InstructionSet::available().any(|available| available == set);
        assert_eq!(has(InstructionSet::Neon), cfg!(target_arch = "aarch64"));
        #[cfg(target_arch = "x86_64")]
        assert!(
            has(InstructionSet::Avx2)
                || !(is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"))
        );
    }

    #[test]
    fn a_nan_is_treated_alike_on_every_instruction_set() {
        for set in InstructionSet::available() {
            for found in set.run(OnEveryShape([1.5; BATCH])) {
                assert!(found.is_any_positive && found.by_lane[0][4..] == [2.0, 1.5, 1.5, 1.0]);
            }
            for found in set.run(OnEveryShape([f64::NAN; BATCH])) {
                let [.., max, other_max, min, other_min] = found.by_lane[0];
                assert!(
                    [max, min] == [2.0; 2] && other_max.is_nan() && other_min.is_nan(),
                    "{set:?}"
                );
            }
            for lane in 0..BATCH {
                let mut batch = [f64::NAN; BATCH];
                (batch[lane], batch[(lane + 3) % BATCH]) = (-1.0, -2.0);
                let [_, double, _, single] = set.run(OnEveryShape(batch));
                assert_eq!([double.greatest, single.greatest], [-1.0; 2], "{set:?}, lane {lane}");
                assert!(!double.is_any_positive && !single.is_any_positive);
            }
        }
    }

    #[test]
    fn double_precision_matches_the_standard_library() {
        for set in InstructionSet::available() {
            for step in -2500..2500 {
                let arguments =
                    array::from_fn(|lane| f64::from(16 * step + lane as i32) * 1.003e-3);
                let [_, batch, ..] = set.run(OnEveryShape(arguments));
                let [_, of_exp, ..] = set.run(OnEveryShape(arguments.map(f64::exp)));
                for (lane, x) in arguments.into_iter().enumerate() {
                    let ([exp, _, cdf, pdf, ..], ln) =
                        (batch.by_lane[lane], of_exp.by_lane[lane][1]);
                    assert!((exp / x.exp() - 1.0).abs() < 5e-14, "{set:?} exp({x})");
                    assert!((ln - x).abs() < 1e-15 * (1.0 + x.abs()), "{set:?} ln at {x}");
                    assert!((cdf - normal::cdf(x)).abs() < 2e-14, "{set:?} N({x})");
                    assert!((pdf - normal::pdf(x)).abs() < 2e-14, "{set:?} n({x})");
                }
            }
        }
    }

    #[test]
    fn single_precision_matches_it_too_and_a_batch_has_the_same_bits_on_every_instruction_set() {
        let unit = f64::from(f32::EPSILON);
        for step in -1000..1000 {
            let at = |lane: usize| f64::from((step as f32 + (lane as f32 + 0.5) / 16.0) * 0.0203);
            let arguments = array::from_fn(at);
            let [.., scalar] = InstructionSet::Scalar.run(OnEveryShape(arguments));
            for (&[exp, ln, cdf, pdf, ..], x) in scalar.by_lane.iter().zip(arguments) {
                assert!((exp / x.exp() - 1.0).abs() < 2.0 * unit, "exp({x})");
                assert!((ln / x.abs().ln() - 1.0).abs() < 2.0 * unit, "ln({x})");
                assert!((cdf - normal::cdf(x)).abs() < 2.0 * unit, "N({x})");
                assert!((pdf - normal::pdf(x)).abs() < unit, "n({x})");
            }
            for set in InstructionSet::available().skip(1) {
                let [.., singles, batch] = set.run(OnEveryShape(arguments));
                assert_eq!(batch, scalar, "{set:?}");
                assert_eq!(singles.by_lane, scalar.by_lane[..SINGLES], "{set:?}");
            }
        }
    }

    #[test]
    fn rows_become_columns_on_every_instruction_set() {
        struct Transposed([[f32; SINGLES]; SINGLES]);
        impl Kernel for Transposed {
            type Output = [[f32; SINGLES]; SINGLES];
            fn run<I: Isa>(self, isa: I) -> Self::Output {
                Singles::transposed(self.0.map(|row| isa.singles(&row))).map(Singles::to_array)
            }
        }
        let rows = array::from_fn(|row| array::from_fn(|column| (10 * row + column) as f32));
        let columns = array::from_fn(|column| rows.map(|row| row[column]));
        for set in InstructionSet::available() {
            assert_eq!(set.run(Transposed(rows)), columns, "{set:?}");
        }
    }
}
