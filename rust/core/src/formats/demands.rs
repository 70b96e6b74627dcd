//! Files of demands: tables and matrices (`table/demands.rs`), TNTP trips, SNDlib, and TopoHub's JSON.
//!
//! Ends stay as they are written, since only the graph can tell what they name. Entries of volume 0 are left out.

use super::compression::decompress;
use super::decimals::{Decimals, is_number};
use super::encoding::{Decoded, decode};
use super::labels::Interner;
use super::numbered::count;
use super::text::{content_lines, fault, fault_on, quote, starts_with_any_case};
use super::{Format, Labels, detect, json, numbers, sndlib, table, workbook, xml};
use crate::run::bytes_of;
use crate::{Control, Result, Vertex};

/// By how much the trips may miss their stated total, which is rounded.
const TOTAL_TOLERANCE: f64 = 1e-4;

#[derive(Debug, Default)]
pub struct DemandFile {
    pub labels: Labels,
    /// For each label, the line where it first stands, and the name that the file gives it.
    pub lines: Vec<u64>,
    pub names: Vec<Option<String>>,
    /// Positions among the labels.
    pub pairs: Vec<[Vertex; 2]>,
    pub volumes: Vec<f64>,
    /// Empty if the file has none.
    pub limits: Vec<f64>,
    /// How many the network of a TNTP file has.
    pub zones: Option<usize>,
    /// A matrix without labels, whose rows count from 0.
    pub is_bare: bool,
    pub warnings: Vec<String>,
}

/// The demands of a file while it is read.
#[derive(Default)]
pub(super) struct Entries {
    pub file: DemandFile,
    ids: Interner,
    volumes: Decimals,
    limits: Decimals,
}

impl Entries {
    pub fn vertex(&mut self, label: &str, line: u64) -> Result<Vertex> {
        if label.trim().is_empty() {
            return Err(fault_on(line, "the demand has no source or no target"));
        }
        let vertex = self.ids.intern(label.trim());
        self.file.lines.resize(self.ids.len(), line);
        Ok(vertex)
    }

    pub fn push(
        &mut self,
        pair: [Vertex; 2],
        volume: &str,
        limit: Option<&str>,
        line: u64,
        control: &Control,
    ) -> Result<()> {
        let count = self.file.pairs.len();
        if count.is_power_of_two() {
            control.require_memory(
                bytes_of::<[u64; 8]>(count),
                "reading on",
                "use a larger machine, or fewer demands",
            )?;
        }
        let value = numbers::number(volume);
        if value == Some(0.0) {
            return Ok(());
        }
        check_number(volume, value != Some(f64::INFINITY), "volume", "", line)?;
        self.volumes.push(volume, line)?;
        if let Some(limit) = limit {
            check_number(limit, true, "limit", ", or inf for none", line)?;
            self.limits.push(limit, line)?;
        }
        self.file.pairs.push(pair);
        control.tick(32)
    }

    fn push_named(&mut self, [source, target, volume]: [&str; 3], line: u64, control: &Control) -> Result<()> {
        let pair = [self.vertex(source, line)?, self.vertex(target, line)?];
        self.push(pair, volume.trim(), None, line, control)
    }

    pub fn finish(self, delimiter: u8) -> Result<DemandFile> {
        let (volumes, limits) = (self.volumes.finish(delimiter)?, self.limits.finish(delimiter)?);
        Ok(DemandFile { labels: self.ids.into_labels(), volumes, limits, ..self.file })
    }
}

fn check_number(text: &str, is_allowed: bool, name: &str, otherwise: &str, line: u64) -> Result<()> {
    if is_allowed && is_number(text) && !text.starts_with('-') {
        return Ok(());
    }
    Err(fault_on(line, format!("the {name} must be a number, zero or more{otherwise}, not {}", quote(text))))
}

/// Only the extension of `name` matters.
pub fn parse_demands(bytes: &[u8], name: &str, control: &Control) -> Result<DemandFile> {
    let bytes = decompress(bytes, control)?;
    control.require_memory(2 * bytes.len() as u64, "reading the file", "use a larger machine")?;
    if workbook::is_workbook(&bytes) {
        let words = ["demand", "trip", "traffic"];
        let is_meant = |sheet: &workbook::Sheet| words.iter().any(|word| sheet.name.to_lowercase().contains(word));
        let sheet =
            workbook::choose(workbook::sheets(&bytes, None, control)?, is_meant, "call just one of them 'demands'")?;
        return table::demands(&sheet.text, Some(b','), "", control);
    }
    // A wrong guess of the encoding needs no warning here: it gives names that the graph does not know.
    let (Decoded { text, .. }, extension, mut entries) = (decode(&bytes)?, detect::extension(name), Entries::default());
    let is_trips =
        ["origin ", "origin\t", "<total od"].iter().any(|start| starts_with_any_case(text.trim_start(), start));
    match detect::format(&text, &extension, control)? {
        Format::Tntp => trips(&text, &mut entries, control),
        _ if is_trips && text.lines().take(3).any(|line| line.contains([':', '<'])) => {
            trips(&text, &mut entries, control)
        }
        Format::Sndlib if text.trim_start().starts_with('<') => sndlib_xml(&text, &mut entries, control),
        Format::Sndlib => sndlib_native(&text, &mut entries, control),
        Format::NodeLink => topohub(&text, &mut entries, control),
        Format::EdgeList | Format::Csv | Format::Metis => return table::demands(&text, None, &extension, control),
        other => Err(fault(format!("this is a graph in the format {}, which holds no demands", other.name()))),
    }?;
    entries.finish(b',')
}

