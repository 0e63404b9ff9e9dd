//! The names that a run has met, each with its meaning.

use ncproof_parser::sinumerik::{Name, Names};

use super::meaning::Meaning;
use crate::control::core::Monitor;

/// What a name that is put together at run time costs against the limit on repetition, in blocks.
/// It stays in memory.
const COMPUTED_NAME_COST: u64 = 500;

#[derive(Debug, Default)]
pub(crate) struct Symbols {
    pub(crate) names: Names,
    /// By the index of a name.
    meanings: Vec<Option<Meaning>>,
}

impl Symbols {
    /// Each name is looked up once.
    #[inline]
    pub(crate) fn meaning(&mut self, name: Name) -> Meaning {
        match self.meanings.get(name.index()) {
            Some(Some(meaning)) => *meaning,
            _ => self.look_up(name),
        }
    }

    #[cold]
    fn look_up(&mut self, name: Name) -> Meaning {
        if self.meanings.len() <= name.index() {
            self.meanings.resize(name.index() + 1, None);
        }
        *self.meanings[name.index()].insert(Meaning::of(self.names.text(name)))
    }

    pub(crate) fn text(&self, name: Name) -> &str {
        self.names.text(name)
    }

    /// A label or a routine whose name the program has put together.
    pub(crate) fn intern_computed(&mut self, monitor: &mut Monitor, text: &str) -> Name {
        self.names.find(text).unwrap_or_else(|| {
            monitor.charge(COMPUTED_NAME_COST + text.len() as u64);
            self.names.intern(text)
        })
    }
}
