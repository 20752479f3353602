//! Delimited and aligned text to rows of cells.
//!
//! This is CSV with two additions that typed files need: a fuzzy value in brackets is one cell even
//! without quotes, and so are `9 ± 0.5` and `7 / 9 / 10` between spaces.

use crate::cells::Cells;
use crate::value::{LONGEST, Notation, PLUS_MINUS, Value};

/// What stands between two cells.
#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    /// One ASCII character.
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces,
    /// A tab, or two spaces or more, so that a cell may hold single spaces.
    Gaps,
}

/// Why a text has no table.
#[derive(Debug, PartialEq)]
pub enum SplitError {
    /// A quote opens in the row with this index and never closes.
    OpenQuote(usize),
    /// There are more cells than the caller allows.
    TooManyCells,
}

/// The cells, their ids row after row, and the length of each row.
pub fn split(
    text: &str,
    separator: Separator,
    most_cells: usize,
) -> Result<(Cells, Vec<usize>, Vec<usize>), SplitError> {
    let mut scanner = Scanner { text, at: 0, separator };
    let (mut cells, mut ids, mut lengths) = (Cells::default(), Vec::new(), Vec::new());
    let mut unquoted = String::new();
    cells.reserve(text.len());
    while scanner.at < text.len() {
        let first = ids.len();
        loop {
            if ids.len() >= most_cells {
                return Err(SplitError::TooManyCells);
            }
            let cell = scanner.cell(&mut unquoted).ok_or(SplitError::OpenQuote(lengths.len()))?;
            ids.push(cells.push(cell, false));
            if !scanner.next_in_row() {
                break;
            }
        }
        lengths.push(ids.len() - first);
    }
    Ok((cells, ids, lengths))
}

/// `at` only ever stops next to an ASCII byte or at an end, so slicing there is safe.
struct Scanner<'a> {
    text: &'a str,
    at: usize,
    separator: Separator,
}

impl<'a> Scanner<'a> {
    fn peek(&self, ahead: usize) -> Option<u8> {
        self.text.as_bytes().get(self.at + ahead).copied()
    }

    fn is_separator(&self, byte: u8) -> bool {
        byte.is_ascii() && self.separator == Separator::Byte(byte)
    }

    fn skip_padding(&mut self) {
        while self.peek(0).is_some_and(|b| matches!(b, b' ' | b'\t') && !self.is_separator(b)) {
            self.at += 1;
        }
    }

