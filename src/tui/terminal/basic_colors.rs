//! crossterm spells even the first 16 colours as palette indices, which a 16-colour terminal does
//! not understand. This respells them.

/// Rewrites `38;5;1` as `31`, `48;5;12` as `104`, and so on, in every colour code of `codes`.
pub(super) fn shorten(codes: &str) -> String {
    let mut pieces = codes.split("\x1b[");
    let mut shortened = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        shortened.push_str("\x1b[");
        let end = piece.find(|c: char| !c.is_ascii_digit() && c != ';').unwrap_or(piece.len());
        let (parameters, rest) = piece.split_at(end);
        match rest.starts_with('m') && parameters.contains("8;5;") {
            true => shortened.push_str(&respell(parameters)),
            false => shortened.push_str(parameters),
        }
        shortened.push_str(rest);
    }
    shortened
}

fn respell(parameters: &str) -> String {
    let numbers: Vec<u32> =
        parameters.split(';').map(|number| number.parse().unwrap_or(0)).collect();
    let (mut rest, mut spelled) = (&numbers[..], Vec::new());
    loop {
        let (text, taken) = match *rest {
            [] => return spelled.join(";"),
            [layer @ (38 | 48), 5, index @ 0..8, ..] => ((layer - 8 + index).to_string(), 3),
            [layer @ (38 | 48), 5, index @ 8..16, ..] => ((layer + 44 + index).to_string(), 3),
            [layer, 5, index, ..] => (format!("{layer};5;{index}"), 3),
            [other, ..] => (other.to_string(), 1),
        };
        spelled.push(text);
        rest = &rest[taken..];
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_first_sixteen_colours_change() {
        let codes = "\x1b[38;5H\x1b[38;5;1;48;5;12m38;5;1m\x1b[39;48;5;117mA";
        assert_eq!(super::shorten(codes), "\x1b[38;5H\x1b[31;104m38;5;1m\x1b[39;48;5;117mA");
    }
}
