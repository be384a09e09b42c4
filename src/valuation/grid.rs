//! The exercise boundary on a grid of times and rates, or the critical rate on one of times and spots.

use crate::engine::{Excesses, Warning};
use crate::error::Error;
use crate::model::Parameters;
use crate::pricing::{Need, SurfaceSet};

/// What a grid's values are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    /// `b(t, r)`, with a column for each rate.
    Boundary,
    /// `c(t, x)`, with a column for each spot.
    CriticalRate,
}

/// The checked axes of a grid, neither of them empty, in the order that they were given.
#[derive(Debug, Clone)]
pub(crate) struct Axes {
    pub(crate) quantity: Quantity,
    pub(crate) times: Vec<f64>,
    /// Rates or spots.
    pub(crate) columns: Vec<f64>,
}

impl Axes {
    pub(crate) fn cells(&self) -> usize {
        self.times.len() * self.columns.len()
    }

    /// What the grid reads from the option's surfaces.
    pub(crate) fn needs(&self) -> impl Iterator<Item = Need> {
        std::iter::once(Need::Core).chain(self.rates().iter().copied().map(Need::At))
    }

    fn rates(&self) -> &[f64] {
        if self.quantity == Quantity::Boundary { &self.columns } else { &[] }
    }
}

/// The boundary or the critical rate at one point. The value is `None` where nothing triggers exercise.
pub(crate) struct BoundaryValue {
    pub(crate) value: Option<f64>,
    pub(crate) warnings: Vec<Warning>,
}

/// A quantity at every time and column. `None` is where nothing triggers exercise.
#[derive(Debug, Clone)]
pub(crate) struct Grid {
    pub(crate) axes: Axes,
    /// A row for each time.
    pub(crate) values: Vec<Vec<Option<f64>>>,
    /// What a reader of the grid should know, each thing once.
    pub(crate) warnings: Vec<Warning>,
}

impl Grid {
    /// Reads from `surfaces`, which lack none of [`Axes::needs`].
    pub(crate) fn read(
        parameters: &Parameters,
        surfaces: &SurfaceSet,
        axes: Axes,
    ) -> Result<Self, Error> {
        let core = surfaces.core(parameters)?;
        let mut warnings = core.surface.warnings().to_vec();
        // The time and the rate at which the boundary misses its tolerance by most.
        let mut worst = (Excesses::NONE, 0.0, 0.0);
        for &rate in axes.rates() {
            let view = surfaces.covering(parameters, rate)?;
            for &time in &axes.times {
                let excess = view.boundary_excess(time, rate);
                if excess.worst() > worst.0.worst() {
                    worst = (excess, time, rate);
                }
            }
            for warning in view.surface.warnings_at(rate) {
                if !warnings.contains(warning) {
                    warnings.push(warning.clone());
                }
            }
        }
        let value = |time, column| match axes.quantity {
            Quantity::Boundary => surfaces.covering(parameters, column)?.boundary(time, column),
            Quantity::CriticalRate => core.critical_rate(time, column),
        };
        let row = |&time| axes.columns.iter().map(|&column| value(time, column)).collect();
        let values = axes.times.iter().map(row).collect::<Result<_, _>>()?;
        let (excess, time, rate) = worst;
        let place = format!("at worst at a time of {time:.4} and a short rate of {rate:.4}");
        Warning::merge(&mut warnings, excess.warning().map(|warning| warning.placed(&place)));
        Ok(Self { axes, values, warnings })
    }
}
