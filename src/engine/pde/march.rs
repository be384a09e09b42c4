//! One solve on one grid, from the maturity backwards.

use super::claim::Claim;
use super::field::GridField;
use super::mesh::{Mesh, MeshLevel, Period, STEPS_PER_INTERVAL};
use super::scheme::Scheme;
use super::stencil::{Stencil, cell_of};
use crate::engine::Context;
use crate::error::Error;

/// The time values that a solve kept, slice by slice, then state by state, then by signed spot.
///
/// Each period has a slice at both of its ends. A time value is small wherever the nodes are close,
/// so single precision keeps its derivatives.
#[derive(Debug, Clone)]
pub(super) struct SolvedSlices {
    /// The level whose nodes and slices these are.
    pub(super) level: MeshLevel,
    pub(super) values: Vec<f32>,
}

/// Solves on `level` of `mesh`. The finest level is recorded at the middle level's nodes only.
pub(super) fn march(
    claim: &Claim,
    mesh: &Mesh,
    level: MeshLevel,
    context: &Context,
) -> Result<SolvedSlices, Error> {
    let (signed_spots, states) = (mesh.signed_spots(level, claim.sign()), &mesh.states);
    let kept = if level == MeshLevel::Fine { MeshLevel::Middle } else { level };
    let stride = level as usize / kept as usize;
    let rows = shared_rows(claim, signed_spots.len(), stride);
    let mut values = Vec::with_capacity(mesh.slices(kept) * rows.len() * states.len());
    let mut keep = |field: &GridField| {
        let start = values.len();
        values.resize(start + rows.len() * states.len(), 0.0);
        for (node, &row) in rows.iter().enumerate() {
            for (line, &value) in values[start..].chunks_exact_mut(rows.len()).zip(field.row(row)) {
                line[node] = value as f32;
            }
        }
    };

    let mut scheme = Scheme::new(claim, &signed_spots, states, damped_drift(claim, mesh));
    for period in &mesh.periods {
        let kinks = start_period(claim, period, &signed_spots, &mut scheme);
        keep(&scheme.time_value);
        for kink in kinks {
            kink.round_off(&mut scheme.time_value);
        }
        scheme.restart();
        let steps = period.intervals * level as usize * STEPS_PER_INTERVAL;
        for step in 1..=steps {
            context.cancel.check()?;
            let time = period.time(period.elapsed(step, steps));
            // Steps are even in the root `s` of the time elapsed, and `∂/∂s = 2s ∂/∂τ`.
            let weight = if step == 1 { 1.0 } else { 4.0 / 3.0 * step as f64 };
            let length = (weight * period.elapsed(1, steps)).max(1e-100);
            let far_growth = -signed_spots[0] * claim.far_slope(time);
            context.instruction_set.run(scheme.step(length, claim.law().shift(time), far_growth));
            if step % (stride * STEPS_PER_INTERVAL) == 0 {
                keep(&scheme.time_value);
            }
        }
    }
    Ok(SolvedSlices { level: kept, values })
}

/// The stock's fastest drift anywhere on a damped mesh, and 0 on any other.
fn damped_drift(claim: &Claim, mesh: &Mesh) -> f64 {
    let ends = [mesh.states[0], mesh.states[mesh.states.len() - 1]];
    let shifts = mesh.periods.iter().map(|period| claim.law().shift(period.time(0.0)));
    let drifts = shifts
        .flat_map(|shift| ends.map(|state| state + shift - claim.parameters.stock.dividend_yield));
    if mesh.is_damped { drifts.map(f64::abs).fold(0.0, f64::max) } else { 0.0 }
}

/// Which of a level's `count` rows belong to the level whose cells are `stride` times as long.
fn shared_rows(claim: &Claim, count: usize, stride: usize) -> Vec<usize> {
    // The spot of 0 is outside the nesting: it is a put's first row and a call's last.
    match claim.is_put() {
        true => [0].into_iter().chain((1..count).step_by(stride)).collect(),
        false => (0..count - 1).step_by(stride).chain([count - 1]).collect(),
    }
}

