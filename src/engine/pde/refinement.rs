//! Refinement: which mesh to try first, which next, and when to stop.

use super::claim::Claim;
use super::estimate::profile::Profile;
use super::layout::NodeLayout;
use super::mesh::{Mesh, MeshLevel};
use super::tuning::{FIRST_ROOM, MOST_GROWTH, MeshEffort, MeshTuning, PLACING_COST, STATES_ROOM};

/// An error this large means that drift has swamped the stock's diffusion, and the scheme oscillates.
const UNSTABLE: f64 = 0.05;

/// An error of more than the strike is no answer, and no mesh within the limit will mend it.
const LARGEST_ERROR: f64 = 1.0;

/// Where the tolerance is out of reach, an error of this many times it is aimed for instead. The slices
/// may then leave twice that, since theirs is confined to the days before each dividend. Both were
/// chosen on long puts whose dividends about equal the interest on the strike.
const GROSS_ERROR: f64 = 15.0;
const SLICES_SHARE: f64 = 2.0;

/// With fewer states, the rougher table's stencil spans its whole axis. Two such tables can show that
/// an error is small, but not how large one is that is past ten times the widest tolerance.
const LEAST_STATES: usize = 13;
const UNMEASURED: f64 = 1e-3;

/// The search for a mesh on which one nested grid meets its tolerance.
pub(super) struct MeshRefinement<'a> {
    claim: Claim<'a>,
    tuning: &'a MeshTuning,
    effort: MeshEffort,
    layout: NodeLayout,
    mesh: Mesh,
    /// The cost of all that has been solved. The total stays under twice the limit for one mesh.
    pub(super) spent: f64,
    /// The error before the last states were added, or `None` once the states are placed.
    rate_error: Option<f64>,
}

impl<'a> MeshRefinement<'a> {
    pub(super) fn new(claim: &Claim<'a>, start: f64, tuning: &'a MeshTuning) -> Self {
        let effort = MeshEffort::of(claim.parameters.method.accuracy);
        let effort = if start > 0.0 { effort.towards_the_maturity() } else { effort };
        // After extrapolation the error is of about third order in spot and time, and of fourth
        // along the rate. It levels off at a deviation of 1, and after two years.
        let horizon = claim.maturity() - start;
        let deviation = claim.parameters.volatility * horizon.sqrt();
        let error = if claim.is_american { tuning.american_error } else { tuning.european_error };
        let scale = (error * deviation.min(1.0) / claim.tolerance()).cbrt();
        let rate_scale = (tuning.rate_error * horizon.min(2.0) / claim.tolerance()).powf(0.25);

        let mut layout = NodeLayout::new(claim, start, tuning);
        layout.scale(rate_scale.max(effort.least_scale), scale.max(effort.least_scale));
        let shrink = (FIRST_ROOM / share_of_limits(&layout.mesh(), &effort)).cbrt().min(1.0);
        layout.scale(shrink, shrink);
        // Exercise before a dividend leaves kinks along the rate, which the layout does not foresee.
        let is_kinked = claim.is_american && claim.unpaid_dividends(start) > 0.0;
        let rate_error = is_kinked.then_some(f64::INFINITY);
        Self { claim: *claim, tuning, effort, mesh: layout.mesh(), layout, spent: 0.0, rate_error }
    }

    pub(super) fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// Whether [`MeshRefinement::add_states`] comes next.
    pub(super) fn is_placing_states(&self) -> bool {
        self.rate_error.is_some()
    }

    /// Adds states where the coarsest level's `errors` call for them. Returns whether it added any.
    pub(super) fn add_states(&mut self, errors: &Profile) -> bool {
        self.spent += PLACING_COST * self.mesh.cost();
        // If more states did not help, the error has another cause.
        let may_help = self.rate_error.is_some_and(|previous| errors.most < previous);
        let is_wanted = (self.tuning.placing_threshold..UNSTABLE / self.claim.tolerance())
            .contains(&errors.most);
        let adds = may_help
            && is_wanted
            && self.improve(STATES_ROOM, |this, layout, relaxation| {
                this.grow_states(layout, errors, relaxation);
            });
        self.rate_error = adds.then_some(errors.most);
        adds
    }

