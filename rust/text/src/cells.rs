//! Many short texts in one buffer.

use crate::span;
use crate::value::{Notation, Value};

/// The trimmed texts of a table's cells. Cell 0 is empty, and so is any past the end.
pub struct Cells {
    text: String,
    ends: Vec<usize>,
    /// Up to the last cell that is one.
    is_stored_number: Vec<bool>,
    /// The cells from 1 to this one are labels.
    last_label: usize,
}

impl Default for Cells {
    fn default() -> Self {
        Self { text: String::new(), ends: vec![0], is_stored_number: Vec::new(), last_label: 0 }
    }
}

impl Cells {
    /// Makes room for so many bytes of text.
    pub(crate) fn reserve(&mut self, bytes: usize) {
        self.text.reserve(bytes);
    }

    /// Adds a cell and returns its id, which is 0 if it is blank. A stored number is one that a
    /// program wrote out, so the notation of the text around it does not apply.
    #[inline]
    pub fn push(&mut self, text: &str, is_stored_number: bool) -> usize {
        let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
        let text = match text.as_bytes() {
            [b'!'..=b'~', .., b'!'..=b'~'] => text,
            _ => text.trim_matches(is_padding),
        };
        if text.is_empty() {
            return 0;
        }
        self.text.push_str(text);
        if is_stored_number {
            self.is_stored_number.resize(self.ends.len(), false);
            self.is_stored_number.push(true);
        }
        self.ends.push(self.text.len());
        self.ends.len() - 1
    }

    /// Makes every cell so far a label, which is text even if it is spelled as a number.
    pub fn mark_as_labels(&mut self) {
        self.last_label = self.ends.len() - 1;
    }

    /// The text of a cell.
    #[inline]
    pub fn text(&self, id: usize) -> &str {
        match self.ends.get(id) {
            Some(&end) if id > 0 => &self.text[self.ends[id - 1]..end],
            _ => "",
        }
    }

    /// The currency sign at either end of a cell.
    #[inline]
    pub fn currency(&self, id: usize) -> Option<char> {
        let mut letters = self.text(id).chars();
        let ends = [letters.next(), letters.next_back()];
        ends.into_iter().flatten().find(|c| matches!(c, '$' | '£' | '¥' | '₠'..='₿'))
    }

    /// What a cell holds in one notation. Without `reads_spans`, such as `10-12` is text.
    pub fn value(&self, id: usize, notation: Notation, reads_spans: bool) -> Value {
        if (1..=self.last_label).contains(&id) {
            return Value::Text;
        }
        let is_stored = self.is_stored_number.get(id) == Some(&true);
        let text = self.text(id);
        match Value::parse(text, if is_stored { Notation::ALL[0] } else { notation }) {
            Value::Text if reads_spans => span::parse(text, notation).unwrap_or(Value::Text),
            value => value,
        }
    }

    /// Whether any cell is text that could be read as a span.
    pub fn has_spans(&self) -> bool {
        (1..self.ends.len()).any(|id| {
            self.any_value(id, false) == Value::Text && self.any_value(id, true) != Value::Text
        })
    }

    /// What a cell holds in the first notation that makes more of it than text.
    pub fn any_value(&self, id: usize, reads_spans: bool) -> Value {
        let mut values =
            Notation::ALL.iter().map(|&notation| self.value(id, notation, reads_spans));
        values.find(|value| *value != Value::Text).unwrap_or(Value::Text)
    }
}