impl SolvedSlices {
    /// The middle level's record, at the coarse level's nodes and slices.
    pub(super) fn thinned(&self, claim: &Claim, mesh: &Mesh) -> Self {
        let count = mesh.signed_spots(self.level, claim.sign()).len();
        let rows = shared_rows(claim, count, 2);
        let mut slices = self.values.chunks_exact(count * mesh.states.len());
        let mut values =
            Vec::with_capacity(mesh.slices(MeshLevel::Coarse) * mesh.states.len() * rows.len());
        for period in &mesh.periods {
            for slice in slices.by_ref().take(2 * period.intervals + 1).step_by(2) {
                for line in slice.chunks_exact(count) {
                    values.extend(rows.iter().map(|&row| line[row]));
                }
            }
        }
        Self { level: MeshLevel::Coarse, values }
    }
}

/// A jump in one state's slope, between two rows.
struct NodeKink {
    state: usize,
    row: usize,
    /// How far into the cell above `row` it lies.
    share: f64,
    /// The rise in slope, times the cell's length.
    size: f64,
}

impl NodeKink {
    /// Nodes that sample a kink misstate the area under it, by an amount that depends on where in
    /// the cell it falls (Euler-Maclaurin). Giving that back keeps the error smooth in the grid.
    fn round_off(&self, field: &mut GridField) {
        let lost = 0.5 * self.size * (self.share * (self.share - 1.0) + 1.0 / 6.0);
        field.row_mut(self.row)[self.state] += (1.0 - self.share) * lost;
        field.row_mut(self.row + 1)[self.state] += self.share * lost;
    }
}

/// Applies what happens at the end of `period`, and returns the kinks that this leaves.
fn start_period(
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

/// A put stops gaining from a lower spot once the dividend takes the whole stock.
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
    let slopes =
        field.row(0).iter().zip(field.row(1)).map(|(a, b)| (b - a) / signed_spots[1] - 1.0);
    slopes
        .enumerate()
        .map(|(state, slope)| NodeKink { state, row, share, size: slope * cell })
        .collect()
}

/// `v(x)` becomes `v(max(x − dividend, 0))`.
fn pay_dividend(claim: &Claim, dividend: f64, signed_spots: &[f64], field: &mut GridField) {
    let after: Vec<Vec<f64>> = (0..signed_spots.len()).map(|row| field.row(row).to_vec()).collect();
    for (row, &signed_spot) in signed_spots.iter().enumerate() {
        let dropped = claim.sign() * (signed_spot.abs() - dividend).max(0.0);
        let stencil = Stencil::<4>::along_signed_spots(signed_spots, dropped);
        let values = field.row_mut(row);
        values.fill(-claim.payoff(signed_spot));
        for (node, weight) in (stencil.first..).zip(stencil.value) {
            let payoff = claim.payoff(signed_spots[node]);
            values.iter_mut().zip(&after[node]).for_each(|(sum, u)| *sum += weight * (u + payoff));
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
            share: below / (below - above),
            size: above - below,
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
    use crate::engine::pde::layout::NodeLayout;
    use crate::model::{Model, Parameters};

    #[test]
    fn halving_the_grid_quarters_the_error() {
        let set = Parameters::builder().model(Model::Cir).strike(1.0).maturity(1.0);
        let set = set.volatility(0.25).correlation(-0.25).mean_reversion(0.5).long_run_rate(0.1);
        let parameters = &set.rate_volatility(0.08).build().unwrap();
        for is_american in [true, false] {
            let claim = &Claim { parameters, is_american, band: &(0.0..=0.25) };
            let mut layout = NodeLayout::new(claim, 0.0);
            layout.log_spots.scale(2.0);
            layout.time_scale *= 2.0;
            let mesh = &layout.mesh(claim);
            let [coarse, middle, fine] = [MeshLevel::Coarse, MeshLevel::Middle, MeshLevel::Fine]
                .map(|level| {
                    let record = march(claim, mesh, level, &Context::default()).unwrap();
                    if level == MeshLevel::Coarse { record } else { record.thinned(claim, mesh) }
                });
            let last_slice = coarse.values.len() / mesh.slices(MeshLevel::Coarse);
            let distance = |a: &SolvedSlices, b: &SolvedSlices| -> f32 {
                let pairs = a.values.iter().zip(&b.values).rev().take(last_slice);
                pairs.map(|(a, b)| (a - b).abs()).sum()
            };
            let ratio = distance(&coarse, &middle) / distance(&middle, &fine);
            assert!((3.7..4.3).contains(&ratio), "{ratio}");
        }
    }
}
