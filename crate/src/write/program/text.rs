//! The text of a program.

use std::fmt::{self, Display};
use std::io::Write;

use crate::File;
use crate::write::push_number;

/// A number with at most this many decimals, and no exponent.
#[derive(Clone, Copy)]
pub struct Number(pub f64, pub u32);

impl Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut digits = Vec::with_capacity(24);
        push_number(&mut digits, self.0, self.1);
        formatter.write_str(std::str::from_utf8(&digits).map_err(|_| fmt::Error)?)
    }
}

pub struct Text {
    bytes: Vec<u8>,
    ending: &'static str,
    /// What opens and closes a comment.
    remark: [&'static str; 2],
    pub indent: usize,
}

/// Adds one line, formatted as by `format!`.
macro_rules! put {
    ($text:expr, $($format:tt)*) => {
        $text.line(format_args!($($format)*))
    };
}
pub(super) use put;

impl Text {
    pub fn new(ending: &'static str, remark: [&'static str; 2]) -> Self {
        Self { bytes: Vec::new(), ending, remark, indent: 0 }
    }

    pub fn line(&mut self, line: impl Display) {
        // Writing to a vector cannot fail.
        let _ = write!(self.bytes, "{:indent$}{line}{}", "", self.ending, indent = self.indent);
    }

    /// The words must be harmless already.
    pub fn comment(&mut self, words: impl Display) {
        let [open, close] = self.remark;
        put!(self, "{open}{words}{close}");
    }

    /// The user's own lines, between comments that make them easy to find.
    pub fn own_block(&mut self, which: &str, lines: &[String]) {
        if !lines.is_empty() {
            self.comment(format_args!("OWN {which} BLOCK BEGINS"));
            lines.iter().for_each(|line| self.line(line));
            self.comment(format_args!("OWN {which} BLOCK ENDS"));
        }
    }

    pub fn append(&mut self, other: &Self) {
        self.bytes.extend_from_slice(&other.bytes);
    }

    /// Whole lines, with their endings.
    pub fn push(&mut self, lines: &str) {
        self.bytes.extend_from_slice(lines.as_bytes());
    }

    pub fn into_string(self) -> String {
        String::from_utf8(self.bytes).unwrap_or_default()
    }

    pub fn into_file(self, name: String) -> File {
        File { name, bytes: self.bytes }
    }
}

/// How many of a file's lines stand between two that it has.
pub fn lines_between(file: &File, first: &str, last: &str) -> usize {
    let text = String::from_utf8_lossy(&file.bytes);
    text.lines().skip_while(|line| *line != first).skip(1).take_while(|line| *line != last).count()
}
