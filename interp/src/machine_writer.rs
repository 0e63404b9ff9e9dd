//! Writes a machine file in which each value says where it came from.

use ncproof_model::machine::ranges;
use toml::Value;

/// The column at which comments start.
const COMMENT_AT: usize = 34;

#[derive(Default)]
pub(crate) struct MachineWriter {
    /// Paragraphs of comment for the top of the file.
    pub remarks: Vec<String>,
    /// What was left out, and why.
    pub refused: Vec<String>,
    /// Each table's name and lines, the top level under the empty name.
    tables: Vec<(String, Vec<String>)>,
}

impl MachineWriter {
    /// Adds a key, unless it holds a number that a machine file may not.
    pub(crate) fn set(&mut self, table: &str, key: &str, value: impl Into<Value>, source: &str) {
        let value = tidy(value.into());
        let last_name = table.rsplit('.').next().unwrap_or(table);
        if numbers(&value).into_iter().all(|number| ranges::allows(last_name, key, number)) {
            let is_bare = key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            let key = if is_bare { key.to_owned() } else { Value::from(key).to_string() };
            self.add(table, format!("{key} = {value}"), source);
        } else {
            self.refused.push(format!("{table}.{key} = {value} is out of range, and is left out"));
        }
    }

    /// Adds a line as it stands.
    pub(crate) fn add(&mut self, table: &str, line: String, comment: &str) {
        let line = match comment {
            "" => line,
            _ => format!("{line:COMMENT_AT$} # {}", plain(comment)),
        };
        match self.tables.iter_mut().find(|(name, _)| name == table) {
            Some((_, lines)) => lines.push(line),
            None => self.tables.push((table.into(), vec![line])),
        }
    }

    pub(crate) fn text(&self) -> String {
        let remarks = self.remarks.iter().chain(&self.refused);
        let mut lines: Vec<String> =
            remarks.map(|remark| format!("# {}", plain(remark)).trim_end().into()).collect();
        for (name, keys) in &self.tables {
            lines.push(String::new());
            lines.extend((!name.is_empty()).then(|| format!("[{name}]")));
            lines.extend(keys.iter().cloned());
        }
        lines.join("\n") + "\n"
    }
}

/// Text that can't leave its comment.
fn plain(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Writes whole numbers without a point.
fn tidy(value: Value) -> Value {
    match value {
        Value::Float(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
            (number as i64).into()
        }
        Value::Array(items) => Value::Array(items.into_iter().map(tidy).collect()),
        other => other,
    }
}

fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        other => number(other).into_iter().collect(),
    }
}

pub(crate) fn number(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64))
}

/// To that many significant digits.
pub(crate) fn rounded(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}
