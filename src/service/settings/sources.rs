//! This file lays the defaults, a file and the environment over one another. It remembers where
//! each value came from, so that an error can name the setting as its author wrote it.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Duration;

use toml::{Table, Value};

use crate::request::text::{self, alternatives, quoted};

const DEFAULTS: &str = include_str!("../../../config/default.toml");
const PREFIX: &str = "STOPLINE_";
/// This variable names the settings file, and is not a setting itself.
pub(super) const FILE_VARIABLE: &str = "STOPLINE_CONFIG";
const MOST_SECONDS: f64 = 86_400.0;

/// Every fault in the settings, a line each.
#[derive(Debug, thiserror::Error)]
#[error("bad settings:\n  {}", .0.join("\n  "))]
pub(crate) struct BadSettings(Vec<String>);

struct Setting {
    value: Value,
    origin: String,
}

/// The settings' values and their origins. A getter records any fault and returns a placeholder,
/// which is never used because [`Sources::finish`] then fails.
pub(super) struct Sources {
    settings: BTreeMap<String, Setting>,
    faults: Vec<String>,
}

impl Sources {
    pub(super) fn defaults() -> Self {
        let table: Table = DEFAULTS.parse().expect("the compiled-in defaults are TOML");
        let setting = |(name, value)| (name, Setting { value, origin: "the defaults".into() });
        Self { settings: table.into_iter().map(setting).collect(), faults: Vec::new() }
    }

    pub(super) fn add_file(&mut self, path: &Path) {
        let origin = path.display().to_string();
        match read_table(path) {
            Ok(table) => {
                for (name, value) in table {
                    match value {
                        // Templates tend to quote every value.
                        Value::String(text)
                            if text.parse::<f64>().is_ok() && self.is_number(&name) =>
                        {
                            self.add_text(&name, &text, &origin);
                        }
                        value => self.add(&name, value, &origin),
                    }
                }
            }
            Err(cause) => self.faults.push(format!("{origin}: {cause}")),
        }
    }

    pub(super) fn add_variables(&mut self, variables: impl Iterator<Item = (OsString, OsString)>) {
        for (variable, text) in variables {
            let variable = variable.to_string_lossy();
            if let Some(name) = variable.strip_prefix(PREFIX).filter(|_| variable != FILE_VARIABLE)
            {
                self.add_text(&name.to_lowercase(), &text.to_string_lossy(), &variable);
            }
        }
    }

    /// Reads `text` as the type of the setting's default. A blank leaves the setting as it was.
    pub(super) fn add_text(&mut self, name: &str, text: &str, origin: &str) {
        let text = text.trim();
        let value = match self.settings.get(name).map(|setting| &setting.value) {
            Some(_) if text.is_empty() => return,
            Some(Value::Array(_)) => text.split(',').map(str::trim).collect::<Vec<_>>().into(),
            Some(Value::Integer(_) | Value::Float(_)) => (text.parse().map(Value::Integer))
                .or_else(|_| text.parse().map(Value::Float))
                .unwrap_or_else(|_| text.into()),
            _ => text.into(),
        };
        self.add(name, value, origin);
    }

    fn is_number(&self, name: &str) -> bool {
        self.settings.get(name).is_some_and(|it| it.value.is_integer() || it.value.is_float())
    }

    fn add(&mut self, name: &str, value: Value, origin: &str) {
        if let Some(setting) = self.settings.get_mut(name) {
            *setting = Setting { value, origin: origin.into() };
            return;
        }
        let names: Vec<_> = self.settings.keys().map(String::as_str).collect();
        let advice = match text::nearest(name, names.iter().copied()) {
            Some(meant) => format!("did you mean {meant}?"),
            None => format!("it must be {}", alternatives(&names)),
        };
        self.faults.push(format!("{name} (from {origin}): is not a setting; {advice}"));
    }

    pub(super) fn whole(&mut self, name: &str, range: RangeInclusive<usize>) -> usize {
        let accepted = format!("a whole number from {} to {}", range.start(), range.end());
        let whole = self.get(name, &accepted, |value| {
            usize::try_from(value.as_integer()?).ok().filter(|whole| range.contains(whole))
        });
        whole.unwrap_or_default()
    }

    pub(super) fn seconds(&mut self, name: &str, least: f64) -> Duration {
        let accepted = format!("a number of seconds from {least} to {MOST_SECONDS}");
        let seconds = self.get(name, &accepted, |value| {
            let seconds = value.as_float().or(value.as_integer().map(|whole| whole as f64));
            seconds.filter(|seconds| (least..=MOST_SECONDS).contains(seconds))
        });
        Duration::from_secs_f64(seconds.unwrap_or_default())
    }

    pub(super) fn text<T>(
        &mut self,
        name: &str,
        accepted: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Option<T> {
        self.get(name, accepted, |value| parse(value.as_str()?))
    }

    pub(super) fn choice<T: Copy>(&mut self, name: &str, choices: &[(&str, T)]) -> T {
        let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
        let chosen = self.text(name, &alternatives(&names), |text| {
            choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(text))
        });
        chosen.unwrap_or(&choices[0]).1
    }

    /// Reads a list. An error does not repeat the entries, which may be secrets.
    pub(super) fn list(&mut self, name: &str, form: &str, is_fit: fn(&str) -> bool) -> Vec<String> {
        let Setting { value, origin } = &self.settings[name];
        let entry = |entry: &Value| entry.as_str().filter(|text| is_fit(text)).map(String::from);
        let entries = value.as_array().and_then(|entries| entries.iter().map(entry).collect());
        entries.unwrap_or_else(|| {
            self.faults.push(format!("{name} (from {origin}): must be a list, each entry {form}"));
            Vec::new()
        })
    }

    fn get<T>(
        &mut self,
        name: &str,
        accepted: &str,
        read: impl FnOnce(&Value) -> Option<T>,
    ) -> Option<T> {
        let Setting { value, origin } = &self.settings[name];
        read(value).or_else(|| {
            let given = match value {
                Value::String(text) => quoted(text),
                Value::Integer(whole) => whole.to_string(),
                Value::Float(number) => format!("{number:?}"),
                other => format!("a value of the type {}", other.type_str()),
            };
            let fault = format!("{name} (from {origin}): got {given}, but it must be {accepted}");
            self.faults.push(fault);
            None
        })
    }

    pub(super) fn finish(self) -> Result<(), BadSettings> {
        if self.faults.is_empty() { Ok(()) } else { Err(BadSettings(self.faults)) }
    }
}

fn read_table(path: &Path) -> Result<Table, String> {
    let bytes = std::fs::read(path).map_err(|error| format!("cannot be read: {error}"))?;
    let text = text::decode(&bytes).ok_or("is not text in UTF-8 or UTF-16; save it as UTF-8")?;
    text.parse().map_err(|error: toml::de::Error| {
        // The parser's own report quotes the line, which may hold a key.
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
        format!("line {}: {}", before.matches('\n').count() + 1, error.message())
    })
}
