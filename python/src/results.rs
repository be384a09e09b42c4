//! The answers of rows, as Python's objects.

use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use stopline::Error;
use stopline::binding::{Call, Findings, Output};

/// It becomes a tuple: a dict of flat arrays, or of scalars for a call that has no array; the first
/// row that failed; the warnings; and the columns that were read from a book.
pub(crate) struct Columns {
    findings: Findings,
    is_scalar: bool,
}

impl Columns {
    pub(crate) fn new(found: Result<Findings, Error>, call: &Call<'_>) -> Result<Self, Error> {
        Ok(Self { findings: found?, is_scalar: call.shape.is_empty() })
    }
}

impl<'py> IntoPyObject<'py> for Columns {
    type Target = PyTuple;
    type Output = Bound<'py, PyTuple>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let Findings { columns, first_failure, warnings, columns_read } = self.findings;
        let by_name = PyDict::new(py);
        for (name, output) in columns {
            let value = if self.is_scalar { scalar(py, &output) } else { array(py, output) };
            by_name.set_item(name, value?)?;
        }
        (by_name, first_failure, warnings, columns_read).into_pyobject(py)
    }
}

fn scalar<'py>(py: Python<'py>, output: &Output) -> PyResult<Bound<'py, PyAny>> {
    match output {
        Output::Numbers(numbers) => numbers[0].into_bound_py_any(py),
        Output::Flags(flags) => flags[0].into_bound_py_any(py),
        Output::Texts(texts, codes) => texts[codes[0] as usize].as_deref().into_bound_py_any(py),
    }
}

/// Numpy takes over the memory of the numbers, and equal texts share one string.
fn array(py: Python<'_>, output: Output) -> PyResult<Bound<'_, PyAny>> {
    Ok(match output {
        Output::Numbers(numbers) => PyArray1::from_vec(py, numbers).into_any(),
        Output::Flags(flags) => PyArray1::from_vec(py, flags).into_any(),
        Output::Texts(texts, codes) => {
            let texts = texts.into_iter().map(|text| text.into_py_any(py));
            let texts = texts.collect::<PyResult<Vec<_>>>()?;
            let objects = codes.iter().map(|&code| texts[code as usize].clone_ref(py));
            PyArray1::from_iter(py, objects).into_any()
        }
    })
}
