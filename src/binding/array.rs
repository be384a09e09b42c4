//! One field's values for many rows, or one column of a data frame.

use crate::format::table::Writer;

/// Values in C order, under the name that the caller gave them.
#[derive(Debug)]
pub struct Array<'a> {
    /// A keyword, or a column's header.
    pub name: &'a str,
    /// The array's own shape, which broadcasts to the call's.
    pub shape: &'a [usize],
    /// The elements, as many as `shape` has room for.
    pub elements: ArrayElements<'a>,
}

/// What an array holds.
#[derive(Debug, Clone, Copy)]
pub enum ArrayElements<'a> {
    /// NaN is a missing value.
    Numbers(&'a [f64]),
    /// The distinct texts, and each element's index among them. A blank is a missing value.
    Texts(&'a [String], &'a [u32]),
}

impl Array<'_> {
    /// The element that `row` of `shape` takes, by numpy's rules of broadcasting.
    pub(super) fn index(&self, mut row: usize, shape: &[usize]) -> usize {
        if self.shape == shape {
            return row;
        }
        let (mut index, mut stride) = (0, 1);
        for (&own, &whole) in self.shape.iter().rev().zip(shape.iter().rev()) {
            if own > 1 {
                index += row % whole * stride;
            }
            (row, stride) = (row / whole, stride * own);
        }
        index
    }

    pub(super) fn has_missing(&self) -> bool {
        match self.elements {
            ArrayElements::Numbers(numbers) => numbers.iter().any(|number| number.is_nan()),
            ArrayElements::Texts(texts, codes) => {
                codes.iter().any(|&code| texts[code as usize].trim().is_empty())
            }
        }
    }
}

/// The line of [`csv`] that holds the first row.
pub(super) const FIRST_LINE: usize = 2;

/// A data frame as a file, so that the readers of files judge its columns. A row takes one line.
pub fn csv(columns: &[Array<'_>]) -> Vec<u8> {
    // `Writer::text` would put an apostrophe before a minus sign, for the sake of spreadsheets.
    let quoted = |text: &str| match text {
        "" => String::new(),
        _ => format!("\"{}\"", text.replace('"', "\"\"").replace(char::is_control, " ")),
    };
    let mut bytes = Vec::new();
    let Some(first) = columns.first() else { return bytes };
    let mut writer = Writer::new(&mut bytes);
    columns.iter().for_each(|column| writer.word(&quoted(column.name)));
    writer.end_row();
    for row in 0..first.shape.iter().product() {
        for column in columns {
            match column.elements {
                ArrayElements::Numbers(numbers) => match numbers[row] {
                    number if number.is_finite() => writer.number(number),
                    number if number.is_nan() => writer.blank(),
                    infinity => writer.word(&infinity.to_string()),
                },
                ArrayElements::Texts(texts, codes) => {
                    writer.word(&quoted(&texts[codes[row] as usize]))
                }
            }
        }
        writer.end_row();
    }
    bytes
}
