//! Lists of names, which are kept as blank-separated text.

/// Whether `name` is one of the blank-separated `list`.
pub(crate) fn is_among(list: &str, name: &str) -> bool {
    let (list, name) = (list.as_bytes(), name.as_bytes());
    let Some(first) = name.first() else { return false };
    let is_boundary = |at: usize| list.get(at).is_none_or(u8::is_ascii_whitespace);
    // The lists are long, and splitting them whole would be a tenth of a small program's time.
    memchr::memchr2_iter(first.to_ascii_uppercase(), first.to_ascii_lowercase(), list).any(
        |start| {
            let end = start + name.len();
            is_boundary(start.wrapping_sub(1))
                && is_boundary(end)
                && list.get(start..end).is_some_and(|listed| listed.eq_ignore_ascii_case(name))
                && !name.iter().any(u8::is_ascii_whitespace)
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_name_is_among_a_list_in_either_case() {
        let among = |name: &str| is_among("SPOS SPOSA\n  cut2d", name);
        assert!(["SPOS", "sposa", "CUT2D"].into_iter().all(among));
        assert!(!["", "SPO", "POS", "CUT2DF", "SPOS SPOSA"].into_iter().any(among));
    }
}
