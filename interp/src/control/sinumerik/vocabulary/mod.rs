//! The control's own names and codes, and what each means. `docs/sinumerik.md` lists them all.

pub(super) mod addresses;
pub(super) mod cycles;
pub(super) mod g_codes;
pub(super) mod lists;
pub(super) mod meaning;
pub(super) mod symbols;
pub(super) mod system_variables;
