//! A call as Python gives it, and its run.

use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError};

use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use stopline::Error;
use stopline::binding::{Array, ArrayElements, Call, Keyword};

use crate::interrupt;

/// An answer, and the notices on how its call was read.
pub(crate) type Noticed<T> = (T, Vec<String>);

/// The keywords, each a number or a string; the arrays; their common shape; and the most threads.
#[derive(FromPyObject)]
pub(crate) struct Arguments<'py>(
    Bound<'py, PyDict>,
    Vec<PythonArray<'py>>,
    Vec<usize>,
    Option<NonZeroUsize>,
);

/// A name, a shape, and the elements in C order.
#[derive(FromPyObject)]
pub(crate) struct PythonArray<'py>(String, Vec<usize>, PythonElements<'py>);

#[derive(FromPyObject)]
enum PythonElements<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Texts(Vec<String>, PyReadonlyArray1<'py, u32>),
}

/// `arrays`, with no copy of their elements.
pub(crate) fn borrowed<'a>(arrays: &'a [PythonArray<'_>]) -> PyResult<Vec<Array<'a>>> {
    let borrow = |PythonArray(name, shape, elements): &'a PythonArray<'_>| {
        let elements = match elements {
            PythonElements::Numbers(numbers) => ArrayElements::Numbers(numbers.as_slice()?),
            PythonElements::Texts(texts, codes) => ArrayElements::Texts(texts, codes.as_slice()?),
        };
        Ok(Array { name, shape, elements })
    };
    arrays.iter().map(borrow).collect()
}

impl Arguments<'_> {
    /// Does `work` without the GIL. Its error is a `ValueError`, with the notices as its notes.
    pub(crate) fn run<T: Send>(
        &self,
        work: impl FnOnce(&Call<'_>) -> Result<T, Error> + Send,
    ) -> PyResult<Noticed<T>> {
        let Self(keywords, arrays, shape, threads) = self;
        let (py, notices) = (keywords.py(), Mutex::default());
        let call = Call {
            keywords: &keywords.iter().map(keyword).collect::<PyResult<Vec<_>>>()?,
            arrays: &borrowed(arrays)?,
            shape,
            threads: *threads,
            is_interrupted: interrupt::is_interrupted,
            notices: &notices,
        };
        let outcome = interrupt::detached(py, || work(&call))?;
        let notices = notices.into_inner().unwrap_or_else(PoisonError::into_inner);
        match outcome {
            Ok(answer) => Ok((answer, notices)),
            Err(error) => {
                let error = PyValueError::new_err(error.to_string());
                notices.into_iter().try_for_each(|notice| error.add_note(py, notice))?;
                Err(error)
            }
        }
    }
}

fn keyword((name, value): (Bound<'_, PyAny>, Bound<'_, PyAny>)) -> PyResult<(String, Keyword)> {
    let keyword = match value.is_instance_of::<PyString>() {
        true => Keyword::Text(value.extract()?),
        false => Keyword::Number(value.extract()?),
    };
    Ok((name.extract()?, keyword))
}
