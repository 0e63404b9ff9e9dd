//! Pieces of HTML. Users' text gets in through [`text`] alone.

use crate::report::escape;

/// The most rows of a table, or items of a list.
pub(super) const MAX_ROWS: usize = 300;
/// In bytes; a comment may be any length.
const MAX_TEXT: usize = 600;

/// Safe between tags and in a quoted attribute.
pub(super) fn text(raw: &str) -> String {
    let shown = &raw[..raw.floor_char_boundary(MAX_TEXT)];
    escape::xml(shown) + if shown.len() < raw.len() { "…" } else { "" }
}

/// [`text`], with what it quotes set as code.
pub(super) fn sentence(message: &str) -> String {
    escape::with_code(&text(message), str::to_owned)
}

/// Nothing if `body` is empty.
pub(super) fn card(class: &str, title: &str, body: &str) -> String {
    if body.is_empty() {
        return String::new();
    }
    format!("<section class=\"card {class}\"><h2>{title}</h2>\n{body}</section>\n")
}

/// Takes the listing, the view and the charts to a line.
pub(super) fn line_link(file: &str, line: u32, label: &str) -> String {
    let (file, label) = (text(file), text(label));
    format!("<button class=\"link\" data-file=\"{file}\" data-line=\"{line}\">{label}</button>")
}

pub(super) fn bar(share: f64) -> String {
    let percent = if share > 0.0 { share.min(1.0) * 100.0 } else { 0.0 };
    format!("<span class=\"bar\"><span style=\"width:{percent:.1}%\"></span></span>")
}

/// Says that only `shown` of `count` are on the page.
pub(super) fn more(count: usize, shown: usize) -> String {
    match count.saturating_sub(shown) {
        0 => String::new(),
        more => format!("<p class=\"more\">And {more} more, which the JSON report lists.</p>\n"),
    }
}

/// A row's attributes and its cells, as HTML.
pub(super) type TableRow = (String, Vec<String>);

/// A heading that starts with `>` is over numbers. Columns with nothing in them are left out.
pub(super) fn table(headings: &[&str], rows: impl ExactSizeIterator<Item = TableRow>) -> String {
    let count = rows.len();
    let rows = rows.take(MAX_ROWS).collect::<Vec<_>>();
    if rows.is_empty() {
        return String::new();
    }
    let is_used = |&column: &usize| rows.iter().any(|(_, cells)| !cells[column].is_empty());
    let columns = (0..headings.len()).filter(is_used).collect::<Vec<_>>();
    let cell = |tag: &str, column: usize, content: &str| {
        let class = if headings[column].starts_with('>') { " class=\"number\"" } else { "" };
        format!("<{tag}{class}>{content}</{tag}>")
    };
    let mut html = "<div class=\"table\"><table><thead><tr>".to_owned();
    html.extend(columns.iter().map(|&at| cell("th", at, headings[at].trim_start_matches('>'))));
    html += "</tr></thead><tbody>\n";
    for (attributes, cells) in &rows {
        let cells = columns.iter().map(|&at| cell("td", at, &cells[at])).collect::<String>();
        html += &format!("<tr{attributes}>{cells}</tr>\n");
    }
    html + "</tbody></table></div>\n" + &more(count, MAX_ROWS)
}
