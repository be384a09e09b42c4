//! This file writes a grid of the exercise boundary as CSV.

use std::fmt::Write;

use crate::valuation::{Grid, Quantity};

/// Writes a line for each value, which is the shape that pivot tables and data frames take.
pub(crate) fn csv(grid: &Grid) -> String {
    let mut csv = String::from(match grid.axes.quantity {
        Quantity::Boundary => "t,r,boundary\n",
        Quantity::CriticalRate => "t,x,critical_rate\n",
    });
    let mut buffers = [zmij::Buffer::new(), zmij::Buffer::new(), zmij::Buffer::new()];
    let [first, second, third] = &mut buffers;
    for (&time, row) in grid.axes.times.iter().zip(&grid.values) {
        let time = first.format(time);
        for (&column, value) in grid.axes.columns.iter().zip(row) {
            let value = value.map_or("", |value| third.format(value));
            let _ = writeln!(csv, "{time},{},{value}", second.format(column));
        }
    }
    csv
}
