//! The engine's tuning: how much it may spend at each accuracy, and how it spends that.
//!
//! [`MeshTuning`] bears on time alone, since the error estimate decides when a mesh is fine enough. To
//! retune it after a change, run this and paste what it prints:
//!
//! ```sh
//! cargo test --release --lib pde::tuning -- --ignored --nocapture
//! ```

#[cfg(test)]
mod search;

use crate::model::Accuracy;

/// The least and the most that one accuracy spends on a mesh.
#[derive(Debug, Clone, Copy)]
pub(super) struct MeshEffort {
    /// The least share of the [`MeshTuning`]'s nodes. Over a short horizon the price would do with
    /// fewer, but the Greeks and the boundary would not.
    pub(super) least_scale: f64,
    /// The most [`Mesh::cost`](super::mesh::Mesh::cost) of one mesh. A unit takes about 4 ns.
    pub(super) most_cost: f64,
    /// The most values in one table. Each takes about 5 bytes in all.
    pub(super) most_values: f64,
}

impl MeshEffort {
    /// The limits come to a tenth of a second and 15 MB.
    const FAST: Self = Self { least_scale: 0.6, most_cost: 3.5e7, most_values: 3e6 };
    /// The limits come to two thirds of a second and 55 MB.
    const STANDARD: Self = Self { least_scale: 0.6, most_cost: 1.6e8, most_values: 1.1e7 };
    /// The limits come to two seconds and 135 MB.
    const HIGH: Self = Self { least_scale: 0.8, most_cost: 5e8, most_values: 2.7e7 };

    pub(super) fn of(accuracy: Accuracy) -> Self {
        match accuracy {
            Accuracy::Fast => Self::FAST,
            Accuracy::Standard => Self::STANDARD,
            Accuracy::High => Self::HIGH,
        }
    }

    /// The effort for the nested grids after the first. They are many, so each gets a quarter of
    /// the limits, and far cheaper, so they can afford a quarter more nodes for theta, which is
    /// largest there.
    pub(super) fn towards_the_maturity(self) -> Self {
        let Self { least_scale, most_cost, most_values } = self;
        Self {
            least_scale: 1.25 * least_scale,
            most_cost: most_cost / 4.0,
            most_values: most_values / 4.0,
        }
    }
}

/// The shares of the limits that the first mesh may take, and one whose states have been placed.
/// The rest is kept for where the errors turn out to be.
pub(super) const FIRST_ROOM: f64 = 0.35;
pub(super) const STATES_ROOM: f64 = 0.6;

/// The coarsest level has a sixteenth of the work and a quarter of the values, and is solved one
/// and a half times to place the states: about this share of a mesh's cost.
pub(super) const PLACING_COST: f64 = 1.0 / 7.0;

/// An error far above the tolerance says little of its order, so no nodes grow by more at once.
pub(super) const MOST_GROWTH: f64 = 3.0;

/// Declares the fields once: with their meaning, their searched value, and their name for the search.
macro_rules! tuning {
    ($($(#[$doc:meta])* $name:ident: $value:expr,)*) => {
        /// The first mesh's nodes, as cells and steps of its coarsest level, and how refinement adds
        /// to them. Every value is positive.
        #[derive(Debug, Clone, Copy)]
        pub(super) struct MeshTuning {
            $($(#[$doc])* pub(super) $name: f64,)*
        }

        impl MeshTuning {
            /// The values that `search.rs` found.
            pub(super) const SEARCHED: Self = Self { $($name: $value,)* };

            #[cfg(test)]
            fn fields(&mut self) -> Vec<(&'static str, &mut f64)> {
                vec![$((stringify!($name), &mut self.$name),)*]
            }
        }
    };
}

tuning! {
    /// The errors that these nodes typically leave: in spot and time for each unit of `σ√T`, and
    /// along the rate for each year. The first mesh is scaled to bring them to the tolerance.
    american_error: 2.1e-5,
    european_error: 1.5e-5,
    rate_error: 6.4e-6,

    /// The states across the quoted rates, and for each deviation of the stock that they move its
    /// forward by.
    states: 2.8,
    states_by_drift: 0.36,
    /// The states past the quoted rates, at either end.
    states_in_margin: 0.61,
    /// The states beside a rate of 0, over at least this width, and along the floor's path from there.
    states_at_zero: 2.5,
    width_at_zero: 0.0036,
    states_along_floor: 39.0,
    /// The states where the rate equals the yield, at CIR's 0, and at a table's ends.
    states_at_yield: 1.3,
    states_at_root: 1.7,
    states_at_wall: 2.6,

    /// The spots at the strike, and for each deviation that the forward can drift from it.
    spots_at_strike: 7.0,
    spots_by_drift: 3.9,
    /// How far the strike's cells reach, as a share of the spots that its kink can.
    reach: 1.4,
    /// The spots in the money, and their depth in standard deviations.
    spots_in_the_money: 8.9,
    depth: 3.3,
    /// The spots where the boundary lies with a yield, and where a put's boundary leaps to before a
    /// dividend.
    spots_with_yield: 10.0,
    spots_at_leap: 9.5,

    /// The time steps, and the extra ones for each deviation of drift and each reversion of the rate.
    steps: 13.0,
    steps_by_drift: 4.7,
    steps_by_reversion: 1.6,
    /// The steps between two slices, away from dividends.
    steps_an_interval: 1.7,
    /// The slices for each root year before a put's dividend, the power of the dividend's size that
    /// scales them, and the slices before a call's.
    intervals_at_leap: 200.0,
    leap_power: 0.58,
    intervals_of_call: 41.0,

    /// The share of the tolerance that a new mesh aims for, so that one more is usually enough.
    aim: 0.52,
    /// The share of the tolerance above which the coarsest level's error calls for more states.
    placing_threshold: 0.97,
    /// The power of an error in reading by which the nodes around it grow, along each axis.
    slice_power: 0.58,
    state_power: 0.75,
    spot_power: 0.95,
    /// The powers of an error in stepping: for the states and spots around it, and for all of them,
    /// since it may have spread from anywhere. The next two are the same for the time steps.
    near_power: 0.26,
    far_power: 0.057,
    near_step_power: 0.21,
    far_step_power: 0.13,
    /// The power of an error along the rate by which the time steps grow. Short cells need short
    /// steps, or the two sweeps drift apart.
    coupling_power: 0.032,
}
