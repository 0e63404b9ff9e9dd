//! Lists of names, which are kept as blank-separated text.

/// Whether `name` is one of the blank-separated `list`.
pub(crate) fn is_among(list: &str, name: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed.eq_ignore_ascii_case(name))
}
