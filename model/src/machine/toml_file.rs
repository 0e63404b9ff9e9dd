//! Messages about a settings file that someone wrote by hand.

/// Puts serde's messages in the words of a settings file, with a suggestion.
pub fn reword(message: &str) -> String {
    let kinds = [("unknown field", "key"), ("unknown variant", "value")];
    let mut quoted = message.split('`').skip(1).step_by(2);
    let kind = kinds.iter().find(|(start, _)| message.starts_with(start));
    let (Some((_, kind)), Some(word)) = (kind, quoted.next()) else {
        return message.replace("f64", "a number").replace("u32", "a whole number, 0 or more");
    };
    let known: Vec<&str> = quoted.collect();
    match closest(word, &known) {
        Some(meant) => format!("unknown {kind} `{word}`; did you mean `{meant}`?"),
        None => format!("unknown {kind} `{word}`; the {kind}s here are {}", known.join(", ")),
    }
}

/// The known name that `word` is most likely a slip for.
pub fn closest<'a>(word: &str, known: &[&'a str]) -> Option<&'a str> {
    let word = word.to_lowercase();
    let likeness = |name: &str| {
        let part = if word.len() > 2 && name.contains(&word) { 0.5 } else { 0.0 };
        strsim::normalized_damerau_levenshtein(&word, name) + part
    };
    let scored = known.iter().map(|&name| (likeness(name), name));
    scored.filter(|&(score, _)| score >= 0.6).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}
