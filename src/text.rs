//! Numbers and names as people read them.

use std::borrow::Cow;

/// `1234567` as `1,234,567`.
pub(crate) fn commas(number: usize) -> String {
    let digits = number.to_string();
    let mut grouped = String::with_capacity(digits.len() * 4 / 3);
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// `1 hit`, `2 hits`, `2 matches`, `3 copies`.
pub(crate) fn counted(number: usize, noun: &str) -> String {
    let noun = match noun.strip_suffix('y') {
        _ if number == 1 => noun.to_owned(),
        Some(stem) => format!("{stem}ies"),
        None if noun.ends_with("ch") => format!("{noun}es"),
        None => format!("{noun}s"),
    };
    format!("{} {noun}", commas(number))
}

/// A distance: whole if it is a count of edits, else to four significant digits.
pub(crate) fn significant(value: f64) -> String {
    match value {
        _ if value.is_nan() => "…".to_owned(),
        _ if value.fract() == 0.0 || value >= 1000.0 => commas(value as usize),
        _ => format!("{value:.*}", (3.0 - value.log10().floor()).clamp(0.0, 8.0) as usize),
    }
}

/// A name cut in the middle to `width` characters: reads often differ only at their ends.
pub(crate) fn shortened(name: &str, width: usize) -> String {
    let length = name.chars().count();
    if length <= width {
        return name.to_owned();
    }
    let (head, tail) = (width.saturating_sub(1) / 2, width / 2);
    name.chars().take(head).chain(['…']).chain(name.chars().skip(length - tail)).collect()
}

/// Bases or residues as text.
pub(crate) fn as_text(residues: &[u8]) -> Cow<'_, str> {
    // The strict check is many times quicker, and nearly always passes.
    str::from_utf8(residues).map_or_else(|_| String::from_utf8_lossy(residues), Cow::Borrowed)
}

/// Text with its control characters replaced, so that it cannot steer a terminal or split a table.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return Cow::Borrowed(text);
    }
    let harmless = |c: char| match c {
        '\t' => ' ',
        c if c.is_control() => '?',
        c => c,
    };
    Cow::Owned(text.chars().map(harmless).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_and_nouns_agree() {
        assert_eq!(commas(999), "999");
        assert_eq!(commas(1_234_567), "1,234,567");
        assert_eq!(counted(1, "copy"), "1 copy");
        assert_eq!(counted(2, "copy"), "2 copies");
        assert_eq!(counted(2103, "match"), "2,103 matches");
    }

    #[test]
    fn control_characters_are_replaced() {
        assert_eq!(printable("a\x1b[2J\tb\u{9b}"), "a?[2J b?");
    }
}
