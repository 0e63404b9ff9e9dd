use super::*;
use crate::{Cursor, Text};

fn blocks(text: &Text) -> Vec<(u32, Block)> {
    let mut blocks = Vec::new();
    Reader::new(text).scan(Cursor::START, |start, block| {
        blocks.push((start.line, block.clone()));
        true
    });
    blocks
}

fn first(text: &str) -> Block {
    blocks(&text.into()).remove(0).1
}

fn words(text: &str) -> String {
    let block = first(text);
    assert_eq!(block.error, None, "{text}");
    let show = |word: &Word| match word.value {
        Operand::Number { value, .. } => format!("{}{value}", word.address as char),
        _ => format!("{}?", word.address as char),
    };
    block.words.iter().map(show).collect::<Vec<_>>().join(" ")
}

fn postfix(expression: &str) -> Vec<Op> {
    let block = first(&format!("#1={expression}"));
    let [Statement::Assign { value, .. }] = block.statements[..] else { panic!("{block:?}") };
    block.ops_of(value).to_vec()
}

#[test]
fn blanks_and_case_mean_nothing() {
    for text in ["G1X-10.5Y.5", "g01 x -10.5\ty+0.50;", "N5 G 1 X-1 0.5 (NOTE) Y.5\r"] {
        assert_eq!(words(text), "G1 X-10.5 Y0.5");
    }
}

#[test]
fn comments_end_where_their_author_meant() {
    for text in
        ["(A (B) C) X1", "(A (B) X1", "(A) B) X1", "(A;%#) X1 (B)", "X1 (OPEN", "(A (B) X1 (C)"]
    {
        assert_eq!(words(text), "X1", "{text}");
    }
}

#[test]
fn a_semicolon_ends_a_block_but_not_the_line() {
    let lines: Vec<u32> = blocks(&"X1;X2;\nX3".into()).iter().map(|(line, _)| *line).collect();
    assert_eq!(lines, [1, 1, 2]);
}

#[test]
fn headers_take_every_form() {
    assert_eq!(first("%O0003(PART)").header, Some(Header::Number(3)));
    assert_eq!(first(":0097").header, Some(Header::Number(97)));
    assert_eq!(first("<PART_1>").header, Some(Header::Name(Span { start: 1, end: 7 })));
}

#[test]
fn skip_marks_cover_the_rest_of_the_block() {
    assert_eq!(first("/3 N1 X1").skip, 1 << 3);
    let skips: Vec<u16> = first("Z-1.0/M08").words.iter().map(|word| word.skip).collect();
    assert_eq!(skips, [0, 1 << 1]);
}

#[test]
fn corners_and_computed_words_are_words() {
    assert_eq!(words("X-#1 Y[#2+1],R2. G#8"), "X? Y? r2 G?");
}

#[test]
fn and_binds_like_times_and_or_like_plus() {
    let number = Op::Number;
    assert_eq!(
        postfix("1OR2AND3-4"),
        [number(1.0), number(2.0), number(3.0), Op::And, Op::Or, number(4.0), Op::Subtract]
    );
}

#[test]
fn atan_takes_two_brackets() {
    let (one, two) = (Op::Number(1.0), Op::Number(2.0));
    assert_eq!(postfix("ATAN[1]/[2]"), [one, two, Op::Atan2]);
    assert_eq!(postfix("ATAN[1,2]"), [one, two, Op::Atan2]);
    assert_eq!(postfix("ATAN[1]/2"), [one, Op::Call(Function::Atan), two, Op::Divide]);
}

#[test]
fn keywords_may_be_cut_short() {
    assert!(matches!(first("WH[#1LT2]DO1").statements[..], [Statement::While { id: 1, .. }]));
    assert!(matches!(first("GO10").statements[..], [Statement::Goto { condition: None, .. }]));
    assert!(matches!(
        first("IF[#1EQ#0]GO TO #22").statements[..],
        [Statement::Goto { condition: Some(_), .. }]
    ));
    assert_eq!(postfix("RO[FI[#2]]")[1..], [Op::Call(Function::Fix), Op::Call(Function::Round)]);
}

#[test]
fn faults_name_their_cause_and_place() {
    let deep = format!("#1={}1", "[".repeat(1000));
    for (text, kind, start) in [
        ("G1 X1,5", SyntaxErrorKind::DecimalComma, 5),
        ("#1=1,5", SyntaxErrorKind::DecimalComma, 4),
        ("GO1 X5.", SyntaxErrorKind::LetterO, 1),
        ("MO3", SyntaxErrorKind::LetterO, 1),
        ("X1O.", SyntaxErrorKind::LetterO, 2),
        ("01000", SyntaxErrorKind::ZeroForO, 0),
        ("G1 X Y1", SyntaxErrorKind::NoValue('X'), 3),
        ("X1.2.3", SyntaxErrorKind::SecondPoint, 4),
        ("X#1+2", SyntaxErrorKind::BareExpression, 3),
        ("G1 #1=2", SyntaxErrorKind::Mixed, 0),
        ("G1 Х5", SyntaxErrorKind::Stray('Х'), 3),
        ("#1=[2", SyntaxErrorKind::Expected("`]`"), 5),
        (&deep, SyntaxErrorKind::TooDeep, 35),
    ] {
        let error = first(text).error.unwrap_or_else(|| panic!("{text} was read"));
        assert_eq!((error.kind, error.span.start), (kind, start), "{text}");
    }
}

#[test]
fn a_block_has_a_longest_length() {
    for text in ["X1".repeat(40_000), format!("#1=1{}", "+1".repeat(6000))] {
        assert_eq!(first(&text).error.map(|error| error.kind), Some(SyntaxErrorKind::TooLong));
    }
}

#[test]
fn reading_goes_on_after_a_bad_block() {
    let read = blocks(&"G1 X?\nY2. ; go on\nZ3.".into());
    let faults: Vec<_> = read.iter().map(|(_, block)| block.error.is_some()).collect();
    assert_eq!(faults, [true, false, true, false]);
    assert_eq!(read[3].0, 3);
}
