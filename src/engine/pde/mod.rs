//! The finite-difference engine, for every rate model and contract. See `docs/pde-engine.md`.
//!
//! Solving: [`mesh`] places the nodes, [`scheme`] takes a time step, [`march`] takes them all,
//! [`table`] extrapolates two such solves, [`estimate`] measures the result, and [`layer`] refines.
//! Quoting: [`surface`] reads a [`solution`], which picks the layer or formula for that time.

mod axis;
mod bond;
mod claim;
mod closed_form;
mod dividend;
mod edge;
mod estimate;
mod field;
mod layer;
mod layout;
mod march;
mod mesh;
mod rate_operator;
mod refinement;
mod scheme;
mod section;
mod solution;
mod spot_operator;
mod stencil;
mod surface;
mod table;

use std::sync::Arc;

use self::bond::BondTable;
use self::claim::Claim;
use self::closed_form::LastMoments;
use self::layer::{Layer, LayerPlan};
use self::surface::GridSurface;
use super::{Context, Problem, Surface, Warning, WarningCode};
use crate::error::Error;
use crate::model::Accuracy;

/// The grids that a solve ended on.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Plan {
    american: Vec<Arc<LayerPlan>>,
    european: Vec<Arc<LayerPlan>>,
}

/// The price error to aim for, as a fraction of the strike.
fn tolerance(accuracy: Accuracy) -> f64 {
    match accuracy {
        Accuracy::Fast => 1e-4,
        Accuracy::Standard => 1e-5,
        Accuracy::High => 1e-6,
    }
}

/// Solves `problem`, whose maturity is above 0: on `plan`'s grids if given, else by refinement.
pub(super) fn solve(
    problem: &Problem,
    plan: Option<&Plan>,
    context: &Context,
) -> Result<Box<dyn Surface>, Error> {
    let (parameters, band) = (&problem.parameters, problem.rate_band());
    let american = Claim { parameters, is_american: true, band: &band };
    let european = Claim { is_american: false, ..american };
    let layers = |claim: &Claim| match plan {
        Some(plan) => {
            let plans = if claim.is_american { &plan.american } else { &plan.european };
            plans.iter().map(|plan| Layer::as_planned(claim, plan, context)).collect()
        }
        None => Layer::stack(claim, LastMoments::length(claim), context),
    };

    let (law, maturity) = (american.law(), american.maturity());
    let exercises_early = american.can_gain_by_exercise();
    let has_formula = law.gaussian().is_some() && parameters.stock.dividends.is_empty();
    let has_bond_formula = law.closed_form_bond(0.0, maturity, *band.start()).is_some();
    let mut surface = GridSurface {
        american: exercises_early.then(|| layers(&american)).transpose()?,
        european: (!exercises_early || !has_formula).then(|| layers(&european)).transpose()?,
        bonds: (!has_bond_formula)
            .then(|| BondTable::new(law, layout::bond_rates(&european), maturity)),
        parameters: parameters.clone(),
        band,
        warnings: Vec::new(),
    };
    surface.warnings = warnings(&surface);
    Ok(Box::new(surface))
}

fn warnings(surface: &GridSurface) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let tolerance = tolerance(surface.parameters.accuracy);
    let estimate = surface.layers().map(|layer| layer.plan.estimate.weighed).fold(0.0, f64::max);
    if estimate > tolerance {
        warnings.push(Warning::tolerance_not_met(estimate, tolerance));
    }
    if surface.parameters.rates.law().violates_feller() {
        warnings.push(Warning::new(
            WarningCode::FellerViolated,
            "Feller's condition, 2 × mean_reversion × long_run_rate > rate_volatility², fails, so \
             the rate can reach 0; the price stands, but the hedge is proved only under it",
        ));
    }
    warnings
}
