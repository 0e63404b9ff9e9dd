//! Times as people read them.

/// `h:mm:ss`, with tenths under a minute.
pub(crate) fn clock(seconds: f64) -> String {
    let tenths = (seconds * 10.0).round() as u64;
    if tenths < 600 && !tenths.is_multiple_of(10) {
        return format!("0:00:{:02}.{}", tenths / 10, tenths % 10);
    }
    whole_clock(seconds)
}

/// `h:mm:ss`, for columns.
pub(crate) fn whole_clock(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    format!("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60)
}

/// A short stretch in seconds, a long one as a clock.
pub(crate) fn duration(seconds: f64) -> String {
    match seconds.abs() {
        ..0.995 => format!("{seconds:.2} s"),
        ..99.95 => format!("{seconds:.1} s"),
        _ => format!("{}{}", if seconds < 0.0 { "-" } else { "" }, whole_clock(seconds.abs())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clocks_round_and_carry() {
        let shown = [0.0, 1.15001, 59.97, 61.4, 3599.6, 90_000.0].map(clock);
        assert_eq!(shown, ["0:00:00", "0:00:01.2", "0:01:00", "0:01:01", "1:00:00", "25:00:00"]);
    }
}
