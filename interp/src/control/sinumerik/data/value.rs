//! A value of any of the control's types.

use std::fmt;
use std::sync::Arc;

use ncproof_parser::sinumerik::Type;

use super::frame::FrameValue;
use crate::control::sinumerik::error::{BlockError, BlockResult};

/// The longest string that an expression may build. A control's variables hold 400 characters.
pub(crate) const MAX_STRING_LENGTH: usize = 1024;

/// INT, REAL, BOOL and CHAR are all numbers; a variable's type rounds what is stored in it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    Text(Arc<str>),
    Axis(AxisId),
    Frame(Arc<FrameValue>),
}

/// X, Y and Z, then the extra axes in the order of [`ncproof_model::path::EXTRA_AXIS_NAMES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct AxisId(pub(crate) usize);

impl AxisId {
    pub(crate) const COUNT: usize = 9;
    const LETTERS: &[u8; Self::COUNT] = b"XYZABCUVW";

    pub(crate) fn of_letter(letter: u8) -> Option<Self> {
        Self::LETTERS.iter().position(|&known| known == letter).map(Self)
    }

    /// By its channel name, `X`, or by its usual machine names, `X1` and `MX1`.
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name.as_bytes() {
            [letter] | [letter, b'1'] | [b'M', letter, b'1'] => {
                Self::of_letter(letter.to_ascii_uppercase())
            }
            _ => None,
        }
    }

    pub(crate) fn is_rotary(self) -> bool {
        (3..6).contains(&self.0)
    }
}

impl fmt::Display for AxisId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        char::from(Self::LETTERS[self.0]).fmt(out)
    }
}

impl Value {
    pub(crate) const ZERO: Self = Self::Number(0.0);

    /// What a new variable holds.
    pub(crate) fn default_of(kind: Type) -> Self {
        match kind {
            Type::String(_) => Self::Text("".into()),
            Type::Frame => FrameValue::default().into(),
            _ => Self::ZERO,
        }
    }

    /// The result of arithmetic, which must be finite.
    #[inline]
    pub(crate) fn computed(number: f64) -> BlockResult<Self> {
        if number.is_finite() {
            Ok(Self::Number(number))
        } else {
            Err(BlockError::alarm(14051, "the result of a calculation is not a finite number"))
        }
    }

    pub(crate) fn string(text: &str) -> BlockResult<Self> {
        if text.len() > MAX_STRING_LENGTH {
            return Err(BlockError::limit(format!(
                "a string is longer than {MAX_STRING_LENGTH} bytes"
            )));
        }
        Ok(Self::Text(text.into()))
    }

    #[inline]
    pub(crate) fn number(&self) -> BlockResult<f64> {
        self.as_number().ok_or_else(|| self.mismatch("a number"))
    }

    /// A single character counts as its code.
    #[inline]
    pub(super) fn as_number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Text(text) => text.parse::<char>().ok().map(|letter| u32::from(letter).into()),
            _ => None,
        }
    }

    /// Rounded, as the control turns a REAL into an INT.
    pub(crate) fn integer(&self) -> BlockResult<i32> {
        let number = self.number()?.round();
        if number < i32::MIN.into() || number > i32::MAX.into() {
            return Err(BlockError::alarm(14051, format!("{number:e} is too large for an INT")));
        }
        Ok(number as i32)
    }

    pub(crate) fn is_true(&self) -> BlockResult<bool> {
        match self {
            Self::Text(text) => Ok(!text.is_empty()),
            _ => Ok(self.number()? != 0.0),
        }
    }

    pub(crate) fn text(&self) -> BlockResult<&str> {
        match self {
            Self::Text(text) => Ok(text),
            _ => Err(self.mismatch("a string")),
        }
    }

    pub(crate) fn axis(&self) -> BlockResult<AxisId> {
        match self {
            Self::Axis(axis) => Ok(*axis),
            _ => Err(self.mismatch("an axis")),
        }
    }

    pub(crate) fn frame(&self) -> BlockResult<&FrameValue> {
        match self {
            Self::Frame(frame) => Ok(frame),
            _ => Err(self.mismatch("a frame")),
        }
    }

    /// The value as a variable of type `kind` stores it.
    #[inline]
    pub(crate) fn converted(self, kind: Type) -> BlockResult<Self> {
        Ok(match (kind, &self) {
            (Type::Real, _) => Self::Number(self.number()?),
            (Type::Int | Type::Char, _) => Self::Number(self.integer()?.into()),
            (Type::Bool, _) => self.is_true()?.into(),
            (Type::String(longest), Self::Text(text)) if text.chars().count() > longest => {
                let message = format!("\"{text}\" doesn't fit a STRING[{longest}]");
                return Err(BlockError::refused(message));
            }
            (Type::String(_), Self::Number(code)) => Self::Text(
                char::from_u32(*code as u32)
                    .filter(|_| *code > 0.0)
                    .into_iter()
                    .collect::<String>()
                    .into(),
            ),
            (Type::String(_), _) => self.text().map(|_| ()).map(|()| self)?,
            (Type::Axis, _) => Self::Axis(self.axis()?),
            (Type::Frame, _) => self.frame().map(|_| ()).map(|()| self)?,
        })
    }

    #[cold]
    fn mismatch(&self, wanted: &str) -> BlockError {
        let found = match self {
            Self::Number(_) => "a number",
            Self::Text(_) => "a string",
            Self::Axis(_) => "an axis",
            Self::Frame(_) => "a frame",
        };
        BlockError::refused(format!("{found} stands where {wanted} is needed"))
    }
}

/// As `<<` prints it.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => {
                let digits = format!("{number:.10}");
                match digits.trim_end_matches('0').trim_end_matches('.') {
                    "-0" => out.write_str("0"),
                    digits => out.write_str(digits),
                }
            }
            Self::Text(text) => out.write_str(text),
            Self::Axis(axis) => axis.fmt(out),
            Self::Frame(_) => out.write_str("FRAME"),
        }
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Number(f64::from(u8::from(flag)))
    }
}

impl From<FrameValue> for Value {
    fn from(frame: FrameValue) -> Self {
        Self::Frame(Arc::new(frame))
    }
}