    /// Adds nodes along every axis where `errors` call for them. Returns whether it added any.
    pub(super) fn add_nodes(&mut self, errors: &Profile) -> bool {
        self.spent += self.mesh.cost();
        let worst = errors.most * self.claim.tolerance();
        if worst > UNSTABLE && !self.layout.is_damped {
            (self.layout.is_damped, self.mesh.is_damped) = (true, true);
            return true;
        }
        if errors.most <= 1.0 || worst > LARGEST_ERROR {
            return false;
        }
        let grow = |errors: &Profile, this: &Self, layout: &mut NodeLayout, relaxation: f64| {
            this.grow_periods(layout, errors, relaxation);
            this.grow_states(layout, errors, relaxation);
            this.grow_spots(layout, errors, relaxation);
        };
        if self.improve(1.0, |this, layout, relaxation| grow(errors, this, layout, relaxation)) {
            return true;
        }
        // The tolerance is out of reach. A gross error can still be cut, at the cost of the slices.
        let share = GROSS_ERROR / errors.most;
        share < 1.0 && !self.has_failed(errors) && {
            let errors = &errors.scaled(share);
            self.improve(1.0, |this, layout, relaxation| {
                grow(errors, this, layout, relaxation);
                this.thin_slices(layout, errors);
            })
        }
    }

    /// Stores fewer slices in the periods where they leave less error than the rest will.
    fn thin_slices(&self, layout: &mut NodeLayout, errors: &Profile) {
        for (period, error) in layout.periods.iter_mut().zip(&errors.reading.by_period) {
            let share = (error / SLICES_SHARE).powf(self.tuning.slice_power);
            period.intervals *= share.clamp(MOST_GROWTH.recip(), 1.0);
        }
    }

    /// Whether a mesh that ends with these `errors` gives no answer.
    pub(super) fn has_failed(&self, errors: &Profile) -> bool {
        let most = if self.mesh.states.len() < LEAST_STATES { UNMEASURED } else { LARGEST_ERROR };
        errors.most * self.claim.tolerance() > most
    }

    fn grow_periods(&self, layout: &mut NodeLayout, errors: &Profile, relaxation: f64) {
        let MeshTuning { slice_power, near_step_power, far_step_power, .. } = *self.tuning;
        let (reading, stepping) = (&errors.reading.by_period, &errors.stepping.by_period);
        let overall = self.growth(stepping, relaxation * far_step_power);
        for (k, (period, now)) in layout.periods.iter_mut().zip(&self.mesh.periods).enumerate() {
            // A count was rounded up, so growth starts from what the mesh has.
            let grown = |wanted: f64, count: usize, growth: f64| {
                if growth > 1.0 { growth * count as f64 } else { wanted }
            };
            let slices = self.growth(&reading[k..=k], relaxation * slice_power);
            let steps = self.growth(&stepping[k..=k], relaxation * near_step_power);
            period.intervals = grown(period.intervals, now.intervals, slices);
            period.steps =
                overall * grown(period.steps, now.intervals * now.steps_an_interval, steps);
        }
    }

    fn grow_states(&self, layout: &mut NodeLayout, errors: &Profile, relaxation: f64) {
        let errors = [&errors.reading.by_state[..], &errors.stepping.by_state];
        let growths = self.growths(errors, 2, self.tuning.state_power, relaxation);
        let marks: Vec<_> = self.mesh.states.iter().step_by(2).copied().collect();
        layout.states.refine_between(&marks, &growths);
        layout.states.scale(self.growth(errors[1], relaxation * self.tuning.far_power));
        let steps = self.growth(errors[0], relaxation * self.tuning.coupling_power);
        layout.periods.iter_mut().for_each(|period| period.steps *= steps);
    }

    fn grow_spots(&self, layout: &mut NodeLayout, errors: &Profile, relaxation: f64) {
        /// A stencil's six nodes, and the two that are compared beside the boundary.
        const CELLS: usize = 8;
        let errors = [&errors.reading.by_signed_spot[..], &errors.stepping.by_signed_spot];
        let growths = self.growths(errors, CELLS, self.tuning.spot_power, relaxation);
        let signed_spots = self.mesh.signed_spots(MeshLevel::Middle, self.claim.sign());
        let log_spot = |x: &f64| x.abs().ln().max(layout.log_spots.low);
        let marks: Vec<_> = signed_spots.iter().step_by(CELLS).map(log_spot).collect();
        layout.log_spots.refine_between(&marks, &growths);
        layout.log_spots.scale(self.growth(errors[1], relaxation * self.tuning.far_power));
    }

