//! What one cell holds.

use crate::number;

/// No value is longer, in bytes. The bound keeps the work on any cell small.
pub const LONGEST: usize = 400;
pub const PLUS_MINUS: [&str; 3] = ["±", "+/-", "+-"];

const MILLION: f64 = 1e6;
const OPENING: [char; 5] = ['(', '[', '{', '<', '⟨'];
const CLOSED: [&str; 16] = [
    "m", "x", "×", "-", "--", "---", "–", "—", "−", ".", "∞", "inf", "+inf", "infinity", "closed",
    "big m",
];
const MISSING: [&str; 7] = ["", "na", "n/a", "nan", "null", "none", "\\n"];

/// The two choices that one cell cannot always settle.
#[derive(Clone, Copy)]
pub struct Notation {
    /// `1,200` is 1.2, and not 1200.
    pub has_decimal_comma: bool,
    /// `1 200` is 1200, and not the interval from 1 to 200.
    pub has_spaced_thousands: bool,
}

impl Notation {
    /// Every notation, the plain one first.
    pub const ALL: [Self; 4] = [
        Self { has_decimal_comma: false, has_spaced_thousands: false },
        Self { has_decimal_comma: true, has_spaced_thousands: false },
        Self { has_decimal_comma: false, has_spaced_thousands: true },
        Self { has_decimal_comma: true, has_spaced_thousands: true },
    ];
}

/// The content of a cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    /// Nothing, or a word for a missing value.
    Empty,
    /// A mark that closes a route.
    Closed,
    /// How many numbers were written, from 1 to 4, and the four corners that they stand for.
    Numbers(u8, [f64; 4]),
    /// Anything else.
    Text,
}

impl Value {
    /// Reads a trimmed cell.
    pub fn parse(text: &str, notation: Notation) -> Self {
        let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
        match shortcut(text, notation).or_else(|| numbers(text, notation)) {
            Some(value) => value,
            None if is_among(&MISSING) => Self::Empty,
            None if is_among(&CLOSED) => Self::Closed,
            None if text.len() <= LONGEST && text.contains(is_full_width) => {
                Self::parse(text.chars().map(narrowed).collect::<String>().trim(), notation)
            }
            None => Self::Text,
        }
    }

    /// Whether a space in this text may stand between either thousands or corners.
    #[inline]
    pub fn depends_on_spaces(text: &str) -> bool {
        text.bytes().any(|byte| byte == b' ')
            && !text.starts_with(OPENING)
            && number::without_currency(text).contains(' ')
    }
}

/// East Asian keyboards type these in place of ASCII.
fn is_full_width(c: char) -> bool {
    ('！'..='～').contains(&c)
}

fn narrowed(c: char) -> char {
    if is_full_width(c) { char::from((u32::from(c) - 0xfee0) as u8) } else { c }
}

/// What `numbers` gives for `7.5` and `[7.5, 9, 10]`, the forms that fill large files, in one pass.
fn shortcut(text: &str, notation: Notation) -> Option<Value> {
    let (mark, separator) = if notation.has_decimal_comma { (b',', b';') } else { (b'.', b',') };
    let [b'[' | b'(', inside @ .., b']' | b')'] = text.as_bytes() else {
        let (x, rest) = number::short_decimal(text.as_bytes(), mark)?;
        return rest.is_empty().then_some(Value::Numbers(1, [x; 4]));
    };
    let (mut found, mut rest) = ([0.0; 4], inside);
    for count in 1..=4 {
        (found[usize::from(count) - 1], rest) = number::short_decimal(rest, mark)?;
        match rest {
            [] => return fuzzy(count, found),
            [first, b' ', after @ ..] if *first == separator => rest = after,
            _ => break,
        }
    }
    None
}

fn numbers(text: &str, notation: Notation) -> Option<Value> {
    let comma = notation.has_decimal_comma;
    if text.len() > LONGEST {
        return None;
    }
    if let Some(inside) = inside_brackets(text) {
        return list(inside, comma);
    }
    let whole = number::parse(text, comma).map(|x| Value::Numbers(1, [x; 4]));
    if whole.is_some() && (notation.has_spaced_thousands || !Value::depends_on_spaces(text)) {
        return whole;
    }
    if let Some((middle, spread)) = PLUS_MINUS.iter().find_map(|sign| text.split_once(sign)) {
        let middle = number::parse(middle, comma)?;
        return match spread.strip_suffix('%') {
            Some(percent) => around_by_percent(middle, number::parse(percent, comma)?),
            None => around(middle, number::parse(spread, comma)?),
        };
    }
    let text = number::without_currency(text);
    if let Some(inside) = inside_brackets(text) {
        return list(inside, comma);
    }
    let value @ Value::Numbers(count, corners) = list(text, comma)? else { return None };
    // Without brackets, a list must not be a number in another notation, or a mistyped one.
    let is_list = if text.contains(';') || text.contains(", ") {
        true
    } else if text.contains(' ') {
        !notation.has_spaced_thousands && (whole.is_none() || corners.is_sorted())
    } else {
        count > 2 && corners.is_sorted()
    };
    is_list.then_some(value)
}

fn inside_brackets(text: &str) -> Option<&str> {
    text.strip_prefix(OPENING)?.strip_suffix([')', ']', '}', '>', '⟩'])
}

