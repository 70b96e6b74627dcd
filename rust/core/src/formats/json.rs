//! Walks through JSON without building a tree. Unlike strict parsers it takes the `NaN` and `Infinity` that Python
//! writes, and it leaves numbers as text, so that large integers are rounded our way.

use std::borrow::Cow;

use super::limits;
use super::text::{fault_at, quote, too_deep};
use crate::{Control, Error, Result};

#[derive(Clone)]
pub struct Scanner<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
    control: &'a Control<'a>,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, control: &'a Control) -> Self {
        Self { text, rest: text, depth: 0, control }
    }

    /// Of the next token.
    pub fn offset(&self) -> usize {
        self.text.len() - self.rest.trim_start().len()
    }

    pub fn fault(&self, cause: impl Into<String>) -> Error {
        fault_at(self.text, self.offset(), cause)
    }

    pub fn expected(&self, what: &str) -> Error {
        self.fault(match self.rest.trim_start().lines().next() {
            Some(found) => format!("expected {what}, not {}", quote(found)),
            None => format!("expected {what}, but the file ends; is it cut short?"),
        })
    }

    pub fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    fn eat(&mut self, mark: char) -> bool {
        self.rest.trim_start().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn sequence(&mut self, [open, close]: [char; 2], item: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if !self.eat(open) {
            return Err(self.expected(&format!("`{open}`")));
        }
        if self.depth == limits::NESTING {
            return Err(self.fault(too_deep()));
        }
        self.depth += 1;
        let mut is_first = true;
        while !self.eat(close) {
            self.control.tick(32)?;
            if !std::mem::take(&mut is_first) && !self.eat(',') {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
            item(self)?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// `item` must read one value.
    pub fn array(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.sequence(['[', ']'], &mut item)
    }

    /// `member` gets the name and must read the value.
    pub fn object(&mut self, mut member: impl FnMut(&mut Self, &str) -> Result<()>) -> Result<()> {
        self.sequence(['{', '}'], &mut |scanner| {
            let name = scanner.string()?;
            if scanner.eat(':') { member(scanner, &name) } else { Err(scanner.expected("`:`")) }
        })
    }

    fn string(&mut self) -> Result<Cow<'a, str>> {
        if !self.eat('"') {
            return Err(self.expected("a name in double quotes"));
        }
        let mut is_escaped = false;
        let end = self.rest.bytes().position(|byte| {
            let closes = byte == b'"' && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            closes
        });
        let end = end.ok_or_else(|| self.fault("this string is never closed"))?;
        let written = &self.rest[..end];
        let text = unescape(written).ok_or_else(|| self.fault(format!("{} holds a bad escape", quote(written))))?;
        self.rest = &self.rest[end + 1..];
        Ok(text)
    }

    /// Reads any value. A string gives its content, anything else the way it is written.
    pub fn value(&mut self) -> Result<Cow<'a, str>> {
        let start = self.offset();
        match self.peek() {
            Some('"') => return self.string(),
            Some('[') => self.array(|scanner| scanner.value().map(drop))?,
            Some('{') => self.object(|scanner, _| scanner.value().map(drop))?,
            _ => {
                let rest = self.rest.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "+-.".contains(c));
                let word = &self.rest[..self.rest.len() - rest.len()];
                if !matches!(word, "true" | "false" | "null") && word.parse::<f64>().is_err() {
                    return Err(self.expected("a value"));
                }
                self.rest = rest;
            }
        }
        Ok(self.text[start..self.text.len() - self.rest.len()].into())
    }
}

/// The content of a string, from what stands between its quotes.
pub fn unescape(written: &str) -> Option<Cow<'_, str>> {
    if !written.contains('\\') {
        return Some(written.into());
    }
    let (mut units, mut rest) = (Vec::new(), written);
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (unit, width) = match *escape.as_bytes().first()? {
            b'u' => (u16::from_str_radix(escape.get(1..5)?, 16).ok()?, 5),
            letter => (u16::from(b"\"\\/\x08\x0c\n\r\t"[b"\"\\/bfnrt".iter().position(|&known| known == letter)?]), 1),
        };
        units.push(unit);
        rest = &escape[width..];
    }
    units.extend(rest.encode_utf16());
    String::from_utf16(&units).ok().map(Cow::Owned)
}

/// A string as JSON.
pub fn escape(text: &str) -> String {
    let mut written = String::from('"');
    for letter in text.chars() {
        match letter {
            '"' | '\\' | '\0'..' ' => written.push_str(&format!("\\u{:04x}", letter as u32)),
            _ => written.push(letter),
        }
    }
    written + "\""
}
