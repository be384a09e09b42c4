//! Books, implied volatility and the hedge simulation, through the routes and the command.

mod analytics;
mod bounds;
mod command;
mod doubts;
mod files;
mod points;
mod resent;
mod rows;
mod synonyms;
mod types;
pub mod workbooks;

use std::io::Write;
use std::process::{Output, Stdio};

use crate::harness::{Answer, Server, stopline};

/// The paper's rate model and short rate, as a query.
const MARKET: &str = "rho=0.5&kappa=0.3&theta=0.05&beta=0.01&r=0.0478";
/// The paper's option at the paper's point, from the reference values.
const PAPER_PRICE: f64 = 22.66869;

/// Runs `stopline price` with `arguments`, then `query` as flags, and `input` on standard input.
fn command(arguments: &[&str], query: &str, input: impl AsRef<[u8]>) -> Output {
    run(&[&["price"], arguments].concat(), query, input)
}

/// The same for any command, which is the first of `arguments`.
pub fn run(arguments: &[&str], query: &str, input: impl AsRef<[u8]>) -> Output {
    let flags = query.split('&').filter(|pair| !pair.is_empty()).map(|pair| format!("--{pair}"));
    let mut command = stopline();
    command.args(arguments).args(flags);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A command that refuses its flags never reads.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    child.wait_with_output().unwrap()
}

/// The result of `book`, which must be the same from the route and from the command.
#[track_caller]
fn priced(server: &Server, query: &str, book: impl AsRef<[u8]>) -> String {
    let answer = server.post(&format!("/price?{query}"), &book);
    assert_eq!(answer.status, 200, "{}", answer.text);
    let output = command(&["-"], query, &book);
    assert_eq!(text(&output.stdout), answer.text);
    assert_eq!(output.status.success(), answer.header("stopline-failed-rows") == Some("0"));
    answer.text
}

/// Why `book` is refused whole, by the route with `status` and by the command.
#[track_caller]
fn assert_refused(server: &Server, book: impl AsRef<[u8]>, status: u16, cause: &str) {
    let problem = server.post(&format!("/price?{MARKET}"), &book).problem(status);
    assert!(problem["detail"].as_str().unwrap().contains(cause), "{problem}");
    let output = command(&["-"], MARKET, &book);
    assert!(
        !output.status.success()
            && output.stdout.is_empty()
            && text(&output.stderr).contains(cause)
    );
}

/// The notices on `book`, a line each, which must be the same from the route and from the command.
#[track_caller]
fn notices(server: &Server, query: &str, book: impl AsRef<[u8]>) -> String {
    let answer = server.post(&format!("/price?{query}"), &book);
    assert_eq!(answer.status, 200, "{}", answer.text);
    let in_header: Vec<String> =
        serde_json::from_str(answer.header("stopline-notices").unwrap_or("[]")).unwrap();
    let output = command(&["-"], query, &book);
    let lines = text(&output.stderr).lines();
    let told: Vec<_> = lines.filter_map(|line| line.strip_prefix("stopline: notice: ")).collect();
    assert_eq!(told, in_header);
    in_header.join("\n")
}

pub fn example(name: &str) -> String {
    format!("{}/examples/{name}", env!("CARGO_MANIFEST_DIR"))
}

pub fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap()
}

/// A result, read by another CSV reader than ours.
pub struct Sheet {
    header: Vec<String>,
    rows: Vec<csv::StringRecord>,
}

impl Sheet {
    pub fn new(text: &str) -> Self {
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let header = reader.headers().unwrap().iter().map(String::from).collect();
        Self { header, rows: reader.records().map(Result::unwrap).collect() }
    }

    #[track_caller]
    pub fn of(answer: &Answer) -> Self {
        assert_eq!(answer.status, 200, "{}", answer.text);
        assert_eq!(answer.header("content-type"), Some("text/csv; charset=utf-8"));
        Self::new(&answer.text)
    }

    #[track_caller]
    pub fn column(&self, name: &str) -> Vec<&str> {
        let index = self.header.iter().position(|known| known == name);
        let index = index.unwrap_or_else(|| panic!("no {name} in {:?}", self.header));
        self.rows.iter().map(|row| &row[index]).collect()
    }

    #[track_caller]
    pub fn number(&self, name: &str, row: usize) -> f64 {
        self.column(name)[row].parse().unwrap_or_else(|_| panic!("{:?}", self.rows[row]))
    }
}
