//! A setup file's text, so that every complaint about it has a line and a column.

use std::path::{Path, PathBuf};

use ncproof_model::machine::toml_file::reword;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::SetupFile;
use crate::error::Error;
use crate::storage::Storage;

/// Parsed, a setup can take several hundred times its size.
const MAX_BYTES: u64 = 1 << 20;

#[derive(Debug, PartialEq)]
pub(super) struct Document {
    pub(super) path: PathBuf,
    text: String,
}

impl Document {
    pub(super) fn read(storage: &dyn Storage, path: &Path) -> Result<Self, Error> {
        Ok(Self { path: path.into(), text: storage.read_text_within(path, MAX_BYTES)? })
    }

    pub(super) fn parse(&self) -> Result<SetupFile, Error> {
        let tree = self.tree()?;
        let file = toml::from_str(&self.text).map_err(|error| self.rejected(&error))?;
        self.check_values(&tree, toml::Value::try_from(&file).ok().as_ref())?;
        Ok(file)
    }

    /// An error at a dotted key such as `tool.0.diameter`, or at as much of it as the file has.
    pub(super) fn error_at(&self, key: &str, message: impl Into<String>) -> Error {
        self.error(self.find(key).0, message.into())
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.find(key).1
    }

    fn find(&self, key: &str) -> (usize, bool) {
        let Ok(tree) = self.tree() else { return (0, false) };
        let mut value = &tree;
        let mut steps = key.split('.');
        while let Some(step) = steps.next() {
            // A key such as "G54.1 P2" has a dot of its own.
            let whole = [step].into_iter().chain(steps.clone()).collect::<Vec<_>>().join(".");
            let inner = value.get_ref();
            if let Some(found) = inner.get(whole.as_str()) {
                return (found.span().start, true);
            }
            match inner.get(step).or_else(|| inner.get(step.parse::<usize>().ok()?)) {
                Some(found) => value = found,
                None => return (value.span().start, false),
            }
        }
        (value.span().start, true)
    }

    fn tree(&self) -> Result<Spanned<DeValue<'_>>, Error> {
        let table = DeTable::parse(&self.text).map_err(|error| self.malformed(&error))?;
        Ok(Spanned::new(table.span(), DeValue::Table(table.into_inner())))
    }

    /// Refuses `nan` and `inf`, and the surplus numbers of a position, which serde would drop.
    fn check_values(
        &self,
        value: &Spanned<DeValue<'_>>,
        kept: Option<&toml::Value>,
    ) -> Result<(), Error> {
        let refuse = |message: String| Err(self.error(value.span().start, message));
        match value.get_ref() {
            DeValue::Float(number) if !number.as_str().parse().is_ok_and(f64::is_finite) => {
                refuse("expected a finite number".into())
            }
            DeValue::Table(table) => table.iter().try_for_each(|(key, value)| {
                self.check_values(value, kept.and_then(|kept| kept.get(key.get_ref().as_ref())))
            }),
            DeValue::Array(items) => match kept.and_then(toml::Value::as_array).map(Vec::len) {
                Some(wanted) if wanted < items.len() => refuse(format!(
                    "expected {wanted} numbers, not {}; write decimals with a point, as in 2.5",
                    items.len()
                )),
                _ => items.iter().enumerate().try_for_each(|(index, item)| {
                    self.check_values(item, kept.and_then(|kept| kept.get(index)))
                }),
            },
            _ => Ok(()),
        }
    }

    fn rejected(&self, error: &toml::de::Error) -> Error {
        let offset = error.span().map_or(0, |span| span.start);
        let heading = self.line_at(offset).1.trim().split('#').next().unwrap_or("").trim();
        let name = heading.trim_matches(['[', ']']);
        let message = match error.message() {
            cause if heading.starts_with('[') && cause.ends_with("expected a sequence") => {
                format!("there may be several of `{name}`; write [[{name}]]")
            }
            cause => reword(cause),
        };
        self.error(offset, message)
    }

    fn malformed(&self, error: &toml::de::Error) -> Error {
        let offset = error.span().map_or(0, |span| span.start);
        let advice = advice(self.line_at(offset).1).map(|advice| format!("; {advice}"));
        self.error(offset, format!("{}{}", error.message(), advice.unwrap_or_default()))
    }

    fn error(&self, offset: usize, message: String) -> Error {
        let offset = self.text.floor_char_boundary(offset);
        let (start, line) = self.line_at(offset);
        Error::Setup {
            path: self.path.clone(),
            line: 1 + self.text[..start].matches('\n').count() as u32,
            column: 1 + self.text[start..offset].chars().count() as u32,
            message,
            excerpt: line.chars().take(400).collect(),
        }
    }

    fn line_at(&self, offset: usize) -> (usize, &str) {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let start = before.rfind('\n').map_or(0, |end| end + 1);
        (start, self.text[start..].lines().next().unwrap_or(""))
    }
}

/// What a line that isn't TOML most likely meant.
fn advice(line: &str) -> Option<&'static str> {
    let value = line.split_once('=').map_or("", |(_, value)| value);
    let value = format!(" {} ", value.split('#').next().unwrap_or("").trim());
    let any = |test: fn(&[u8]) -> bool| value.as_bytes().windows(3).any(test);
    Some(if line.contains(['“', '”', '„', '‘', '’']) {
        "use straight quotes"
    } else if line.contains(['\u{a0}', '\u{202f}', '\u{3000}', '\u{200b}']) {
        "this line holds a no-break or invisible space: type it again"
    } else if line.contains(['−', '–']) {
        "use a plain minus sign"
    } else if value.contains('\\') {
        "write paths with / or between single quotes"
    } else if value.contains('"') {
        return None;
    } else if any(|near| {
        matches!(
            near,
            [b'0'..=b'9', b'.', b' ' | b',' | b']'] | [b' ' | b'-' | b'[', b'.', b'0'..=b'9']
        )
    }) {
        "a decimal point needs a digit on both sides, as in 10.0 or 0.5"
    } else if !value.contains('[') && any(|near| matches!(near, [b'0'..=b'9', b',', b'0'..=b'9'])) {
        "write decimals with a point, as in 2.5"
    } else {
        return None;
    })
}
