//! `stopline._native`: Python's objects to the library's door for bindings, and back.
//!
//! The package's Python code reduces every input to numbers, texts and flat arrays first. A *call*
//! is the tuple of [`arguments::Arguments`], and every function returns its answer and its notices.

mod arguments;
mod interrupt;
mod results;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;
    use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
    use stopline::binding::{self, ChainOutput, HistorySource, SolvedOption};

    use crate::arguments::{self, Arguments, Noticed, PythonArray};
    use crate::results::Columns;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The name of each field whose value is a list, with the members of an entry.
    #[pyfunction]
    fn list_fields() -> Vec<(&'static str, Vec<&'static str>)> {
        binding::list_fields()
    }

    /// The columns of a data frame, as a file.
    #[pyfunction]
    fn csv(py: Python<'_>, columns: Vec<PythonArray<'_>>) -> PyResult<Vec<u8>> {
        let columns = arguments::borrowed(&columns)?;
        crate::interrupt::detached(py, || binding::csv(&columns))
    }

    /// The quote of each row of the call, or of a book that `csv` wrote.
    #[pyfunction]
    fn price(call: Arguments<'_>, book: Option<&[u8]>) -> PyResult<Noticed<Columns>> {
        call.run(|call| Columns::new(binding::price(call, book), call))
    }

    /// The volatility of each row of the call, or of a book that `csv` wrote.
    #[pyfunction]
    fn implied_volatility(call: Arguments<'_>, book: Option<&[u8]>) -> PyResult<Noticed<Columns>> {
        call.run(|call| Columns::new(binding::implied_volatility(call, book), call))
    }

    /// An input's name, a file's, and its bytes.
    type History = (PyBackedStr, Option<PyBackedStr>, PyBackedBytes);

    fn sources(histories: &[History]) -> Vec<HistorySource<'_>> {
        let sources = histories.iter();
        sources
            .map(|(input, name, bytes)| HistorySource { input, name: name.as_deref(), bytes })
            .collect()
    }

    /// A chain's columns, its spot, its valuation date, its smiles as SVG, and the row that each
    /// contract came from.
    type ValuedChain = (Columns, Option<f64>, Option<String>, String, Vec<usize>);

    /// Values the chain in a file, or in a data frame that `csv` wrote.
    #[pyfunction]
    fn chain(
        call: Arguments<'_>,
        file: &[u8],
        is_frame: bool,
        histories: Vec<History>,
    ) -> PyResult<Noticed<ValuedChain>> {
        let histories = sources(&histories);
        call.run(|call| {
            let ChainOutput { results, spot, valuation_date, svg, sources } =
                binding::chain(call, file.to_vec(), is_frame, &histories)?;
            Ok((Columns::of_arrays(results), spot, valuation_date, svg, sources))
        })
    }

    /// A smile's answer as JSON, and its picture as SVG.
    #[pyfunction]
    fn smile(
        call: Arguments<'_>,
        file: &[u8],
        is_frame: bool,
        histories: Vec<History>,
    ) -> PyResult<Noticed<(Vec<u8>, String)>> {
        let histories = sources(&histories);
        call.run(|call| binding::smile(call, file.to_vec(), is_frame, &histories))
    }

    /// A portfolio's answer as JSON, and its report.
    #[pyfunction]
    fn risk(
        call: Arguments<'_>,
        file: &[u8],
        is_frame: bool,
    ) -> PyResult<Noticed<(Vec<u8>, Vec<u8>)>> {
        call.run(|call| binding::risk(call, file.to_vec(), is_frame))
    }

    /// A calibration's answer as JSON.
    #[pyfunction]
    fn calibrate(call: Arguments<'_>, histories: Vec<History>) -> PyResult<Noticed<Vec<u8>>> {
        let sources = sources(&histories);
        call.run(|call| binding::calibrate(call, &sources))
    }

    /// The surfaces of the option that the call describes, and their description as JSON.
    #[pyfunction]
    fn solve(call: Arguments<'_>) -> PyResult<Noticed<(Solved, Vec<u8>)>> {
        call.run(|call| {
            let solved = SolvedOption::solve(call)?;
            solved.describe().map(|description| (Solved(solved), description))
        })
    }

    /// One option's surfaces.
    #[pyclass(frozen, module = "stopline._native")]
    struct Solved(SolvedOption);

    #[pymethods]
    impl Solved {
        /// The quote at each point.
        fn price(&self, call: Arguments<'_>) -> PyResult<Noticed<Columns>> {
            call.run(|call| Columns::new(self.0.price(call), call))
        }

        /// The exercise boundary at each time and rate.
        fn boundary(&self, call: Arguments<'_>) -> PyResult<Noticed<Columns>> {
            call.run(|call| Columns::new(self.0.boundary(call), call))
        }

        /// The critical rate at each time and spot.
        fn critical_rate(&self, call: Arguments<'_>) -> PyResult<Noticed<Columns>> {
            call.run(|call| Columns::new(self.0.critical_rate(call), call))
        }

        /// A hedge simulation's answer as JSON.
        fn simulate_hedge(&self, call: Arguments<'_>) -> PyResult<Noticed<Vec<u8>>> {
            call.run(|call| self.0.simulate_hedge(call))
        }

        /// The exercise boundary as SVG.
        fn plot(&self, call: Arguments<'_>) -> PyResult<Noticed<String>> {
            call.run(|call| self.0.plot(call))
        }
    }
}
