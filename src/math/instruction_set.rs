//! The choice, at run time, of the instructions that a [`Kernel`] runs on.

use fearless_simd::{Level, Simd};

use super::lanes::{BATCH, Batches, Isa, Kernel};
use super::single_batch::{ScalarRegister, SingleBatch};
use super::singles::ScalarSingles;
use super::vector::Vectorised;
use super::wide::Wide;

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
    /// The fastest that this processor has.
    pub fn best() -> Self {
        Self::available().next_back().unwrap_or(Self::Scalar)
    }

    /// All that this processor has, slowest first.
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

/// Out of line, so that the vector paths do not pay for its stack frame.
#[inline(never)]
fn run_on_scalars<K: Kernel>(kernel: K) -> K::Output {
    kernel.run(Scalar)
}

/// The instruction set whose lanes are a plain `f64`.
#[derive(Clone, Copy)]
struct Scalar;

/// For the tests of code that is generic in the instruction set.
#[cfg(test)]
pub(crate) fn scalar() -> impl Isa {
    Scalar
}

#[derive(Clone, Copy)]
struct ScalarInSinglePrecision;

impl Batches for ScalarInSinglePrecision {
    type Batch = SingleBatch<ScalarRegister>;

    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
    fn batch(self, values: &[f64; BATCH]) -> Self::Batch {
        SingleBatch(ScalarRegister(values.map(|value| value as f32)))
    }
}

impl Batches for Scalar {
    type Batch = Wide<f64, BATCH>;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
    #[inline(always)]
    fn batch(self, values: &[f64; BATCH]) -> Self::Batch {
        Wide(*values)
    }
}

impl Isa for Scalar {
    type Lanes = f64;
    type Singles = ScalarSingles;
    const WIDTH: usize = 1;

    fn in_single_precision(self) -> impl Batches {
        ScalarInSinglePrecision
    }
    #[inline(always)]
    fn splat(self, value: f64) -> f64 {
        value
    }
    #[inline(always)]
    fn load(self, values: &[f64]) -> f64 {
        values[0]
    }
    #[inline(always)]
    fn singles(self, values: &[f32]) -> ScalarSingles {
        ScalarSingles(std::array::from_fn(|lane| values[lane]))
    }
}

#[cfg(test)]
mod tests {
    use super::InstructionSet;
    use crate::math::lanes::{BATCH, Isa, Kernel, Lanes, MAX_WIDTH};
    use crate::math::normal;

    /// `eˣ`, `ln eˣ`, `N(x)` and `n(x)`.
    struct Functions(f64);

    impl Kernel for Functions {
        type Output = [f64; 4];
        #[inline(always)]
        fn run<I: Isa>(self, isa: I) -> [f64; 4] {
            let x = isa.splat(self.0);
            let (cdf, pdf) = x.normal_cdf_pdf();
            [x.exp(), isa.splat(self.0.exp()).ln(), cdf, pdf].map(|lanes| {
                let mut values = [0.0; MAX_WIDTH];
                lanes.store(&mut values);
                values[I::WIDTH - 1]
            })
        }
    }

    /// The maximum and the minimum of two numbers, and the greatest of a batch.
    struct Extremes(f64, f64, [f64; BATCH]);

    impl Kernel for Extremes {
        type Output = [f64; 3];
        #[inline(always)]
        fn run<I: Isa>(self, isa: I) -> [f64; 3] {
            let (first, second) = (isa.splat(self.0), isa.splat(self.1));
            let [mut most, mut least] = [[0.0; MAX_WIDTH]; 2];
            first.max(second).store(&mut most);
            first.min(second).store(&mut least);
            [most[I::WIDTH - 1], least[I::WIDTH - 1], isa.batch(&self.2).greatest()]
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
            let pair = |first, second| set.run(Extremes(first, second, [0.0; BATCH]));
            assert_eq!(pair(1.0, 2.0)[..2], [2.0, 1.0], "{set:?}");
            assert_eq!(pair(f64::NAN, 2.0)[..2], [2.0, 2.0], "{set:?}");
            assert!(pair(1.0, f64::NAN)[..2].iter().all(|value| value.is_nan()), "{set:?}");
            for lane in 0..BATCH {
                let mut batch = [f64::NAN; BATCH];
                (batch[lane], batch[(lane + 3) % BATCH]) = (-1.0, -2.0);
                assert_eq!(set.run(Extremes(0.0, 0.0, batch))[2], -1.0, "{set:?}, lane {lane}");
            }
        }
    }

    #[test]
    fn vector_functions_match_the_standard_library() {
        for set in InstructionSet::available() {
            for x in (-40_000..40_000).map(|step| f64::from(step) * 1.003e-3) {
                let [exp, ln, cdf, pdf] = set.run(Functions(x));
                assert!((exp / x.exp() - 1.0).abs() < 5e-14, "{set:?} exp({x})");
                assert!((ln - x).abs() < 1e-15 * (1.0 + x.abs()), "{set:?} ln at {x}");
                assert!((cdf - normal::cdf(x)).abs() < 2e-14, "{set:?} N({x})");
                assert!((pdf - normal::pdf(x)).abs() < 2e-14, "{set:?} n({x})");
            }
        }
    }
}