/// `Origin 1`, and then entries such as `2 : 1365.90;`.
fn trips(text: &str, entries: &mut Entries, control: &Control) -> Result<()> {
    let (mut origin, mut stated, mut total) = (None, None, 0.0);
    for line in content_lines(text, '~', control) {
        let (number, mut line) = line?;
        if let Some((key, value)) = line.strip_prefix('<').and_then(|rest| rest.split_once('>')) {
            match key.trim().to_ascii_uppercase().as_str() {
                "NUMBER OF ZONES" => entries.file.zones = Some(count(value.trim(), "zones", number)?),
                "TOTAL OD FLOW" => stated = numbers::number(value.trim()),
                "NUMBER OF LINKS" => return Err(fault("this is a network; its demands are in the _trips.tntp file")),
                _ => {}
            }
            continue;
        }
        if starts_with_any_case(line, "origin") {
            let id;
            (id, line) =
                line["origin".len()..].trim_start().split_once([' ', '\t']).unwrap_or((&line["origin".len()..], ""));
            origin = Some(entries.vertex(id, number)?);
        }
        for entry in line.split(';').map(str::trim).filter(|entry| !entry.is_empty()) {
            let Some(((target, volume), source)) = entry.split_once(':').zip(origin) else {
                return Err(fault_on(
                    number,
                    format!("expected `Origin 1` and then `2 : 40.5;`, not {}", quote(entry)),
                ));
            };
            let target = entries.vertex(target, number)?;
            entries.push([source, target], volume.trim(), None, number, control)?;
            total += numbers::number(volume.trim()).unwrap_or(0.0);
        }
    }
    if let Some(stated) = stated.filter(|stated| (total - stated).abs() > TOTAL_TOLERANCE * stated) {
        let doubt =
            format!("the trips add up to {total:.2}, but <TOTAL OD FLOW> is {stated:.2}; is the file cut short?");
        entries.file.warnings.push(doubt);
    }
    Ok(())
}

/// The line of each offset, for offsets that rise.
fn line_counter(text: &str) -> impl FnMut(usize) -> u64 {
    let (mut counted, mut line) = (0, 1);
    move |offset| {
        let passed = text.as_bytes().get(std::mem::replace(&mut counted, offset)..offset).unwrap_or_default();
        line += passed.iter().filter(|&&byte| byte == b'\n').count() as u64;
        line
    }
}

fn note_hop_limit(entries: &mut Entries, line: u64) {
    if entries.file.warnings.is_empty() {
        entries.file.warnings.push(format!("line {line} limits a route's number of links, which is not heeded"));
    }
}

fn sndlib_native(text: &str, entries: &mut Entries, control: &Control) -> Result<()> {
    let mut line_at = line_counter(text);
    sndlib::each_entry(text, control, |section, words, offset| {
        let line = line_at(offset);
        match (section, words) {
            ("DEMANDS", &[_, "(", source, target, ")", _, volume, hops]) => {
                if !hops.eq_ignore_ascii_case("unlimited") {
                    note_hop_limit(entries, line);
                }
                entries.push_named([source, target, volume], line, control)
            }
            ("DEMANDS", _) => Err(fault_on(line, "expected a demand such as `D1 ( Bonn Trier ) 1 40.00 UNLIMITED`")),
            _ => Ok(()),
        }
    })
    .map(drop)
}

fn sndlib_xml(text: &str, entries: &mut Entries, control: &Control) -> Result<()> {
    let (mut scanner, mut line_at) = (xml::Scanner::new(text, control), line_counter(text));
    while let Some(element) = scanner.next_element()? {
        if xml::name(&element) != "demand" {
            continue;
        }
        let (line, mut values) = (line_at(scanner.offset()), [const { std::borrow::Cow::Borrowed("") }; 3]);
        while let Some(child) = scanner.child()? {
            let content = scanner.content()?;
            match ["source", "target", "demandValue", "maxPathLength"]
                .iter()
                .position(|&name| name == xml::name(&child))
            {
                Some(3) if !content.trim().eq_ignore_ascii_case("unlimited") => note_hop_limit(entries, line),
                Some(at @ 0..3) => values[at] = content,
                _ => {}
            }
        }
        entries.push_named(values.each_ref().map(|value| &**value), line, control)?;
    }
    Ok(())
}

/// `{"graph": {"demands": {source: {target: volume}}}, "nodes": [{"id": ..., "name": ...}]}`
fn topohub(text: &str, entries: &mut Entries, control: &Control) -> Result<()> {
    let (mut line_at, mut names) = (line_counter(text), Vec::new());
    let mut member = |scanner: &mut json::Scanner, name: &str| match (name, scanner.peek()) {
        ("demands", _) => scanner.object(|scanner, source| {
            scanner.object(|scanner, target| {
                let line = line_at(scanner.offset());
                entries.push_named([source, target, &scanner.value()?], line, control)
            })
        }),
        ("nodes", Some('[')) => scanner.array(|scanner| {
            let mut node = [None, None];
            scanner.object(|scanner, key| {
                let value = scanner.value()?;
                ["id", "name"]
                    .iter()
                    .zip(&mut node)
                    .filter(|(name, _)| **name == key)
                    .for_each(|(_, slot)| *slot = Some(value.to_string()));
                Ok(())
            })?;
            names.push(node);
            Ok(())
        }),
        _ => scanner.value().map(drop),
    };
    json::Scanner::new(text, control).object(|scanner, name| match (name, scanner.peek()) {
        ("graph", Some('{')) => scanner.object(&mut member),
        _ => member(scanner, name),
    })?;
    entries.file.names.resize(entries.ids.len(), None);
    for [id, name] in names {
        id.and_then(|id| entries.ids.get(&id)).into_iter().for_each(|vertex| entries.file.names[vertex] = name.clone());
    }
    Ok(())
}
