//! Series in the Chebyshev polynomials `T_k` on [−1, 1].

use super::lanes::Lanes;

/// `T_0(z), T_1(z), …`, each times a common factor, by the three-term recurrence.
#[derive(Clone, Copy)]
pub(crate) struct Terms<L> {
    twice_argument: L,
    previous: L,
    current: L,
}

impl<L: Lanes> Terms<L> {
    #[inline(always)]
    pub(crate) fn new(argument: L) -> Self {
        Self::scaled(argument, argument.constant(1.0))
    }

    #[inline(always)]
    pub(crate) fn scaled(argument: L, factor: L) -> Self {
        // Starting from T_{−1} = T_1 spares the first step a special case.
        Self { twice_argument: argument + argument, previous: argument * factor, current: factor }
    }

    #[inline(always)]
    pub(crate) fn next_term(&mut self) -> L {
        let term = self.current;
        self.current = self.twice_argument.times_plus(term, -self.previous);
        self.previous = term;
        term
    }
}

/// `Σ coefficients[k] T_k(argument)`, with the same coefficients in every lane.
#[inline(always)]
pub(crate) fn series<L: Lanes>(coefficients: &[f64], argument: L) -> L {
    let (mut terms, mut sum) = (Terms::new(argument), argument.constant(0.0));
    for &coefficient in coefficients {
        sum = terms.next_term().times_plus(argument.constant(coefficient), sum);
    }
    sum
}

/// `Σ coefficients[k] T_k(argument)`, with each lane's own coefficients.
///
/// The sum is Clenshaw's recurrence, two terms at a turn. It holds three values, which stay in
/// registers even when each takes four.
#[inline(always)]
pub(crate) fn lanewise_series<L: Lanes>(coefficients: &[L], argument: L) -> L {
    let (twice, zero) = (argument + argument, argument.constant(0.0));
    let (pairs, last) = coefficients.as_chunks();
    let (mut even, mut odd) = (last.first().copied().unwrap_or(zero), zero);
    for &[of_even, of_odd] in pairs.iter().rev() {
        odd = twice.times_plus(even, of_odd - odd);
        even = twice.times_plus(odd, of_even - even);
    }
    even - twice * odd * 0.5
}

/// Adds `factor × T_k(argument)` to each `sums[k]`.
#[inline(always)]
pub(crate) fn add_terms<L: Lanes>(sums: &mut [L], argument: L, factor: L) {
    let (twice, mut even, mut odd) = (argument + argument, factor, argument * factor);
    let (pairs, last) = sums.as_chunks_mut();
    for [of_even, of_odd] in pairs {
        *of_even = *of_even + even;
        even = twice.times_plus(odd, -even);
        *of_odd = *of_odd + odd;
        odd = twice.times_plus(even, -odd);
    }
    if let [of_even] = last {
        *of_even = *of_even + even;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_are_cosines_of_multiple_angles() {
        let angle = 0.7_f64;
        let expected = 2.0 - angle.cos() + 0.5 * (3.0 * angle).cos();
        assert!((series(&[2.0, -1.0, 0.0, 0.5], angle.cos()) - expected).abs() < 1e-15);
        assert!((lanewise_series(&[2.0, -1.0, 0.0, 0.5], angle.cos()) - expected).abs() < 1e-15);
    }
}
