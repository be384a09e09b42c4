//! A vector whose every operation is a call.
//!
//! Without SIMD, an operation on a batch is sixteen operations. Inlined, they make kernels of hundreds
//! of kilobytes, which take most of the crate's time to compile.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::lanes::Lanes;

#[derive(Clone, Copy)]
pub(super) struct OutOfLine<L>(pub(super) L);

/// Implements methods that take vectors and give one.
macro_rules! called {
    ($($method:ident($($argument:ident),*)),*) => {$(
        #[inline(never)]
        fn $method(self $(, $argument: Self)*) -> Self {
            Self(self.0.$method($($argument.0),*))
        }
    )*};
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<L: Lanes> $operator for OutOfLine<L> {
            type Output = Self;
            called!($method(other));
        }
        impl<L: Lanes> $operator<f64> for OutOfLine<L> {
            type Output = Self;
            #[inline(never)]
            fn $method(self, other: f64) -> Self {
                Self(self.0.$method(self.0.constant(other)))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<L: Lanes> Neg for OutOfLine<L> {
    type Output = Self;
    called!(neg());
}

impl<L: Lanes> Lanes for OutOfLine<L> {
    type Element = L::Element;
    const WIDTH: usize = L::WIDTH;

    called!(times_plus(factor, term), if_below(limit, then, otherwise), max(other), min(other));
    called!(abs(), sqrt(), exp(), ln(), normal_pdf(), asinh());

    #[inline(never)]
    fn splat(self, value: L::Element) -> Self {
        Self(self.0.splat(value))
    }
    fn load(self, values: &[L::Element]) -> Self {
        Self(self.0.load(values))
    }
    fn store(self, values: &mut [L::Element]) {
        self.0.store(values);
    }
    fn is_any_positive(self) -> bool {
        self.0.is_any_positive()
    }
    fn sum(self) -> f64 {
        self.0.sum()
    }
    fn greatest(self) -> f64 {
        self.0.greatest()
    }
    #[inline(never)]
    fn normal_cdf_pdf(self) -> (Self, Self) {
        let (cdf, pdf) = self.0.normal_cdf_pdf();
        (Self(cdf), Self(pdf))
    }
}
