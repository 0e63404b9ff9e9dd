//! Macro B expressions, written to the block in postfix order.

use nom::Parser;
use nom::combinator::opt;

use super::error::{Parsed, fail, mismatch};
use super::token::{blanks, keyword, number, symbol, whole_number};
use super::{Block, Expression, Function, Op, SyntaxErrorKind};

/// Far more than any control takes. It bounds the parser's recursion.
pub const MAX_BRACKET_DEPTH: u8 = 32;

/// Bounds the memory of one block.
const MAX_OPS: usize = 10_000;

/// Loosest first. Operators of one level bind left to right.
const LEVELS: [&[(&str, Op)]; 3] = [
    &[
        ("EQ", Op::Equal),
        ("NE", Op::NotEqual),
        ("GT", Op::Greater),
        ("GE", Op::AtLeast),
        ("LT", Op::Less),
        ("LE", Op::AtMost),
    ],
    &[("+", Op::Add), ("-", Op::Subtract), ("OR", Op::Or), ("XOR", Op::Xor)],
    &[("*", Op::Multiply), ("/", Op::Divide), ("AND", Op::And), ("MOD", Op::Modulo)],
];

const FUNCTIONS: [(&str, Op); 18] = [
    ("SIN", Op::Call(Function::Sin)),
    ("COS", Op::Call(Function::Cos)),
    ("TAN", Op::Call(Function::Tan)),
    ("ASIN", Op::Call(Function::Asin)),
    ("ACOS", Op::Call(Function::Acos)),
    ("ATAN", Op::Call(Function::Atan)),
    ("SQRT", Op::Call(Function::Sqrt)),
    ("ABS", Op::Call(Function::Abs)),
    ("LN", Op::Call(Function::Ln)),
    ("EXP", Op::Call(Function::Exp)),
    ("ROUND", Op::Call(Function::Round)),
    ("FIX", Op::Call(Function::Fix)),
    ("FUP", Op::Call(Function::Fup)),
    ("BIN", Op::Call(Function::Bin)),
    ("BCD", Op::Call(Function::Bcd)),
    ("ADP", Op::Call(Function::Adp)),
    ("PRM", Op::Call(Function::Prm)),
    ("POW", Op::Power),
];

/// Other spellings that 30i controls take.
const SPELLINGS: [(&str, Op); 2] =
    [("ATN", Op::Call(Function::Atan)), ("RND", Op::Call(Function::Round))];

/// A whole expression, comparisons included.
pub(super) fn expression<'a>(input: &'a [u8], block: &mut Block) -> Parsed<'a, Expression> {
    record(block, |writer| writer.level(input, 0))
}

/// What may follow an address or GOTO: a signed number, variable or bracket.
pub(super) fn operand<'a>(input: &'a [u8], block: &mut Block) -> Parsed<'a, Expression> {
    record(block, |writer| writer.signed(input))
}

/// The number of the variable that follows a `#`.
pub(super) fn variable_number<'a>(input: &'a [u8], block: &mut Block) -> Parsed<'a, Expression> {
    record(block, |writer| match opt(whole_number).parse(input)? {
        (rest, Some(number)) => writer.write(rest, Op::Number(number.into())),
        (rest, None) => writer.bracket(rest),
    })
}

fn record<'a>(
    block: &mut Block,
    parse: impl FnOnce(&mut Writer) -> Parsed<'a, ()>,
) -> Parsed<'a, Expression> {
    let start = block.ops.len() as u32;
    let (rest, ()) = parse(&mut Writer { block, depth: 0 })?;
    Ok((rest, Expression { start, end: block.ops.len() as u32 }))
}

struct Writer<'b> {
    block: &'b mut Block,
    depth: u8,
}

