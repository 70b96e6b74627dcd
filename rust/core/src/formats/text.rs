//! Lines, and errors that point into the text.

use super::limits;
use crate::{Control, Error, Result};

const QUOTED_CHARS: usize = 60;
const LISTED: usize = 30;

pub fn fault(cause: impl Into<String>) -> Error {
    Error::Format { line: None, cause: cause.into() }
}

pub fn fault_on(line: u64, cause: impl Into<String>) -> Error {
    Error::Format { line: Some(line), cause: cause.into() }
}

/// Counts the lines up to `offset`, so it is for errors that end the reading.
pub fn fault_at(text: impl AsRef<[u8]>, offset: usize, cause: impl Into<String>) -> Error {
    fault_on(1 + text.as_ref().iter().take(offset).filter(|&&byte| byte == b'\n').count() as u64, cause)
}

pub fn too_deep() -> String {
    format!("the nesting is deeper than the limit of {} levels", limits::NESTING)
}

/// A piece of the file for a message: short, and with no control characters.
pub fn quote(piece: &str) -> String {
    let mut quoted = String::from("'");
    for (count, letter) in piece.chars().take(QUOTED_CHARS + 1).enumerate() {
        match letter {
            _ if count == QUOTED_CHARS => quoted.push_str("..."),
            _ if letter.is_control() => quoted.extend(letter.escape_default()),
            _ => quoted.push(letter),
        }
    }
    quoted + "'"
}

pub fn quote_all(pieces: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut quoted: Vec<String> = pieces.into_iter().take(LISTED + 1).map(|piece| quote(piece.as_ref())).collect();
    if let Some(last) = quoted.get_mut(LISTED) {
        *last = "...".into();
    }
    quoted.join(", ")
}

pub fn starts_with_any_case(text: &str, prefix: &str) -> bool {
    text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

pub fn check_line_length(bytes: usize, line: u64) -> Result<()> {
    if bytes <= limits::LINE_BYTES {
        return Ok(());
    }
    Err(fault_on(line, format!("the line is longer than the limit of {} MiB", limits::LINE_BYTES >> 20)))
}

/// The trimmed lines and their numbers.
pub fn lines<'a>(text: &'a str, control: &'a Control) -> impl Iterator<Item = Result<(u64, &'a str)>> {
    (1..).zip(text.split_terminator('\n')).map(|(number, line)| {
        control.tick(line.len() + 1)?;
        check_line_length(line.len(), number)?;
        Ok((number, line.trim()))
    })
}

/// The [`lines`] that are not empty and do not start with `comment`.
pub fn content_lines<'a>(
    text: &'a str,
    comment: char,
    control: &'a Control,
) -> impl Iterator<Item = Result<(u64, &'a str)>> {
    lines(text, control)
        .filter(move |line| !matches!(line, Ok((_, line)) if line.is_empty() || line.starts_with(comment)))
}
