//! Starts the real binary, and talks to it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use serde_json::Value;
use ureq::http::{HeaderMap, Request};

/// The paper's example.
pub const PAPER: &str =
    r#"{"K":100,"T":1,"sigma":0.4,"kappa":0.3,"theta":0.05,"beta":0.01,"rho":0.5}"#;
pub const PAPER_QUERY: &str = "K=100&T=1&sigma=0.4&kappa=0.3&theta=0.05&beta=0.01&rho=0.5";

/// Only a test that is failing waits this long.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// The binary, with none of the developer's own settings.
pub fn stopline() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stopline"));
    for (name, _) in std::env::vars_os() {
        if name.to_string_lossy().starts_with("STOPLINE_") {
            command.env_remove(name);
        }
    }
    command
}

/// Polls until `probe` gives something.
pub fn eventually<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = probe() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// A running service, killed when dropped.
pub struct Server {
    pub process: Child,
    /// As `127.0.0.1:port`.
    pub address: String,
    log: Arc<Mutex<Vec<String>>>,
    agent: ureq::Agent,
}

impl Server {
    pub fn start() -> Self {
        Self::with(&[])
    }

    /// With settings by name, such as `("slow_queue", "0")`.
    pub fn with(settings: &[(&str, &str)]) -> Self {
        let variable = |name: &str| format!("STOPLINE_{}", name.to_uppercase());
        Self::from(stopline().envs(settings.iter().map(|&(name, value)| (variable(name), value))))
    }

    pub fn from(command: &mut Command) -> Self {
        let command = command.args(["--bind", "127.0.0.1:0"]).stdout(Stdio::piped());
        let mut process = command.spawn().unwrap();
        let mut lines =
            BufReader::new(process.stdout.take().unwrap()).lines().map_while(Result::ok);
        let first: Value = serde_json::from_str(&lines.next().expect("a first log line")).unwrap();
        let log = Arc::new(Mutex::new(Vec::new()));
        let writer = log.clone();
        std::thread::spawn(move || lines.for_each(|line| writer.lock().unwrap().push(line)));
        let config = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .proxy(None)
            .timeout_global(Some(PATIENCE));
        let address = first["address"].as_str().unwrap().to_owned();
        Self { process, address, log, agent: config.build().into() }
    }

    pub fn get(&self, target: &str) -> Answer {
        self.send("GET", target, &[], "")
    }

    /// With the content type that a bare `curl -d` sends.
    pub fn post(&self, target: &str, body: impl AsRef<[u8]>) -> Answer {
        self.send("POST", target, &[("content-type", "application/x-www-form-urlencoded")], body)
    }

    /// Posts a form as curl does. Each file is called by its number: `0.csv`, `1.csv`.
    pub fn post_form(&self, target: &str, files: &[(&str, &[u8])]) -> Answer {
        let mut body = Vec::new();
        for (index, (name, bytes)) in files.iter().enumerate() {
            let head = format!("Content-Disposition: form-data; name={name}; filename={index}.csv");
            body.extend([format!("--cut\r\n{head}\r\n\r\n").as_bytes(), bytes, b"\r\n"].concat());
        }
        body.extend(b"--cut--\r\n");
        self.send("POST", target, &[("content-type", "multipart/form-data; boundary=cut")], body)
    }

    pub fn send(
        &self,
        method: &str,
        target: &str,
        headers: &[(&str, &str)],
        body: impl AsRef<[u8]>,
    ) -> Answer {
        let start =
            Request::builder().method(method).uri(format!("http://{}{target}", self.address));
        let request =
            headers.iter().fold(start, |request, &(name, value)| request.header(name, value));
        let response = match method {
            "POST" => self.agent.run(request.body(body.as_ref()).unwrap()),
            _ => self.agent.run(request.body(()).unwrap()),
        };
        let (head, mut body) = response.unwrap().into_parts();
        let bytes = body.with_config().limit(u64::MAX).read_to_vec().unwrap();
        let text = String::from_utf8_lossy(&bytes).into_owned();
        Answer { status: head.status.as_u16(), headers: head.headers, text }
    }

    /// The sum of the series whose name and labels start with `stopline_` and then `prefix`. There
    /// must be one, or a misspelt name would pass for a count of 0.
    #[track_caller]
    pub fn metric(&self, prefix: &str) -> f64 {
        let (text, prefix) = (self.get("/metrics").text, format!("stopline_{prefix}"));
        let mut series = text.lines().filter(|line| line.starts_with(&prefix)).peekable();
        assert!(series.peek().is_some(), "there is no series {prefix}");
        series.map(|line| line.rsplit(' ').next().unwrap().parse::<f64>().unwrap()).sum()
    }

    /// The lines logged since it began to listen.
    pub fn log(&self) -> Vec<Value> {
        let lines = self.log.lock().unwrap();
        lines.iter().map(|line| serde_json::from_str(line).expect("a line of JSON")).collect()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
}

impl Answer {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(|value| value.to_str().unwrap())
    }

    /// The JSON of a 200.
    #[track_caller]
    pub fn ok(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.text);
        assert_eq!(self.header("content-type"), Some("application/json"));
        serde_json::from_str(&self.text).unwrap()
    }

    /// The JSON of an error, which must have this status and the shape of every error.
    #[track_caller]
    pub fn problem(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.text);
        assert_eq!(self.header("content-type"), Some("application/problem+json"));
        let problem: Value = serde_json::from_str(&self.text).unwrap();
        assert_eq!(problem["status"], status);
        assert!(problem["title"].is_string() && problem["errors"].is_array(), "{problem}");
        assert!(!problem["detail"].as_str().unwrap().is_empty());
        problem
    }

    /// The field and message of each error of a 422.
    #[track_caller]
    pub fn faults(&self) -> Vec<(String, String)> {
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        let errors = self.problem(422)["errors"].take();
        errors
            .as_array()
            .unwrap()
            .iter()
            .map(|e| (text(&e["field"]), text(&e["message"])))
            .collect()
    }
}

/// Asserts that a JSON number is within `tolerance` of `expected`.
#[track_caller]
pub fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    let number = value.as_f64().unwrap_or(f64::NAN);
    assert!((number - expected).abs() <= tolerance, "{value} is not {expected} ± {tolerance}");
}
