//! The price around one volatility, from three samples. Prices have a strike of 1.
//!
//! A parabola in the price itself would do at the money only. Far from it the time value grows like an
//! exponential, and beside the exercise boundary like a square. So the parabola is fitted to a power of
//! the time value (Box and Cox's transform), with the power at which the samples are about in line.

use super::curves::Root;
use crate::engine::ContinuationValue;
use crate::math::lagrange;

/// A lower power would be the logarithm to within the samples' own error.
const LEAST_POWER: f64 = 0.02;
/// The shape is trusted this many times as far from the centre as its samples are.
const REACH: f64 = 1.6;
/// The shape's error as a share of its difference from the plain parabola. For Black's prices up to
/// four deviations from the money, it is under a quarter.
const OF_THE_TRANSFORM: f64 = 0.25;
/// However uncertain vega is, a root's uncertainty takes it for at least this share of its estimate.
const LEAST_VEGA_SHARE: f64 = 0.25;

/// `value + slope·x + bend·x²`, where `x` is the distance from the centre.
#[derive(Debug, Clone, Copy)]
struct Parabola {
    value: f64,
    slope: f64,
    bend: f64,
}

#[derive(Debug, Clone)]
pub(super) struct LocalShape {
    /// The centre is the second.
    volatilities: [f64; 3],
    values: [ContinuationValue; 3],
    /// The price above which the time value is counted.
    least: f64,
    power: f64,
    /// The parabola through the time values, and that through their powers.
    plain: Parabola,
    transformed: Parabola,
    /// The estimate of the error in the samples' slope.
    slope_error: f64,
    /// What closer samples changed in the slope at the centre, if they were taken.
    measured_curvature: Option<f64>,
}

impl LocalShape {
    /// From `samples` of the volatility and the value, of which the second is the centre. `least` is a
    /// lower bound on the price. `None` unless the price rises.
    pub(super) fn new(
        samples: [(f64, ContinuationValue); 3],
        least: f64,
        slope_error: f64,
    ) -> Option<Self> {
        let (volatilities, values) = (samples.map(|it| it.0), samples.map(|it| it.1));
        let time_values = values.map(|value| value.price - least);
        let plain = Parabola::through(volatilities, time_values);
        let power = match time_values.iter().all(|&time_value| time_value > 0.0) {
            true => 1.0 - 2.0 * plain.bend * plain.value / (plain.slope * plain.slope),
            false => 1.0,
        };
        let power = power.clamp(LEAST_POWER, 1.0);
        let transformed = Parabola::through(volatilities, time_values.map(|it| it.powf(power)));
        let shape = Self {
            volatilities,
            values,
            least,
            power,
            plain,
            transformed,
            slope_error,
            measured_curvature: None,
        };
        (plain.slope > 0.0 && transformed.slope > 0.0).then_some(shape)
    }

    pub(super) fn with_measured_curvature(self, measured_curvature: Option<f64>) -> Self {
        Self { measured_curvature, ..self }
    }

    pub(super) fn centre(&self) -> f64 {
        self.volatilities[1]
    }

    /// Whether it can be trusted at `volatility`.
    pub(super) fn reaches(&self, volatility: f64) -> bool {
        (volatility - self.centre()).abs() <= REACH * (self.volatilities[2] - self.centre())
    }

    /// The volatility that gives `price`, if that is within reach. `price_error` is the
    /// estimate of the error in the centre's price.
    pub(super) fn root(&self, price: f64, price_error: f64) -> Option<Root> {
        let (time_value, centre) = (price - self.least, self.centre());
        let offset = self.transformed.root(time_value.powf(self.power));
        let step = self.volatilities[2] - centre;
        let (vega, vega_error) =
            Some(self.vega(centre + offset)).filter(|_| self.reaches(centre + offset))?;
        let of_transform = OF_THE_TRANSFORM * (self.plain.at(offset) - time_value).abs();
        // Where the two parabolas agree by chance, the third derivative is still of the order of vega/σ².
        let curvature = self.curvature_error(centre).max(0.5 * vega * (step / centre).powi(2));
        let of_cubic = curvature * (offset * (1.0 - (offset / step).powi(2))).abs();
        let error = of_transform + of_cubic + self.slope_error * offset.abs() + price_error;
        let uncertainty = error / (vega - vega_error).max(LEAST_VEGA_SHARE * vega);
        (vega > 0.0).then_some(Root { volatility: centre + offset, vega, uncertainty })
    }

