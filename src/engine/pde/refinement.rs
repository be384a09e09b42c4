//! Which mesh to try first, which next, and when to stop.

use super::claim::Claim;
use super::estimate::Profile;
use super::layout::NodeLayout;
use super::mesh::{Mesh, MeshLevel};
use crate::model::Accuracy;

/// The share of the tolerance that a new mesh aims for, so that one more try is usually enough.
const AIM: f64 = 0.55;

/// An error this large means that drift has swamped the stock's diffusion, and the scheme rings.
const UNSTABLE: f64 = 0.05;

/// An error of more than the strike is no answer, and no mesh within the limit will mend it.
pub(super) const HOPELESS: f64 = 1.0;

/// The search for a mesh on which one nested grid meets its tolerance.
pub(super) struct MeshRefinement<'a> {
    claim: Claim<'a>,
    layout: NodeLayout,
    mesh: Mesh,
    /// The most [`Mesh::work`] that one mesh may take.
    limit: f64,
    /// The work that is left for all further meshes.
    budget: f64,
    /// The error along the rate, if the last change was to add states against it.
    rate_error: Option<f64>,
}

impl<'a> MeshRefinement<'a> {
    pub(super) fn new(claim: &Claim<'a>, start: f64) -> Self {
        // The least scale is what the Greeks and the boundary need, however short the horizon.
        let (least, limit) = match claim.parameters.accuracy {
            Accuracy::Fast => (0.5, 3e7),
            Accuracy::Standard => (0.6, 1.2e8),
            Accuracy::High => (0.8, 3e8),
        };
        // The nested grids towards the maturity are many, and far easier.
        let limit = if start == 0.0 { limit } else { limit / 4.0 };
        let horizon = claim.maturity() - start;
        let deviation = claim.parameters.stock.volatility * horizon.sqrt();
        // The errors that a new layout typically leaves, and the scales that would remove them.
        let typical = if claim.is_american { 1.6e-5 } else { 1.2e-5 };
        let scale = (typical * deviation.min(1.0) / claim.tolerance()).cbrt().max(least);
        let rate_scale = (8e-6 * horizon.min(2.0) / claim.tolerance()).powf(0.25).max(least);

        let mut layout = NodeLayout::new(claim, start);
        layout.states.scale(rate_scale);
        layout.log_spots.scale(scale);
        layout.time_scale *= scale;
        let mut mesh = layout.mesh(claim);
        // Most of the limit is kept for where the errors turn out to be.
        if mesh.work() > 0.2 * limit {
            let shrink = (0.2 * limit / mesh.work()).cbrt();
            layout.states.scale(shrink);
            layout.log_spots.scale(shrink);
            layout.time_scale *= shrink;
            mesh = layout.mesh(claim);
        }
        Self {
            claim: *claim,
            layout,
            budget: 2.0 * limit - mesh.work(),
            mesh,
            limit,
            rate_error: None,
        }
    }

    pub(super) fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// Adds states where `errors` call for them, if the limit allows. Says whether it did.
    pub(super) fn add_states(&mut self, errors: &Profile) -> bool {
        // If more states did not help, the error has another cause.
        let previous = self.rate_error.replace(errors.most);
        if errors.most < UNSTABLE && previous.is_some_and(|previous| errors.most > 0.8 * previous) {
            return false;
        }
        // Half of the limit is kept for the other axes, and finding this error takes no fine level.
        self.improve(errors, 0.5, 0.3, |this, layout, effort| {
            let marks: Vec<_> = this.mesh.states.iter().step_by(2).copied().collect();
            let factor = |errors| this.factor(errors, effort);
            layout.states.concentrate(
                &marks,
                &errors.by_state.chunks_exact(2).map(factor).collect::<Vec<_>>(),
            );
            layout.states.scale(1.0 + 0.1 * effort);
            // Short cells need short steps, or the two sweeps drift apart.
            layout.time_scale *= this.factor(&[errors.most], effort).powf(0.25);
        })
    }

    /// As [`MeshRefinement::add_states`], for the errors in spot and time.
    pub(super) fn add_spots_and_times(&mut self, errors: &Profile) -> bool {
        const CELLS: usize = 8;
        self.rate_error = None;
        self.improve(errors, 1.0, 1.0, |this, layout, effort| {
            let signed_spots = this.mesh.signed_spots(MeshLevel::Middle, this.claim.sign());
            let log_spot = |x: &f64| x.abs().ln().max(layout.log_spots.low);
            let marks: Vec<_> = signed_spots.iter().step_by(CELLS).map(log_spot).collect();
            // An error arises where it shows, or spreads from elsewhere: so part is spent on each.
            let overall = this.factor(&errors.by_signed_spot, effort).powf(0.4);
            let local = |errors| this.factor(errors, effort) / overall;
            layout.log_spots.concentrate(
                &marks,
                &errors.by_signed_spot.chunks(CELLS).map(local).collect::<Vec<_>>(),
            );
            layout.log_spots.scale(overall);
            layout.time_scale *= this.factor(&[errors.most], effort);
        })
    }

    /// Applies `change` with the most effort that keeps the mesh within `room` of the limit, and
    /// charges `cost` of its work to the budget.
    fn improve(
        &mut self,
        errors: &Profile,
        room: f64,
        cost: f64,
        change: impl Fn(&Self, &mut NodeLayout, f64),
    ) -> bool {
        if errors.most > UNSTABLE && !self.layout.is_damped {
            (self.layout.is_damped, self.mesh.is_damped) = (true, true);
            return true;
        }
        if errors.most <= self.claim.tolerance() || errors.most > HOPELESS {
            return false;
        }
        for effort in [1.0, 0.8, 0.6, 0.4] {
            let mut layout = self.layout.clone();
            change(self, &mut layout, effort);
            let mesh = layout.mesh(&self.claim);
            if mesh.work() <= (room * self.limit).min(self.budget) {
                self.budget -= cost * mesh.work().max(0.02 * self.limit);
                (self.layout, self.mesh) = (layout, mesh);
                return true;
            }
        }
        false
    }

    /// How many times as many nodes the largest of `errors` calls for.
    fn factor(&self, errors: &[f64], effort: f64) -> f64 {
        let excess = errors.iter().copied().fold(0.0, f64::max) / (AIM * self.claim.tolerance());
        excess.powf(0.4).clamp(1.0, 3.0).powf(effort)
    }
}
