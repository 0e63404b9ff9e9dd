//! Allow comments: `(NCPROOF ALLOW GOUGE)` for one block, `(NCPROOF ALLOW-FILE GOUGE)` for all.

use std::collections::HashSet;

use ncproof_model::finding::Finding;
use ncproof_model::path::{FileId, Source};

use super::codes;

/// What the comments in a run's files allow.
#[derive(Default)]
pub(crate) struct Allowed {
    /// A line of `None` is the whole file.
    places: HashSet<(&'static str, FileId, Option<u32>)>,
    /// Comments that name no known code.
    pub(crate) mistakes: Vec<Finding>,
}

impl Allowed {
    pub(crate) fn read(&mut self, file: FileId, text: &str) {
        if !mentions_us(text) {
            return;
        }
        let mut waiting = Vec::new();
        for (line, block) in (1..).zip(text.lines()) {
            if let Some((whole_file, names)) = directive(block) {
                let codes = self.known(&names, Source { file, line, ..Source::default() });
                if whole_file {
                    self.places.extend(codes.into_iter().map(|code| (code, file, None)));
                } else {
                    waiting.extend(codes);
                }
            }
            // A comment on a line of its own speaks of the next block.
            if !waiting.is_empty() && !super::baseline::normalized_block(block).is_empty() {
                self.places.extend(waiting.drain(..).map(|code| (code, file, Some(line))));
            }
        }
    }

    /// The codes that `names` starts with; what follows them is the reason.
    fn known(&mut self, names: &[String], source: Source) -> Vec<&'static str> {
        let found = names.iter().map_while(|name| codes::find(name));
        let found = found.map(|code| code.name).collect::<Vec<_>>();
        if found.is_empty() && self.mistakes.len() < 100 {
            let message = names
                .first()
                .map_or("this comment names no code".into(), |name| codes::unknown(name));
            self.mistakes.push(Finding::new(&codes::ALLOW_COMMENT, source, message));
        }
        found
    }

    /// A comment on the finding's line, or on a call that led there, allows it.
    pub(crate) fn covers(&self, finding: &Finding) -> bool {
        let callers = finding.source.stack().map(|call| &call.from);
        std::iter::once(&finding.source).chain(callers).any(|source| {
            let has = |line| self.places.contains(&(finding.code.name, source.file, line));
            has(None) || has(Some(source.line))
        })
    }
}

/// One quick scan, by a letter that is rare in NC code.
fn mentions_us(text: &str) -> bool {
    let bytes = text.as_bytes();
    memchr::memchr2_iter(b'o', b'O', bytes).any(|at| {
        let word = bytes.get(at.saturating_sub(4)..at + 3);
        word.is_some_and(|word| word.eq_ignore_ascii_case(b"ncproof"))
    })
}

/// Whether a line's comment speaks of the whole file, and its words after `allow`.
fn directive(block: &str) -> Option<(bool, Vec<String>)> {
    let comment = block[block.find(['(', ';'])?..].to_ascii_lowercase();
    let (_, rest) = comment.split_once("ncproof")?;
    let rest = rest.split(')').next()?;
    let words = rest.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '-');
    let mut words = words.filter(|word| !word.is_empty());
    let whole_file = match words.next()? {
        "allow" => false,
        "allow-file" => true,
        _ => return None,
    };
    Some((whole_file, words.map(String::from).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines_allowed(text: &str) -> Vec<u32> {
        let mut allowed = Allowed::default();
        allowed.read(FileId(0), text);
        let finding = |line| Finding::new(&codes::TIME_LIMIT, Source::at_line(line), "");
        (1..=4).filter(|&line| allowed.covers(&finding(line))).collect()
    }

    #[test]
    fn a_comment_covers_its_block_or_the_next() {
        assert_eq!(lines_allowed("G0\nG1 (NCPROOF ALLOW TIME-LIMIT)\nG2\n"), [2]);
        assert_eq!(lines_allowed("N5 ; ncproof: allow(gouge, time-limit)\n\nG1\nG2\n"), [3]);
        assert_eq!(lines_allowed("G0\n(NCPROOF ALLOW-FILE TIME-LIMIT - AGREED)\n"), [1, 2, 3, 4]);
        assert_eq!(lines_allowed("G1 (NCPROOF ALLOW GOUGE)\n(CHECKED WITH NCPROOF)\nG1\n"), [0; 0]);
    }
}
