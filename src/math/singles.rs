//! Eight numbers in single precision, for kernels whose time goes on moving whole grids about.
//!
//! Half the bytes make twice the lanes, and a grid that stays in the cache.

use std::array;
use std::ops::{Add, Div, Mul, Sub};

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

/// The lanes of [`Singles`], on every instruction set.
pub(crate) const SINGLES: usize = 8;

/// Several `f32` values that are computed on together. Their methods are those of
/// [`Lanes`](super::lanes::Lanes), but `max` and `min` may give anything where they meet a NaN.
pub(crate) trait Singles:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn constant(self, value: f32) -> Self;
    fn to_array(self) -> [f32; SINGLES];
    fn times_plus(self, factor: Self, term: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    fn is_any_positive(self) -> bool;
    /// Exchanges rows and columns.
    fn transposed(square: [Self; SINGLES]) -> [Self; SINGLES];
}

/// [`Singles`] in a SIMD register.
#[derive(Clone, Copy)]
pub(super) struct VectorSingles<S: Simd>(pub(super) f32x8<S>);

/// [`Singles`] on any processor.
#[derive(Clone, Copy)]
pub(super) struct ScalarSingles(pub(super) [f32; SINGLES]);

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd> $operator for VectorSingles<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
        impl $operator for ScalarSingles {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.combine(other, f32::$method)
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd> VectorSingles<S> {
    /// The low halves of the two, and their high halves.
    #[inline(always)]
    fn halves(self, other: Self) -> (Self, Self) {
        let (own, other) = (self.0.split(), other.0.split());
        (Self(own.0.combine(other.0)), Self(own.1.combine(other.1)))
    }

    /// Interleaves within each half, which costs a third of doing so across them.
    #[inline(always)]
    fn interleave_halves(self, other: Self) -> (Self, Self) {
        let (low, high) = self.0.interleave(other.0);
        Self(low).halves(Self(high))
    }
}

impl<S: Simd> Singles for VectorSingles<S> {
    #[inline(always)]
    fn constant(self, value: f32) -> Self {
        Self(f32x8::splat(self.0.token(), value))
    }
    #[inline(always)]
    fn to_array(self) -> [f32; SINGLES] {
        self.0.to_array()
    }
    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        Self(self.0.mul_add(factor.0, term.0))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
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
    fn is_any_positive(self) -> bool {
        self.0.simd_gt(self.constant(0.0).0).any_true()
    }

    /// Each quarter is transposed in two rounds, and then two of the quarters change places.
    #[inline(always)]
    fn transposed(mut square: [Self; SINGLES]) -> [Self; SINGLES] {
        for _ in 0..2 {
            let before = square;
            for (top, row) in [(0, 0), (0, 1), (4, 0), (4, 1)] {
                (square[top + 2 * row], square[top + 2 * row + 1]) =
                    before[top + row].interleave_halves(before[top + row + 2]);
            }
        }
        for row in 0..4 {
            (square[row], square[row + 4]) = square[row].halves(square[row + 4]);
        }
        square
    }
}

impl ScalarSingles {
    #[inline(always)]
    fn combine(self, other: Self, lanes: impl Fn(f32, f32) -> f32) -> Self {
        Self(array::from_fn(|lane| lanes(self.0[lane], other.0[lane])))
    }
}

impl Singles for ScalarSingles {
    #[inline(always)]
    fn constant(self, value: f32) -> Self {
        Self([value; SINGLES])
    }
    #[inline(always)]
    fn to_array(self) -> [f32; SINGLES] {
        self.0
    }
    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.combine(other, |own, other| if own > other { own } else { other })
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.combine(other, |own, other| if own < other { own } else { other })
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.map(f32::abs))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.map(f32::sqrt))
    }
    #[inline(always)]
    fn is_any_positive(self) -> bool {
        self.0.iter().any(|&lane| lane > 0.0)
    }
    #[inline(always)]
    fn transposed(square: [Self; SINGLES]) -> [Self; SINGLES] {
        array::from_fn(|column| Self(square.map(|row| row.0[column])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::instruction_set::InstructionSet;
    use crate::math::lanes::{Isa, Kernel};

    struct Transposed([[f32; SINGLES]; SINGLES]);

    impl Kernel for Transposed {
        type Output = [[f32; SINGLES]; SINGLES];
        fn run<I: Isa>(self, isa: I) -> Self::Output {
            Singles::transposed(self.0.map(|row| isa.singles(&row))).map(Singles::to_array)
        }
    }

    #[test]
    fn rows_become_columns_on_every_instruction_set() {
        let square = |by_row: usize, by_column: usize| {
            array::from_fn(|row| {
                array::from_fn(|column| (by_row * row + by_column * column) as f32)
            })
        };
        for set in InstructionSet::available() {
            assert_eq!(set.run(Transposed(square(10, 1))), square(1, 10), "{set:?}");
        }
    }
}
