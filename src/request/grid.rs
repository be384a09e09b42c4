//! The grid on which a request wants the exercise boundary.

use super::{Field, GridFormat, Validator, default_axes};
use crate::error::FaultCode;
use crate::model::{OptionType, Parameters};
use crate::valuation::{Axes, Quantity};

/// The most values in one grid.
const MOST_CELLS: usize = 100_000;

/// The axes that were asked for, with defaults that suit `format` for the others.
pub(crate) fn read_axes(
    validator: &mut Validator<'_>,
    parameters: Option<&Parameters>,
    format: GridFormat,
) -> Option<Axes> {
    let [times, rates, spots] = [Field::Times, Field::Rates, Field::Spots].map(|field| {
        let given = validator.numbers(field)?.iter();
        given
            .map(|&value| validator.coordinate(field, value, parameters.map(Parameters::domain)))
            .collect::<Option<_>>()
    });
    if validator.has(Field::Rates) && validator.has(Field::Spots) {
        let message = "replaces r in a grid; give one or the other";
        validator.fail_as(Field::Spots, FaultCode::Conflict, message);
    }
    let parameters = parameters?;
    if validator.has(Field::Spots) && parameters.contract.option_type == OptionType::Call {
        validator.fail(Field::Spots, "asks for critical rates, which only a put has; give r");
    }
    let (default_times, default_rates) = match format {
        GridFormat::Svg => {
            default_axes::for_plot(parameters, spots.as_deref().or(rates.as_deref()))
        }
        GridFormat::Json | GridFormat::Csv => default_axes::for_table(parameters),
    };
    let axes = Axes {
        quantity: if spots.is_some() { Quantity::CriticalRate } else { Quantity::Boundary },
        times: times.unwrap_or(default_times),
        columns: spots.or(rates).unwrap_or(default_rates),
    };
    if axes.cells() > MOST_CELLS {
        let cells = axes.cells();
        let message = format!("makes a grid of {cells} values, but the most is {MOST_CELLS}");
        validator.fail_as(Field::Times, FaultCode::OutOfRange, message);
    }
    Some(axes)
}
