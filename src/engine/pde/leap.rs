//! The leap of a put's boundary before a cash dividend.
//!
//! While the interest until the dividend is worth less than the dividend, only a nearly worthless
//! stock is exercised. At the rate where interest wins, the boundary leaps to most of the strike.
//! That rate crosses the table's cells aslant, so a boundary read at a fixed state would have their
//! corners as teeth. It is read at a fixed distance from the leap instead.

use super::claim::Claim;
use super::free_boundary::Leap;
use super::stencil::{Stencil, cell_of, dot};
use super::table::ValueTable;

impl ValueTable {
    /// Finds the leap of each slice of an American put.
    pub(super) fn find_leaps(&mut self, claim: &Claim) {
        if claim.parameters.market.dividends.is_empty() {
            return;
        }
        let table = &*self;
        let leaps = table.spans.iter().flat_map(|span| {
            let unpaid = claim.unpaid_dividends(span.period.start);
            (span.first_slice..=span.first_slice + span.intervals)
                .map(move |slice| (unpaid > 0.0).then(|| Leap::find(table, slice, unpaid))?)
        });
        self.leaps = leaps.collect();
    }
}

impl Leap {
    /// The leap of `slice`, if it has one. `unpaid` is the sum of the dividends to come.
    fn find(table: &ValueTable, slice: usize, unpaid: f64) -> Option<Self> {
        let (states, boundary) =
            (&table.states, |node| table.free_boundary(slice, node).signed_spot);
        // Below the leap, exercise earns less than `unpaid`, and waiting wins the whole stock.
        let node = (3..states.len() - 2).find(|&node| boundary(node) > 2.0 * unpaid)?;
        // The time value is read halfway up the leap, where it hardly depends on the spot.
        let halfway = 0.5 * boundary(node);
        if boundary(node - 1) >= halfway || !(boundary(node + 1) + boundary(node + 2)).is_finite() {
            return None;
        }
        let row = cell_of(&table.signed_spots, halfway);
        let held = [3, 2, 1].map(|back| f64::from(table.line(slice, node - back)[row]));
        let stencil = Stencil::<3>::new(states, node - 3, states[node - 1]);
        let distance = descent(held[2], dot(&stencil.slope, &held), dot(&stencil.curvature, &held));
        Some(Self { node, state: (states[node - 1] + distance).min(states[node]) })
    }

    /// The boundary of `slice` at `distance` above the leap, from which it rises like a root.
    pub(super) fn boundary(&self, table: &ValueTable, slice: usize, distance: f64) -> f64 {
        let states = &table.states;
        let first = cell_of(states, self.state + distance).clamp(self.node, states.len() - 2);
        let [(near, low), (far, high)] = [first, first + 1].map(|node| {
            ((states[node] - self.state).sqrt(), table.free_boundary(slice, node).signed_spot)
        });
        let foot = table.free_boundary(slice, self.node - 1).signed_spot;
        (low + (high - low) * (distance.sqrt() - near) / (far - near)).max(foot)
    }
}

/// The distance at which a falling parabola reaches 0, or else its lowest point. The time value ends in
/// a straight line if the rate has no time to move, and by smooth fit if it has: this suits both.
fn descent(value: f64, slope: f64, curvature: f64) -> f64 {
    if slope >= 0.0 {
        return f64::INFINITY;
    }
    let discriminant = slope * slope - 2.0 * value * curvature;
    match discriminant < 0.0 {
        true => -slope / curvature,
        false => 2.0 * value / (discriminant.sqrt() - slope),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn descent_ends_at_the_first_root_or_the_lowest_point() {
        // 6 − 2d, (d − 3)², (d − 3)(d − 5) and (d − 3)² + 1.
        for [value, slope, curvature] in
            [[6.0, -2.0, 0.0], [9.0, -6.0, 2.0], [15.0, -8.0, 2.0], [10.0, -6.0, 2.0]]
        {
            assert_eq!(descent(value, slope, curvature), 3.0);
        }
        assert_eq!(descent(1.0, 0.5, 0.0), f64::INFINITY);
    }
}