    /// The next cell, or `None` if its quote never closes.
    fn cell<'b>(&mut self, unquoted: &'b mut String) -> Option<&'b str>
    where
        'a: 'b,
    {
        self.skip_padding();
        if self.peek(0) != Some(b'"') {
            return Some(self.plain());
        }
        unquoted.clear();
        loop {
            let rest = &self.text[self.at + 1..];
            let length = rest.find('"')?;
            unquoted.push_str(&rest[..length]);
            self.at += length + 2;
            if self.peek(0) != Some(b'"') {
                unquoted.push_str(self.plain());
                return Some(unquoted);
            }
            unquoted.push('"');
        }
    }

    fn plain(&mut self) -> &'a str {
        let start = self.at;
        let bracketed = self.bracketed_length();
        let cell = self.rest_of_cell(start, start + bracketed);
        // `<` and `>` also mean "under" and "over", as in the three cells `<2,3,>10t`.
        if bracketed > 0 && cell[..bracketed].contains(['<', '>']) && !is_value(cell) {
            return self.rest_of_cell(start, start);
        }
        cell
    }

    /// The cell from `start` to the first separator at or after `from`.
    #[inline]
    fn rest_of_cell(&mut self, start: usize, from: usize) -> &'a str {
        self.at = from;
        if let Separator::Byte(separator @ ..0x80) = self.separator {
            let rest = &self.text.as_bytes()[from..];
            let is_end = |&byte: &u8| byte == separator || matches!(byte, b'\n' | b'\r');
            self.at += rest.iter().position(is_end).unwrap_or(rest.len());
            return &self.text[start..self.at];
        }
        while let Some(byte) = self.peek(0) {
            let ends = match (self.separator, byte) {
                (_, b'\n' | b'\r' | b'\t') => true,
                (Separator::Gaps, b' ') => matches!(self.peek(1), Some(b' ' | b'\t')),
                (Separator::Spaces, b' ') => !self.is_inside_value(),
                _ => false,
            };
            if ends {
                break;
            }
            self.at += 1;
        }
        &self.text[start..self.at]
    }

    fn is_inside_value(&self) -> bool {
        let (before, after) = (&self.text[..self.at], &self.text[self.at + 1..]);
        let is_beside_slash = matches!(
            (before.as_bytes(), after.as_bytes()),
            ([.., b'0'..=b'9'], [b'/', b' ', b'0'..=b'9', ..])
                | ([.., b'0'..=b'9', b' ', b'/'], [b'0'..=b'9', ..])
        );
        is_beside_slash
            || PLUS_MINUS.iter().any(|sign| before.ends_with(sign) || after.starts_with(sign))
    }

    /// The length of the brackets that open here, or 0 if none close before others open.
    fn bracketed_length(&self) -> usize {
        if !matches!(self.peek(0), Some(b'(' | b'[' | b'{' | b'<')) {
            return 0;
        }
        for (k, &byte) in self.text.as_bytes()[self.at..].iter().enumerate().take(LONGEST).skip(1) {
            match byte {
                b')' | b']' | b'}' | b'>' => return k + 1,
                b'(' | b'[' | b'{' | b'<' | b'"' | b'\t' | b'\n' | b'\r' => break,
                _ => {}
            }
        }
        0
    }

    /// Steps over what follows a cell, and says whether the row goes on.
    fn next_in_row(&mut self) -> bool {
        self.skip_padding();
        match self.peek(0) {
            None => false,
            Some(end @ (b'\n' | b'\r')) => {
                self.at += 1 + usize::from(end == b'\r' && self.peek(1) == Some(b'\n'));
                false
            }
            Some(byte) => {
                self.at += usize::from(self.is_separator(byte));
                true
            }
        }
    }
}

fn is_value(cell: &str) -> bool {
    Notation::ALL.iter().any(|&x| matches!(Value::parse(cell.trim(), x), Value::Numbers(..)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(text: &str, separator: Separator) -> Vec<String> {
        let (cells, ids, _) = split(text, separator, 100).unwrap();
        ids.iter().map(|&id| cells.text(id).to_owned()).collect()
    }

    #[test]
    fn quotes_and_brackets_keep_a_cell_whole() {
        let found = texts("\"a,\"\"b\"\"\", (1,2),\r\nö", Separator::Byte(b','));
        assert_eq!(found, ["a,\"b\"", "(1,2)", "", "ö"]);
        assert_eq!(texts(" a  9 ± 1 [1, 2] ", Separator::Spaces), ["a", "9 ± 1", "[1, 2]"]);
        assert_eq!(texts("a / b 1 / 2 / 3", Separator::Spaces), ["a", "/", "b", "1 / 2 / 3"]);
        assert_eq!(texts("New York  1 2 3", Separator::Gaps), ["New York", "1 2 3"]);
    }

    #[test]
    fn signs_of_comparison_are_no_brackets() {
        for line in ["<2,3,>10t", "<2,3,>", "<2,3>10t", "<2t,5,a)", "(a,3,>10", "<=2,3,>=4"] {
            assert_eq!(texts(line, Separator::Byte(b',')), line.split(',').collect::<Vec<_>>());
        }
        assert_eq!(texts("<2 3 >10t <2 3 4>", Separator::Spaces), ["<2", "3", ">10t", "<2 3 4>"]);
        assert_eq!(texts("<1,5;2> €;<2;>3", Separator::Byte(b';')), ["<1,5;2> €", "<2", ">3"]);
    }

    #[test]
    fn faults_are_errors() {
        let comma = Separator::Byte(b',');
        assert_eq!(split("a\n\"b", comma, 9).err(), Some(SplitError::OpenQuote(1)));
        assert_eq!(split(",,,,", comma, 3).err(), Some(SplitError::TooManyCells));
    }
}
