//! The string functions. Positions count characters from 0, and -1 is "not found".

use super::functions::{OfValues, argument};
use super::value::{MAX_STRING_LENGTH, Value};
use crate::control::sinumerik::error::{BlockError, BlockResult};

pub(super) fn function(name: &str) -> Option<OfValues> {
    Some(match name {
        "STRLEN" => |list| Ok(Value::Number(text(list, 0)?.chars().count() as f64)),
        "TOUPPER" => |list| Value::string(&text(list, 0)?.to_ascii_uppercase()),
        "TOLOWER" => |list| Value::string(&text(list, 0)?.to_ascii_lowercase()),
        "INDEX" => |list| position(list, text(list, 0)?.find(letter(list)?)),
        "RINDEX" => |list| position(list, text(list, 0)?.rfind(letter(list)?)),
        "MATCH" => |list| position(list, text(list, 0)?.find(text(list, 1)?)),
        "MINDEX" => |list| {
            let wanted = text(list, 1)?;
            position(list, text(list, 0)?.find(|letter| wanted.contains(letter)))
        },
        "SUBSTR" => substring,
        "ISNUMBER" => |list| Ok(number_in(text(list, 0)?).is_some().into()),
        "NUMBER" => |list| {
            let text = text(list, 0)?;
            let number = number_in(text).map(Value::Number);
            number.ok_or_else(|| BlockError::alarm(14051, format!("\"{text}\" is not a number")))
        },
        "SPRINT" => formatted,
        _ => return None,
    })
}

fn text(list: &[Value], index: usize) -> BlockResult<&str> {
    argument(list, index)?.text()
}

fn letter(list: &[Value]) -> BlockResult<char> {
    Ok(char::from_u32(argument(list, 1)?.number()? as u32).unwrap_or_default())
}

fn position(list: &[Value], byte: Option<usize>) -> BlockResult<Value> {
    let text = text(list, 0)?;
    Ok(Value::Number(byte.map_or(-1.0, |byte| text[..byte].chars().count() as f64)))
}

fn substring(list: &[Value]) -> BlockResult<Value> {
    let count = |value: &Value| {
        usize::try_from(value.integer()?)
            .map_err(|_| BlockError::alarm(17020, "SUBSTR is given a negative position"))
    };
    let length = list.get(2).map_or(Ok(usize::MAX), count)?;
    let part: String =
        text(list, 0)?.chars().skip(count(argument(list, 1)?)?).take(length).collect();
    Value::string(&part)
}

fn number_in(text: &str) -> Option<f64> {
    let number: f64 = text.trim().to_ascii_uppercase().replace("EX", "E").parse().ok()?;
    number.is_finite().then_some(number)
}

/// `SPRINT`: `%[width][.decimals]` and a letter, much as in C.
fn formatted(list: &[Value]) -> BlockResult<Value> {
    let (mut rest, mut printed, mut used) = (text(list, 0)?, String::new(), 0);
    while let Some((before, format)) = rest.split_once('%')
        && printed.len() <= MAX_STRING_LENGTH
    {
        printed.push_str(before);
        let after_sizes =
            format.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.');
        let sizes = &format[..format.len() - after_sizes.len()];
        let (width, decimals) = sizes.split_once('.').unwrap_or((sizes, ""));
        let [width, decimals] =
            [width, decimals].map(|size| size.parse().ok().map(|size: usize| size.min(99)));
        let mut letters = after_sizes.chars();
        let kind = letters.next().unwrap_or('%').to_ascii_uppercase();
        rest = letters.as_str();
        if kind == '%' {
            printed.push('%');
            continue;
        }
        used += 1;
        let field = field(kind, argument(list, used)?, decimals)?;
        printed.push_str(&format!("{field:>0$}", width.unwrap_or(0)));
    }
    Value::string(&(printed + rest))
}

fn field(kind: char, value: &Value, decimals: Option<usize>) -> BlockResult<String> {
    Ok(match kind {
        'B' => if value.is_true()? { "TRUE" } else { "FALSE" }.to_owned(),
        'C' => char::from_u32(value.number()? as u32).unwrap_or_default().to_string(),
        'D' => value.integer()?.to_string(),
        'X' => format!("{:X}", value.integer()?),
        'F' | 'P' => format!("{:.*}", decimals.unwrap_or(6), value.number()?),
        'E' => format!("{:.*E}", decimals.unwrap_or(6), value.number()?).replace('E', "EX"),
        'S' => value.to_string().chars().take(decimals.unwrap_or(usize::MAX)).collect(),
        _ => value.to_string(),
    })
}
