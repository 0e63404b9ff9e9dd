//! Blanks, comments, numbers and keywords. Blanks mean nothing, even inside a number.

use nom::Parser;
use nom::bytes::complete::take_while;
use nom::combinator::opt;

use super::SyntaxErrorKind;
use super::error::{Parsed, fail, mismatch};

/// More would not fit the mantissa, and no control takes as many.
const MAX_DIGITS: usize = 18;
const POWERS_OF_TEN: [f64; MAX_DIGITS + 1] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18,
];

#[inline]
pub(super) fn spaces(mut input: &[u8]) -> &[u8] {
    while let [b' ' | b'\t' | b'\r', rest @ ..] = input {
        input = rest;
    }
    input
}

/// Skips spaces and comments.
#[inline]
pub(super) fn blanks(input: &[u8]) -> &[u8] {
    let mut input = spaces(input);
    while input.first() == Some(&b'(') {
        input = spaces(comment(input).0);
    }
    input
}

/// Takes the comment that `input` starts with, and gives its text.
///
/// A control ends a comment at the first `)`, but one with nested or stray parentheses is mended
/// on loading, so such a comment runs on to the `)` that its author meant.
pub(super) fn comment(input: &[u8]) -> (&[u8], &[u8]) {
    /// How far past a `)` a better end is looked for, which keeps a long line linear.
    const REACH: usize = 256;
    let body = &input[1..];
    let first = memchr::memchr2(b')', b'\n', body).unwrap_or(body.len());
    if body.get(first) != Some(&b')') {
        return (&body[first..], &body[..first]);
    }
    let mut depth = memchr::memchr_iter(b'(', &body[..first]).count();
    let mut end = first;
    for (index, &byte) in body.iter().enumerate().skip(first + 1).take(REACH) {
        match byte {
            b'\n' => break,
            b'(' if depth == 0 => break,
            b'(' => depth += 1,
            b')' if depth <= 1 => (depth, end) = (0, index),
            b')' => depth -= 1,
            _ => {}
        }
    }
    (&body[end + 1..], &body[..end])
}

pub(super) fn symbol<'a>(byte: u8, name: &'static str) -> impl Fn(&'a [u8]) -> Parsed<'a, ()> {
    move |input| match blanks(input) {
        [first, rest @ ..] if *first == byte => Ok((rest, ())),
        other => mismatch(other, name),
    }
}

/// A macro keyword, which may be cut to its first two letters.
pub(super) fn keyword<'a>(name: &'static str) -> impl Fn(&'a [u8]) -> Parsed<'a, ()> {
    move |input| {
        let start = blanks(input);
        let (mut rest, mut matched) = (start, 0);
        for letter in name.bytes() {
            match spaces(rest) {
                [first, after @ ..] if first.to_ascii_uppercase() == letter => rest = after,
                _ => break,
            }
            matched += 1;
        }
        if matched >= 2 { Ok((rest, ())) } else { mismatch(start, name) }
    }
}

/// An unsigned number, and whether it has a decimal point.
#[inline]
pub(super) fn number(input: &[u8]) -> Parsed<'_, (f64, bool)> {
    let (mut mantissa, mut digits, mut whole_digits) = (0_u64, 0, None);
    let (mut rest, mut end) = (input, input);
    loop {
        match rest.first() {
            Some(digit @ b'0'..=b'9') if digits < MAX_DIGITS => {
                mantissa = mantissa * 10 + u64::from(digit - b'0');
                digits += 1;
            }
            Some(b'0'..=b'9') if whole_digits.is_none() => {
                return fail(input, SyntaxErrorKind::TooManyDigits);
            }
            Some(b'0'..=b'9') => {}
            Some(b'.') if whole_digits.is_none() => whole_digits = Some(digits),
            Some(b'.') => return fail(rest, SyntaxErrorKind::SecondPoint),
            Some(b' ' | b'\t') => {
                rest = &rest[1..];
                continue;
            }
            _ => break,
        }
        rest = &rest[1..];
        end = rest;
    }
    if digits == 0 {
        return mismatch(input, "a number");
    }
    let decimals = digits - whole_digits.unwrap_or(digits);
    Ok((end, (mantissa as i64 as f64 / POWERS_OF_TEN[decimals], whole_digits.is_some())))
}

/// The fast path: a signed number as a post writes it, with no blank inside, and whether it has a
/// decimal point. `None` leaves it to [`number`].
#[inline(always)]
pub(super) fn tidy_number(input: &[u8]) -> Option<(&[u8], f64, bool)> {
    let is_negative = input.first() == Some(&b'-');
    let (mut at, mut mantissa) = (usize::from(is_negative), 0_u64);
    let mut take_digits = |at: &mut usize| {
        let start = *at;
        while let Some(digit @ 0..10) = input.get(*at).map(|byte| byte.wrapping_sub(b'0')) {
            mantissa = mantissa.wrapping_mul(10).wrapping_add(digit.into());
            *at += 1;
        }
        *at - start
    };
    let whole_digits = take_digits(&mut at);
    let has_point = input.get(at) == Some(&b'.');
    at += usize::from(has_point);
    let decimals = if has_point { take_digits(&mut at) } else { 0 };
    let rest = &input[at..];
    let goes_on = matches!(spaces(rest), [b'0'..=b'9' | b'.', ..]);
    if goes_on || !(1..=MAX_DIGITS).contains(&(whole_digits + decimals)) {
        return None;
    }
    let size = mantissa as i64 as f64 / POWERS_OF_TEN[decimals];
    Some((rest, if is_negative { -size } else { size }, has_point))
}

/// The number of a block, a program, a variable or a loop.
pub(super) fn whole_number(input: &[u8]) -> Parsed<'_, u32> {
    let (rest, (value, _)) = number(input)?;
    if value > f64::from(u32::MAX) {
        return fail(input, SyntaxErrorKind::TooManyDigits);
    }
    Ok((rest, value as u32))
}

/// `/` or `/n`, as the bit of its switch.
pub(super) fn skip_mark(input: &[u8]) -> Parsed<'_, u16> {
    let level = nom::character::complete::one_of("123456789");
    let (rest, ((), level)) = (symbol(b'/', "`/`"), opt(level)).parse(input)?;
    Ok((rest, 1 << level.and_then(|level| level.to_digit(10)).unwrap_or(1)))
}

/// The text between `<` and `>`.
pub(super) fn file_name(input: &[u8]) -> Parsed<'_, &[u8]> {
    let name = take_while(|byte| !matches!(byte, b'>' | b'\n'));
    nom::sequence::delimited(symbol(b'<', "`<`"), name, symbol(b'>', "`>`")).parse(input)
}

pub(super) fn at_block_end(input: &[u8]) -> bool {
    matches!(input.first(), None | Some(b'\n' | b';' | b'%'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fast_path_reads_a_number_as_the_full_one_does() {
        let alphabet = b"0179. X";
        let mut taken = 0;
        for code in 0..alphabet.len().pow(6) {
            let letter = |place| alphabet[code / alphabet.len().pow(place) % alphabet.len()];
            let text: Vec<u8> = (0..6).map(letter).collect();
            if let Some((rest, value, point)) = tidy_number(&text) {
                assert_eq!(number(&text).ok(), Some((rest, (value, point))), "{text:?}");
                taken += 1;
            }
        }
        assert!(taken > 10_000);
        assert_eq!(tidy_number(b"-.25Y"), Some((&b"Y"[..], -0.25, true)));
        assert_eq!(tidy_number(&[b'9'; 30]), None);
    }
}
