//! Several [`Lanes`] side by side.
//!
//! The special functions are long chains of dependent instructions. Running independent chains in
//! step keeps the processor's pipelines full.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::lanes::Lanes;

/// One vector, held in `PARTS` narrower ones.
#[derive(Clone, Copy)]
pub(super) struct Wide<L, const PARTS: usize>(pub(super) [L; PARTS]);

/// Implements methods part by part. It is a macro because a closure would lose the instruction set.
macro_rules! partwise {
    ($($method:ident($($argument:ident),*)),*) => {$(
        #[inline(always)]
        fn $method(mut self $(, $argument: Self)*) -> Self {
            for part in 0..PARTS {
                self.0[part] = self.0[part].$method($($argument.0[part]),*);
            }
            self
        }
    )*};
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<L: Lanes, const PARTS: usize> $operator for Wide<L, PARTS> {
            type Output = Self;
            partwise!($method(other));
        }
        impl<L: Lanes, const PARTS: usize> $operator<f64> for Wide<L, PARTS> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<L: Lanes, const PARTS: usize> Neg for Wide<L, PARTS> {
    type Output = Self;
    partwise!(neg());
}

impl<L: Lanes, const PARTS: usize> Lanes for Wide<L, PARTS> {
    type Element = L::Element;
    const WIDTH: usize = PARTS * L::WIDTH;

    partwise!(times_plus(factor, term), if_below(limit, then, otherwise), max(other), min(other));
    partwise!(abs(), sqrt(), exp(), ln(), normal_pdf());

    #[inline(always)]
    fn splat(self, value: L::Element) -> Self {
        Self([self.0[0].splat(value); PARTS])
    }

    #[inline(always)]
    fn load(mut self, values: &[L::Element]) -> Self {
        for part in 0..PARTS {
            self.0[part] = self.0[part].load(&values[part * L::WIDTH..]);
        }
        self
    }

    #[inline(always)]
    fn store(self, values: &mut [L::Element]) {
        for part in 0..PARTS {
            self.0[part].store(&mut values[part * L::WIDTH..]);
        }
    }

    #[inline(always)]
    fn is_any_positive(self) -> bool {
        self.greatest() > 0.0
    }

    #[inline(always)]
    fn sum(self) -> f64 {
        let mut total = self.0[0];
        for part in 1..PARTS {
            total = total + self.0[part];
        }
        total.sum()
    }

    #[inline(always)]
    fn greatest(self) -> f64 {
        let mut greatest = self.0[0].constant(f64::NEG_INFINITY);
        for part in 0..PARTS {
            greatest = self.0[part].max(greatest);
        }
        greatest.greatest()
    }

    #[inline(always)]
    fn normal_cdf_pdf(self) -> (Self, Self) {
        let (mut cdf, mut pdf) = (self, self);
        for part in 0..PARTS {
            (cdf.0[part], pdf.0[part]) = self.0[part].normal_cdf_pdf();
        }
        (cdf, pdf)
    }
}
