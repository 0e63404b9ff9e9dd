//! Numbers in messages.

/// To a thousandth, without trailing zeros.
pub fn number(value: f64) -> String {
    ((value * 1e3).round() / 1e3 + 0.0).to_string()
}

/// A length, in the form that reports turn to inches.
pub fn mm(length: f64) -> String {
    format!("{} mm", number(length))
}