    /// The growth of each run of `cells` along an axis, from its errors in reading and in stepping.
    fn growths(&self, errors: [&[f64]; 2], cells: usize, power: f64, relaxation: f64) -> Vec<f64> {
        let growth = |(reading, stepping)| {
            self.growth(reading, relaxation * power)
                .max(self.growth(stepping, relaxation * self.tuning.near_power))
        };
        errors[0].chunks(cells).zip(errors[1].chunks(cells)).map(growth).collect()
    }

    /// How many times as many nodes the largest of `errors` calls for.
    fn growth(&self, errors: &[f64], power: f64) -> f64 {
        let excess = errors.iter().copied().fold(0.0, f64::max) / self.tuning.aim;
        excess.powf(power).clamp(1.0, MOST_GROWTH)
    }

    /// Applies `change` with the largest relaxation factor, up to 1, that keeps the mesh within
    /// `room` of the limits. The factor scales the power by which nodes grow. Under a quarter, a
    /// further solve would gain too little.
    fn improve(&mut self, room: f64, change: impl Fn(&Self, &mut NodeLayout, f64)) -> bool {
        for eighths in (2..=8).rev() {
            let mut layout = self.layout.clone();
            change(self, &mut layout, f64::from(eighths) / 8.0);
            let mesh = layout.mesh();
            let is_affordable = self.spent + mesh.cost() <= 2.0 * self.effort.most_cost;
            if is_affordable && share_of_limits(&mesh, &self.effort) <= room && mesh != self.mesh {
                (self.layout, self.mesh) = (layout, mesh);
                return true;
            }
        }
        false
    }
}

fn share_of_limits(mesh: &Mesh, effort: &MeshEffort) -> f64 {
    (mesh.cost() / effort.most_cost).max(mesh.values(MeshLevel::Middle) as f64 / effort.most_values)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::pde::fixtures::{claim, put, table_of};
    use crate::engine::pde::stencil::cell_of;

    /// An error of `size` in reading along the rate, at a rate of 0.15.
    fn error_along_rate(refinement: &MeshRefinement, size: f64) -> Profile {
        let mesh = refinement.mesh();
        let mut errors =
            Profile::new(&table_of(&refinement.claim, mesh, MeshLevel::Middle, |_, _, _| 0.0));
        errors.record([0, cell_of(&mesh.states, 0.15), 0], [false, true, false], size);
        errors
    }

    #[test]
    fn nodes_are_added_where_the_error_is_and_only_if_it_is_too_large() {
        let parameters = put().build().unwrap();
        let mut refinement =
            MeshRefinement::new(&claim(&parameters, false), 0.0, &MeshTuning::SEARCHED);
        let before = refinement.mesh().clone();
        assert!(!refinement.add_nodes(&error_along_rate(&refinement, 0.9)));
        assert!(refinement.add_nodes(&error_along_rate(&refinement, 8.0)));
        let cell = |mesh: &Mesh, rate: f64| {
            let node = cell_of(&mesh.states, rate);
            mesh.states[node + 1] - mesh.states[node]
        };
        let shrinkage = |rate: f64| cell(&before, rate) / cell(refinement.mesh(), rate);
        assert!(shrinkage(0.15) > 1.8 && shrinkage(-0.04) < 1.3);
        assert_eq!(refinement.mesh().log_spots, before.log_spots);
    }

    #[test]
    fn error_that_never_falls_ends_the_search_within_twice_the_limit() {
        let parameters = put().accuracy(crate::model::Accuracy::Fast).build().unwrap();
        let mut refinement =
            MeshRefinement::new(&claim(&parameters, false), 0.0, &MeshTuning::SEARCHED);
        while refinement.add_nodes(&error_along_rate(&refinement, 50.0)) {}
        let limit = refinement.effort.most_cost;
        assert!((0.5 * limit..=2.0 * limit).contains(&refinement.spent), "{}", refinement.spent);
    }
}
