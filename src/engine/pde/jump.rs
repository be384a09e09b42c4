//! The step conditions at the end of a period: the payoff's kink, or a cash dividend.

use super::claim::Claim;
use super::field::GridField;
use super::mesh::Period;
use super::scheme::Scheme;
use super::stencil::{Stencil, cell_of, dot};

/// A jump in one state's slope, between two rows.
pub(super) struct NodeKink {
    state: usize,
    row: usize,
    /// The share of the way into the cell above `row` at which the kink lies.
    share: f64,
    /// The rise in slope, times the cell's length.
    size: f64,
}

impl NodeKink {
    /// Corrects the two nodes beside the kink. Nodes that sample a kink misstate the area under it,
    /// by an amount that depends on where in the cell it falls (Euler-Maclaurin). Giving that back
    /// keeps the error smooth in the grid.
    pub(super) fn round_off(&self, field: &mut GridField) {
        let lost = 0.5 * self.size * (self.share * (self.share - 1.0) + 1.0 / 6.0);
        field.row_mut(self.row)[self.state] += ((1.0 - self.share) * lost) as f32;
        field.row_mut(self.row + 1)[self.state] += (self.share * lost) as f32;
    }
}

/// Applies the step condition at the end of `period`, and returns the kinks that this leaves.
pub(super) fn start_period(
    claim: &Claim,
    period: &Period,
    signed_spots: &[f64],
    scheme: &mut Scheme,
) -> Vec<NodeKink> {
    if period.end == claim.maturity() {
        let row = cell_of(signed_spots, claim.sign());
        let size = 0.5 * (signed_spots[row + 1] - signed_spots[row - 1]);
        let states = 0..scheme.time_value.row(0).len();
        return states.map(|state| NodeKink { state, row, share: 0.0, size }).collect();
    }
    if period.dividend == 0.0 {
        return Vec::new();
    }
    scheme.forget_exercise();
    let field = &mut scheme.time_value;
    let mut kinks = bankruptcy_kinks(claim, period.dividend, signed_spots, field);
    pay_dividend(claim, period.dividend, signed_spots, field);
    if claim.is_american {
        kinks.extend(exercise(signed_spots.len(), field));
    }
    kinks
}

/// The kinks at a spot equal to the dividend. A put stops gaining from a lower spot once the
/// dividend takes the whole stock.
fn bankruptcy_kinks(
    claim: &Claim,
    dividend: f64,
    signed_spots: &[f64],
    field: &GridField,
) -> Vec<NodeKink> {
    let row = cell_of(signed_spots, dividend);
    if !claim.is_put() || row == 0 || dividend >= signed_spots[row + 1] {
        return Vec::new();
    }
    let cell = signed_spots[row + 1] - signed_spots[row];
    let share = (dividend - signed_spots[row]) / cell;
    let rises = field.row(0).iter().zip(field.row(1)).map(|(a, b)| f64::from(b - a));
    let sizes = rises.map(|rise| (rise / signed_spots[1] - 1.0) * cell);
    sizes.enumerate().map(|(state, size)| NodeKink { state, row, share, size }).collect()
}

/// Pays the dividend, so that `v(x)` becomes `v(max(x − dividend, 0))`.
fn pay_dividend(claim: &Claim, dividend: f64, signed_spots: &[f64], field: &mut GridField) {
    let after: Vec<Vec<f32>> = (0..signed_spots.len()).map(|row| field.row(row).to_vec()).collect();
    for (row, &signed_spot) in signed_spots.iter().enumerate() {
        let dropped = claim.sign() * (signed_spot.abs() - dividend).max(0.0);
        let Stencil { first, value: weights, .. } =
            Stencil::<4>::along_signed_spots(signed_spots, dropped);
        let payoffs = std::array::from_fn(|k| claim.payoff(signed_spots[first + k]));
        let gain = dot(&weights, &payoffs) - claim.payoff(signed_spot);
        for (state, value) in field.row_mut(row).iter_mut().enumerate() {
            let time_values = std::array::from_fn(|k| f64::from(after[first + k][state]));
            *value = (gain + dot(&weights, &time_values)) as f32;
        }
    }
}

/// Floors the time value at 0, as a call's holder does by exercising just before a dividend.
fn exercise(rows: usize, field: &mut GridField) -> Vec<NodeKink> {
    let kink = |state: usize| {
        let row = (0..rows).take_while(|&row| field.row(row)[state] < 0.0).last()?;
        let (below, above) = (field.row(row)[state], field.row((row + 1).min(rows - 1))[state]);
        (above > 0.0).then(|| NodeKink {
            state,
            row,
            share: f64::from(below / (below - above)),
            size: f64::from(above - below),
        })
    };
    let kinks = (0..field.row(0).len()).filter_map(kink).collect();
    for row in 0..rows {
        field.row_mut(row).iter_mut().for_each(|value| *value = value.max(0.0));
    }
    kinks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::pde::fixtures::{claim, put};

    fn spots() -> Vec<f64> {
        (0..=100).map(|node| 0.02 * f64::from(node)).collect()
    }

    fn field_of(value: impl Fn(f64) -> f64) -> GridField {
        let mut field = GridField::new(spots().len(), 1);
        for (row, spot) in spots().into_iter().enumerate() {
            field.row_mut(row)[0] = value(spot) as f32;
        }
        field
    }

    #[test]
    fn dividend_reads_the_value_at_a_spot_lower_by_its_amount() {
        let parameters = put().build().unwrap();
        let (claim, value) = (claim(&parameters, false), |spot: f64| (1.0 - 0.5 * spot).powi(3));
        let mut field = field_of(|spot| value(spot) - claim.payoff(spot));
        pay_dividend(&claim, 0.07, &spots(), &mut field);
        for row in [0, 2, 20, 50, 52, 90] {
            let (spot, time_value) = (spots()[row], f64::from(field.row(row)[0]));
            let expected = value((spot - 0.07).max(0.0));
            assert!((time_value + claim.payoff(spot) - expected).abs() < 1e-7, "{spot}");
        }
    }

    /// The trapezium rule overstates the area under a smooth curve by `h²/12` of its slope's rise.
    #[test]
    fn rounded_kink_has_the_same_area_wherever_it_falls_in_its_cell() {
        for kink in [0.901, 0.906, 0.91, 0.917] {
            let mut field = field_of(|spot| spot - kink);
            for found in exercise(spots().len(), &mut field) {
                found.round_off(&mut field);
            }
            let inner: f64 = (0..50).map(|row| f64::from(field.row(row)[0])).sum();
            let area = 0.02 * (inner + 0.5 * f64::from(field.row(50)[0]));
            let expected = 0.5 * (1.0 - kink).powi(2) + 0.02_f64.powi(2) / 12.0;
            assert!((area - expected).abs() < 1e-8, "{kink}: {area}");
        }
    }
}
