//! The answers of rows, as Python's objects.

use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use stopline::Error;
use stopline::binding::{Call, ColumnValues, ResultColumns};

/// Results that become a tuple: a dict of flat arrays, or of scalars for a call that has no array; the first
/// row that failed; the warnings; and the columns that were read from a book.
pub(crate) struct Columns {
    results: ResultColumns,
    is_scalar: bool,
}

impl Columns {
    pub(crate) fn new(found: Result<ResultColumns, Error>, call: &Call<'_>) -> Result<Self, Error> {
        Ok(Self { results: found?, is_scalar: call.shape.is_empty() })
    }

    /// Results that are arrays whatever the shape of their call, as a chain's are.
    pub(crate) fn of_arrays(results: ResultColumns) -> Self {
        Self { results, is_scalar: false }
    }
}

impl<'py> IntoPyObject<'py> for Columns {
    type Target = PyTuple;
    type Output = Bound<'py, PyTuple>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let ResultColumns { columns, first_failure, warnings, columns_read } = self.results;
        let by_name = PyDict::new(py);
        for (name, output) in columns {
            let value = if self.is_scalar { scalar(py, &output) } else { array(py, output) };
            by_name.set_item(name, value?)?;
        }
        (by_name, first_failure, warnings, columns_read).into_pyobject(py)
    }
}

fn scalar<'py>(py: Python<'py>, output: &ColumnValues) -> PyResult<Bound<'py, PyAny>> {
    match output {
        ColumnValues::Numbers(numbers) => numbers[0].into_bound_py_any(py),
        ColumnValues::Flags(flags) => flags[0].into_bound_py_any(py),
        ColumnValues::Texts(texts, codes) => {
            texts[codes[0] as usize].as_deref().into_bound_py_any(py)
        }
    }
}

/// Numpy takes over the memory of the numbers, and equal texts share one string.
fn array(py: Python<'_>, output: ColumnValues) -> PyResult<Bound<'_, PyAny>> {
    Ok(match output {
        ColumnValues::Numbers(numbers) => PyArray1::from_vec(py, numbers).into_any(),
        ColumnValues::Flags(flags) => PyArray1::from_vec(py, flags).into_any(),
        ColumnValues::Texts(texts, codes) => {
            let texts = texts.into_iter().map(|text| text.into_py_any(py));
            let texts = texts.collect::<PyResult<Vec<_>>>()?;
            let objects = codes.iter().map(|&code| texts[code as usize].clone_ref(py));
            PyArray1::from_iter(py, objects).into_any()
        }
    })
}
