//! Roots of functions of one variable.

/// An argument and the function's value there.
pub(crate) type Sample = (f64, f64);

/// The root between two samples of opposite sign, to within `tolerance`.
///
/// The method is Anderson and Björck's form of false position. It is superlinear on smooth
/// functions, and the root never leaves the bracket.
pub(crate) fn bracketed(
    mut function: impl FnMut(f64) -> f64,
    mut kept: Sample,
    mut latest: Sample,
    tolerance: f64,
) -> f64 {
    const MOST_STEPS: usize = 200;
    for _ in 0..MOST_STEPS {
        if latest.1 == 0.0 || (latest.0 - kept.0).abs() <= tolerance {
            break;
        }
        let secant = latest.0 - latest.1 * (latest.0 - kept.0) / (latest.1 - kept.1);
        let inside = (secant - kept.0) * (secant - latest.0) <= 0.0;
        let mut next = if inside { secant } else { 0.5 * (kept.0 + latest.0) };
        // A step of at least half the tolerance lets the bracket close from the far side too.
        if (next - latest.0).abs() < 0.5 * tolerance {
            next = latest.0 + (0.5 * tolerance).copysign(kept.0 - latest.0);
        }
        let value = function(next);
        if (value < 0.0) == (latest.1 < 0.0) {
            let shrink = 1.0 - value / latest.1;
            kept.1 *= if shrink > 0.1 { shrink } else { 0.5 };
        } else {
            kept = latest;
        }
        latest = (next, value);
    }
    latest.0
}

/// Finds a root as [`bracketed`] does, in fewer calls of a smooth and expensive function. Once a
/// value is within `close` of 0, the root of the last secant is returned without a further call.
pub(crate) fn of_smooth(
    function: impl Fn(f64) -> f64,
    kept: Sample,
    latest: Sample,
    close: f64,
) -> f64 {
    let (mut before, mut last) = (kept, latest);
    let recorded = |argument: f64| {
        (before, last) = (last, (argument, function(argument)));
        if last.1.abs() < close { 0.0 } else { last.1 }
    };
    let root = bracketed(recorded, kept, latest, close * close);
    let secant = last.0 - last.1 * (last.0 - before.0) / (last.1 - before.1);
    if last.1.abs() < close && secant.is_finite() { secant } else { root }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn smooth_root_takes_few_steps() {
        let mut calls = 0;
        let square_less_two = |x: f64| {
            calls += 1;
            x * x - 2.0
        };
        let root = bracketed(square_less_two, (0.0, -2.0), (3.0, 7.0), 1e-13);
        assert!((root - std::f64::consts::SQRT_2).abs() < 1e-13);
        assert!(calls <= 12, "{calls} calls");
    }

    #[test]
    fn last_secant_gains_digits_without_a_call() {
        let root = of_smooth(|x| x * x - 2.0, (1.3, -0.31), (1.5, 0.25), 1e-5);
        assert!((root - std::f64::consts::SQRT_2).abs() < 1e-8);
    }

    #[test]
    fn jump_is_located() {
        let step = |x: f64| if x < 0.3 { -1.0 } else { 50.0 };
        assert!((bracketed(step, (0.0, -1.0), (1.0, 50.0), 1e-9) - 0.3).abs() < 1e-9);
    }
}