impl Writer<'_> {
    fn write<'a>(&mut self, rest: &'a [u8], op: Op) -> Parsed<'a, ()> {
        if self.block.ops.len() == MAX_OPS {
            return fail(rest, SyntaxErrorKind::TooLong);
        }
        self.block.ops.push(op);
        Ok((rest, ()))
    }

    fn level<'a>(&mut self, input: &'a [u8], level: usize) -> Parsed<'a, ()> {
        let Some(operators) = LEVELS.get(level) else { return self.signed(input) };
        let (mut input, ()) = self.level(input, level + 1)?;
        while let Some((rest, op)) = one_of(input, operators) {
            let (rest, ()) = self.level(rest, level + 1)?;
            (input, ()) = self.write(rest, op)?;
        }
        Ok((input, ()))
    }

    fn signed<'a>(&mut self, input: &'a [u8]) -> Parsed<'a, ()> {
        let (mut input, mut negative) = (blanks(input), false);
        while let [sign @ (b'+' | b'-'), rest @ ..] = input {
            negative ^= *sign == b'-';
            input = blanks(rest);
        }
        let (rest, ()) = self.primary(input)?;
        if negative { self.write(rest, Op::Negate) } else { Ok((rest, ())) }
    }

    fn primary<'a>(&mut self, input: &'a [u8]) -> Parsed<'a, ()> {
        match input {
            [b'[', ..] => self.bracket(input),
            [b'#', rest @ ..] => match opt(whole_number).parse(rest)? {
                (rest, Some(number)) => self.write(rest, Op::Variable(number)),
                (rest, None) => {
                    let (rest, ()) = self.bracket(rest)?;
                    self.write(rest, Op::Indirect)
                }
            },
            [b'0'..=b'9' | b'.', ..] => {
                let (rest, (value, _)) = number(input)?;
                self.write(rest, Op::Number(value))
            }
            _ => self.function(input),
        }
    }

    fn function<'a>(&mut self, input: &'a [u8]) -> Parsed<'a, ()> {
        let Some((rest, op)) = one_of(input, &SPELLINGS)
            .filter(|(rest, _)| blanks(rest).starts_with(b"["))
            .or_else(|| one_of(input, &FUNCTIONS))
        else {
            return mismatch(input, "a number, a variable or a function");
        };
        let (rest, ()) = self.open(rest)?;
        let is_atan = op == Op::Call(Function::Atan);
        let comma = symbol(b',', "`,`");
        if op == Op::Power || (is_atan && comma(rest).is_ok()) {
            let (rest, ()) = self.level(comma(rest)?.0, 0)?;
            let (rest, ()) = self.close(rest)?;
            return self.write(rest, if is_atan { Op::Atan2 } else { op });
        }
        let (rest, ()) = self.close(rest)?;
        match symbol(b'/', "`/`")(rest) {
            Ok((second, ())) if is_atan && blanks(second).starts_with(b"[") => {
                let (rest, ()) = self.bracket(second)?;
                self.write(rest, Op::Atan2)
            }
            _ => self.write(rest, op),
        }
    }

    fn bracket<'a>(&mut self, input: &'a [u8]) -> Parsed<'a, ()> {
        let (rest, ()) = self.open(input)?;
        self.close(rest)
    }

    /// A `[` and the expression after it.
    fn open<'a>(&mut self, input: &'a [u8]) -> Parsed<'a, ()> {
        let (rest, ()) = symbol(b'[', "`[`")(input)?;
        self.depth += 1;
        if self.depth > MAX_BRACKET_DEPTH {
            return fail(input, SyntaxErrorKind::TooDeep);
        }
        self.block.bracket_depth = self.block.bracket_depth.max(self.depth);
        self.level(rest, 0)
    }

    fn close<'a>(&mut self, input: &'a [u8]) -> Parsed<'a, ()> {
        self.depth -= 1;
        symbol(b']', "`]`")(input)
    }
}

fn one_of<'a>(input: &'a [u8], names: &[(&'static str, Op)]) -> Option<(&'a [u8], Op)> {
    let input = blanks(input);
    let first = input.first()?.to_ascii_uppercase();
    names.iter().filter(|(name, _)| name.as_bytes()[0] == first).find_map(|&(name, op)| {
        let rest = if name.len() == 1 { &input[1..] } else { keyword(name)(input).ok()?.0 };
        Some((rest, op))
    })
}
