//! Walks through XML without building a tree. No DTD is read, so only XML's own five entities are ever expanded.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::limits;
use super::text::{fault_at, quote, too_deep};
use crate::{Control, Error, Result};

pub struct Scanner<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    depth: usize,
    control: &'a Control<'a>,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, control: &'a Control<'a>) -> Self {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        Self { text, reader, depth: 0, control }
    }

    pub fn offset(&self) -> usize {
        self.reader.buffer_position() as usize
    }

    pub fn fault(&self, cause: impl Into<String>) -> Error {
        fault_at(self.text, self.offset(), cause)
    }

    fn event(&mut self) -> Result<Event<'a>> {
        self.control.tick(64)?;
        let event = self.reader.read_event();
        let position = self.reader.error_position() as usize;
        let event =
            event.map_err(|error| fault_at(self.text, position, format!("bad XML: {}", quote(&error.to_string()))))?;
        match event {
            Event::Start(_) if self.depth == limits::NESTING => return Err(self.fault(too_deep())),
            Event::Start(_) => self.depth += 1,
            Event::End(_) => self.depth = self.depth.saturating_sub(1),
            Event::Eof if self.depth > 0 => {
                return Err(self.fault("an element is never closed; is the file cut short?"));
            }
            _ => {}
        }
        Ok(event)
    }

    /// The next child of the current element; `None` closes the element.
    pub fn child(&mut self) -> Result<Option<BytesStart<'a>>> {
        loop {
            match self.event()? {
                Event::Start(element) => return Ok(Some(element)),
                Event::End(_) | Event::Eof => return Ok(None),
                _ => {}
            }
        }
    }

    /// The next element at any depth; `None` at the end of the file.
    pub fn next_element(&mut self) -> Result<Option<BytesStart<'a>>> {
        loop {
            match self.child()? {
                None if self.depth > 0 => {}
                found => return Ok(found),
            }
        }
    }

    /// Closes the current element and returns the text in it. `visit` sees the elements inside, and may close them.
    pub fn content_with(
        &mut self,
        mut visit: impl FnMut(&mut Self, &BytesStart) -> Result<()>,
    ) -> Result<Cow<'a, str>> {
        let (depth, mut content) = (self.depth, Cow::Borrowed(""));
        while self.depth >= depth {
            match self.event()? {
                Event::Start(element) => visit(self, &element)?,
                Event::Text(text) => content += text.xml10_content(),
                Event::CData(text) => content += text.xml10_content(),
                Event::GeneralRef(reference) => {
                    let name = reference.xml10_content();
                    let own = || quick_xml::escape::resolve_xml_entity(&name)?.chars().next();
                    content.to_mut().push(reference.resolve_char_ref().ok().flatten().or_else(own).ok_or_else(
                        || {
                            self.fault(format!(
                                "the entity {} is not one of XML's own, and no other is expanded",
                                quote(&name)
                            ))
                        },
                    )?);
                }
                _ => {}
            }
        }
        Ok(content)
    }

    pub fn content(&mut self) -> Result<Cow<'a, str>> {
        self.content_with(|_, _| Ok(()))
    }

    pub fn attributes<'e, const N: usize>(
        &self,
        element: &'e BytesStart,
        names: [&str; N],
    ) -> Result<[Option<Cow<'e, str>>; N]> {
        let malformed =
            |error: &dyn std::fmt::Display| self.fault(format!("bad XML attribute: {}", quote(&error.to_string())));
        let mut values = [const { None }; N];
        for attribute in element.attributes() {
            let attribute = attribute.map_err(|error| malformed(&error))?;
            if let Some(position) = names.iter().position(|&name| name == attribute.key.0) {
                let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| malformed(&error))?;
                values[position] =
                    Some(if value.trim().len() < value.len() { value.trim().to_owned().into() } else { value });
            }
        }
        Ok(values)
    }

    /// Whether `value` is one of the words for yes, or one of those for no.
    pub fn flag(&self, value: Option<Cow<str>>, yes: &[&str], no: &[&str]) -> Result<Option<bool>> {
        let Some(value) = value else { return Ok(None) };
        let is_among = |words: &[&str]| words.iter().any(|word| value.eq_ignore_ascii_case(word));
        if is_among(yes) || is_among(no) {
            return Ok(Some(is_among(yes)));
        }
        Err(self.fault(format!("expected '{}' or '{}', not {}", yes[0], no[0], quote(&value))))
    }
}

pub fn name<'a>(element: &'a BytesStart) -> &'a str {
    element.local_name().into_inner()
}
