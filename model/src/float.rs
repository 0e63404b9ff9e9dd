//! The lesser and the greater of two numbers, for inner loops.

/// `f64::min` without its care for NaN, which costs in the inner loops.
#[inline]
pub fn least(one: f64, other: f64) -> f64 {
    if one < other { one } else { other }
}

#[inline]
pub fn most(one: f64, other: f64) -> f64 {
    if one > other { one } else { other }
}