    /// The volatility at which the shape gives `price`, however far that is. It only steers.
    pub(super) fn extrapolated_root(&self, price: f64) -> Option<f64> {
        let offset = self.transformed.root((price - self.least).powf(self.power));
        offset.is_finite().then_some(self.centre() + offset)
    }

    /// The price's slope at `volatility`, and the estimate of its error.
    pub(super) fn vega(&self, volatility: f64) -> (f64, f64) {
        (self.slope_at(volatility), self.slope_error + self.curvature_error(volatility))
    }

    /// The part of that error which comes from the price's curvature between the samples.
    pub(super) fn curvature_error(&self, volatility: f64) -> f64 {
        let (offset, step) = (volatility - self.centre(), self.volatilities[2] - self.centre());
        if let Some(measured) = self.measured_curvature {
            // This is the slope of a cubic that vanishes at the samples.
            return measured * (3.0 * (offset / step).powi(2) - 1.0).max(1.0);
        }
        let of_transform =
            OF_THE_TRANSFORM * (self.slope_at(volatility) - self.plain.slope_at(offset)).abs();
        // In the money, the time value is a sum over the chances to exercise, which no one power
        // straightens. So its bend may change as fast as its slope does.
        let of_exercise = (2.0 * self.plain.bend * step).powi(2) / (6.0 * self.plain.slope);
        if self.least > 0.0 { of_transform.max(of_exercise) } else { of_transform }
    }

    fn slope_at(&self, volatility: f64) -> f64 {
        let (offset, exponent) = (volatility - self.centre(), self.power.recip());
        exponent
            * self.transformed.at(offset).powf(exponent - 1.0)
            * self.transformed.slope_at(offset)
    }

    /// The Greeks at `volatility`, with the plain parabola's price.
    pub(super) fn value(&self, volatility: f64) -> ContinuationValue {
        let terms = self.values.iter().zip(lagrange::weights(&self.volatilities, volatility));
        terms.fold(ContinuationValue::default(), |sum, (&value, [weight, ..])| sum + value * weight)
    }
}

impl Parabola {
    fn through(nodes: [f64; 3], values: [f64; 3]) -> Self {
        let chord = |at: usize| (values[at] - values[1]) / (nodes[at] - nodes[1]);
        let bend = (chord(2) - chord(0)) / (nodes[2] - nodes[0]);
        Self { value: values[1], slope: chord(2) - bend * (nodes[2] - nodes[1]), bend }
    }

    fn at(&self, offset: f64) -> f64 {
        self.value + offset * (self.slope + offset * self.bend)
    }

    fn slope_at(&self, offset: f64) -> f64 {
        self.slope + 2.0 * offset * self.bend
    }

    /// The offset on the rising side at which it has this `value`. It is not a number if there is none.
    fn root(&self, value: f64) -> f64 {
        let gap = value - self.value;
        2.0 * gap / (self.slope + (self.slope * self.slope + 4.0 * self.bend * gap).sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::black::Black;

    fn shape_of(price: impl Fn(f64) -> f64, least: f64) -> LocalShape {
        let sample = |volatility| {
            (volatility, ContinuationValue { price: price(volatility), ..Default::default() })
        };
        LocalShape::new([0.185, 0.2, 0.215].map(sample), least, 0.0).unwrap()
    }

    #[test]
    fn blacks_volatility_comes_back_within_the_estimate_far_from_the_money() {
        for deviations in [0.0, 0.7, 1.5, 3.0, 4.0] {
            let put = |deviation: f64| {
                let black = Black { log_bond: 0.0, log_retained: 0.0, deviation };
                black.value(1.0, (0.2_f64 * deviations).exp()).price
            };
            for volatility in [0.182, 0.193, 0.204, 0.219] {
                let root = shape_of(put, 0.0).root(put(volatility), 0.0).unwrap();
                let error = (root.volatility - volatility).abs();
                assert!(error <= root.uncertainty && error < 1e-4, "{deviations}: {root:?}");
            }
        }
    }

    #[test]
    fn a_square_beside_the_boundary_is_met_exactly() {
        let price = |volatility: f64| 0.3 + 2.0 * (volatility - 0.18).powi(2);
        let root = shape_of(price, 0.3).root(price(0.183), 0.0).unwrap();
        assert!((root.volatility - 0.183).abs() < 1e-10 && (root.vega - 0.012).abs() < 1e-9);
    }
}
