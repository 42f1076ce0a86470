//! Layout: indentation, long lines, comments, ranges and numbers.

const LINE_WIDTH: usize = 116;
const INDENT: &str = "    ";

/// Each line of `text` as a comment. Nothing in it can end the comment or become a directive to a tool.
pub(super) fn comment(text: &str) -> String {
    let line = |line: &str| {
        let printable: String = line.chars().map(in_ascii).collect();
        // Tools obey a comment that starts with their name, and a last backslash may join two lines.
        format!("//| {}", printable.replace('\\', "/")).trim_end().to_owned() + "\n"
    };
    text.lines().map(line).collect()
}

/// Some tools read nothing else.
fn in_ascii(letter: char) -> String {
    let spelt = match letter {
        ' '..='~' => return letter.into(),
        '′' | '‘' | '’' => "'",
        '″' | '“' | '”' => "\"",
        '−' | '–' | '—' => "-",
        '×' | '·' => "*",
        'µ' | 'μ' => "u",
        '±' => "+/-",
        '≤' => "<=",
        '≥' => ">=",
        '→' => "->",
        '…' => "...",
        _ => "?",
    };
    spelt.into()
}

/// `code` below the comment `text`, if there is one.
pub(super) fn commented(text: &str, code: &str) -> String {
    comment(text) + code
}

/// `[7:0] ` for a declaration of 8 bits, and nothing for 1.
pub(super) fn range(width: usize) -> String {
    if width == 1 { String::new() } else { format!("[{}:0] ", width - 1) }
}

/// `width` bits of `name` from `offset` up, where `name` has `declared` bits.
pub(super) fn select(name: &str, declared: usize, offset: usize, width: usize) -> String {
    match width {
        _ if width == declared => name.to_owned(),
        1 => format!("{name}[{offset}]"),
        _ => format!("{name}[{}:{offset}]", offset + width - 1),
    }
}

pub(super) fn number(value: u64, width: usize) -> String {
    match (width, value) {
        (1, _) => format!("1'b{value}"),
        (_, ..0xffff) => format!("{width}'d{value}"),
        _ => pattern(value, width),
    }
}

/// A number whose bits matter, and not its size.
pub(super) fn pattern(value: u64, width: usize) -> String {
    format!("{width}'{}{value:x}", if width == 1 { 'b' } else { 'h' })
}

/// `lines` one level further in.
pub(super) fn indented(lines: impl IntoIterator<Item = String>) -> impl Iterator<Item = String> {
    let indent =
        |line: &str| if line.is_empty() || line.starts_with('`') { line.into() } else { format!("{INDENT}{line}") };
    lines.into_iter().map(move |text| text.split('\n').map(indent).collect::<Vec<String>>().join("\n"))
}

/// `items` with a comma after each but the last.
pub(super) fn comma_separated(mut items: Vec<String>) -> Vec<String> {
    items.iter_mut().rev().skip(1).for_each(|item| item.push(','));
    items
}

/// `lines` as one text, with each long one broken where it is least deeply nested.
pub(super) fn wrapped(lines: impl IntoIterator<Item = String>) -> String {
    let mut text = String::new();
    for lines in lines {
        for line in lines.split('\n') {
            let margin = " ".repeat(line.len() - line.trim_start().len() + 2 * INDENT.len());
            let mut rest = line.to_owned();
            while let Some(place) = break_place(&rest, margin.len()) {
                text += &format!("{}\n", &rest[..place]);
                rest = format!("{margin}{}", &rest[place + 1..]);
            }
            text += &format!("{rest}\n");
        }
    }
    text
}

/// The blank at which a line that is too long should end: before an operator or after a comma.
fn break_place(line: &str, margin: usize) -> Option<usize> {
    if line.len() <= LINE_WIDTH || line.contains("//") {
        return None;
    }
    let mut depth = 0;
    let mut best = None;
    for (place, letter) in line[..LINE_WIDTH].char_indices() {
        depth += i32::from("({".contains(letter)) - i32::from(")}".contains(letter));
        let is_joint =
            letter == ' ' && (line[place + 1..].starts_with(['&', '|', '^', '?', ':']) || line[..place].ends_with(','));
        if is_joint && place > margin + 24 && best.is_none_or(|(least, _)| depth <= least) {
            best = Some((depth, place));
        }
    }
    best.map(|(_, place)| place)
}