/// Two to four numbers, parted by the strongest separator that makes sense of them.
fn list(text: &str, comma: bool) -> Option<Value> {
    if text.contains(';') {
        return corners(text.split(';'), comma);
    }
    if !text.contains(',') {
        return corners(text.split(' ').filter(|part| !part.is_empty()), comma);
    }
    // Among decimal commas, `(1,5)` is no interval, and `[1.125, 2]` is in the other notation.
    let is_one_number = !text.contains(' ') && text.matches(',').count() == 1;
    if comma && (is_one_number || (text.contains('.') && text.contains(", "))) {
        return None;
    }
    corners(text.split(", "), comma)
        .or_else(|| corners(text.split(',').map(without_inner_space), comma))
        .or_else(|| corners(text.split(' ').filter(|part| !part.is_empty()), comma))
}

/// In `1,5 200,5` the space parts the corners, so `5 200` must not pass as a number.
fn without_inner_space(part: &str) -> &str {
    if Value::depends_on_spaces(part.trim()) { "" } else { part }
}

pub fn corners<'a>(parts: impl Iterator<Item = &'a str>, comma: bool) -> Option<Value> {
    let (mut found, mut count) = ([0.0; 4], 0_u8);
    for part in parts {
        // A leading zero marks a group of thousands or a date, as in `1 050`.
        if matches!(part.as_bytes(), [b'0', b'0'..=b'9', ..]) {
            return None;
        }
        *found.get_mut(usize::from(count))? = number::parse(part, comma)?;
        count += 1;
    }
    fuzzy(count, found)
}

fn fuzzy(count: u8, found: [f64; 4]) -> Option<Value> {
    let [a, b, c, _] = found;
    match count {
        2 => Some(Value::Numbers(2, [a, a, b, b])),
        3 => Some(Value::Numbers(3, [a, b, b, c])),
        4 => Some(Value::Numbers(4, found)),
        _ => None,
    }
}

/// The triangle `middle ± spread`. Where both are short decimals, its ends are the decimals that
/// one would write: 0.3 ± 0.1 starts at 0.2, not at 0.19999999999999998.
fn around(middle: f64, spread: f64) -> Option<Value> {
    match (millionths(middle), millionths(spread)) {
        (Some(x), Some(d)) => triangle((x - d) / MILLION, middle, (x + d) / MILLION),
        _ => triangle(middle - spread, middle, middle + spread),
    }
}

/// The triangle `middle ± percent %`, with decimal ends as in `around`.
fn around_by_percent(middle: f64, percent: f64) -> Option<Value> {
    let (Some(x), Some(p)) = (millionths(middle), millionths(percent)) else {
        return around(middle, middle.abs() * (percent / 100.0));
    };
    // A millionth of a percent of a millionth is 1e-14. Parsing rounds the exact ends only once.
    let (centre, spread) = (x as i128 * 100_000_000, (x as i128).abs() * p as i128);
    let end = |units: i128| format!("{units}e-14").parse().ok();
    triangle(end(centre - spread)?, middle, end(centre + spread)?)
}

/// The whole number of millionths in a short decimal.
fn millionths(x: f64) -> Option<f64> {
    Some((x * MILLION).round()).filter(|y| y.abs() < 1e15 && y / MILLION == x)
}

fn triangle(low: f64, middle: f64, high: f64) -> Option<Value> {
    (low.is_finite() && high.is_finite()).then_some(Value::Numbers(3, [low, middle, middle, high]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_triangle_has_many_spellings() {
        for text in ["(0.2,0.3,0.4)", "[0.2; 0.3; 0.4] €", "0.2 0.3 0.4", "0.3 ± 0.1", "0.3+/-.1"]
        {
            let expected = Value::Numbers(3, [0.2, 0.3, 0.3, 0.4]);
            assert_eq!(Value::parse(text, Notation::ALL[0]), expected, "{text}");
        }
    }

    #[test]
    fn a_percentage_is_of_the_middle() {
        for (text, [low, middle, high]) in [
            ("12 ± 10%", [10.8, 12.0, 13.2]),
            ("0.7+/-2.5 %", [0.6825, 0.7, 0.7175]),
            ("-50 ± 10%", [-55.0, -50.0, -45.0]),
        ] {
            let expected = Value::Numbers(3, [low, middle, middle, high]);
            assert_eq!(Value::parse(text, Notation::ALL[0]), expected, "{text}");
        }
        assert_eq!(Value::parse("12% ± 1%", Notation::ALL[0]), Value::Text);
    }

    #[test]
    fn the_shortcut_agrees_with_the_general_parser() {
        let parts =
            ["0", "07", "1.200", "1,200", "0.3", "1.", "123456.789012345", "9007199254740993"];
        let mut taken = 0;
        for (a, b, c) in
            parts.iter().flat_map(|a| parts.map(|b| parts.map(|c| (a, b, c)))).flatten()
        {
            let lists = [", ", "; ", ","].map(|by| format!("[{a}{by}{b}{by}{c}]"));
            for text in lists.into_iter().chain([a.to_string(), format!("({a}, {b})")]) {
                for notation in Notation::ALL {
                    if let Some(value) = shortcut(&text, notation) {
                        assert_eq!(numbers(&text, notation), Some(value), "{text}");
                        taken += 1;
                    }
                }
            }
        }
        assert!(taken > 1000);
    }

    #[test]
    fn a_number_in_another_notation_is_no_list() {
        for text in ["7,9", "1 050", "300 200", "(5)", "1 2 3 4 5"] {
            assert_eq!(Value::parse(text, Notation::ALL[0]), Value::Text, "{text}");
        }
    }
}
