//! From bytes to text whose lines end in `\n` or `\r\n`.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::text::{fault, fault_at, quote};
use crate::Result;

const ADVICE: &str = "save the file as UTF-8, or name its encoding, as in encoding=\"cp1250\"";

#[derive(Debug)]
pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// Set if the encoding had to be assumed.
    pub warning: Option<String>,
}

/// Goes by the byte-order mark, the zero bytes of UTF-16 or an XML declaration. Other text is UTF-8, or else
/// Windows-1252 if that makes it look like a Western language.
pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>> {
    let mut warning = None;
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, 1..=255, 0, 0, 0, ..] => utf_32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, 0, 0, 0, 1..=255, ..] => utf_32(bytes, u32::from_be_bytes)?,
        _ => match (marked(bytes), std::str::from_utf8(bytes)) {
            (Some(encoding), _) if encoding != UTF_8 => strictly(bytes, encoding)?,
            (_, Ok(text)) => Cow::Borrowed(text),
            (mark, Err(error)) => {
                refuse_binary(bytes)?;
                let word = word_at(bytes, error.valid_up_to());
                if mark.is_some() || !looks_western(bytes) {
                    let cause = format!("{} is not UTF-8; {ADVICE}", quote(&String::from_utf8_lossy(word)));
                    return Err(fault_at(bytes, error.valid_up_to(), cause));
                }
                let word = quote(&strictly(word, WINDOWS_1252)?);
                warning = Some(format!("not UTF-8, so read as Windows-1252; if {word} is misspelt, {ADVICE}"));
                strictly(bytes, WINDOWS_1252)?
            }
        },
    };
    refuse_binary(text.as_bytes())?;
    let text = match text {
        Cow::Borrowed(text) => Cow::Borrowed(without_marks(text)),
        Cow::Owned(text) => Cow::Owned(without_marks(&text).to_owned()),
    };
    let has_lone_return = text.split('\r').skip(1).any(|rest| !rest.starts_with('\n'));
    let text = match has_lone_return {
        // Python's csv module writes \r\r\n on Windows unless it is told not to.
        true => Cow::Owned(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")),
        false => text,
    };
    Ok(Decoded { text, warning })
}

/// The byte-order mark, and the end-of-file mark of DOS.
fn without_marks(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim_end_matches('\x1a')
}

fn marked(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return Some(encoding);
    }
    let start = &bytes[..bytes.len().min(200)];
    let zeros = |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    for (encoding, high, low) in [(UTF_16LE, zeros(1), zeros(0)), (UTF_16BE, zeros(0), zeros(1))] {
        if high > 1 + start.len() / 8 && high > 4 * low {
            return Some(encoding);
        }
    }
    let declaration = start.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let label = std::str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // A file that was converted often keeps its old declaration.
    Encoding::for_label(label.as_bytes())
        .filter(|encoding| encoding.is_ascii_compatible() && *encoding != UTF_8 && std::str::from_utf8(bytes).is_err())
}

fn strictly<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Result<Cow<'a, str>> {
    match encoding.decode_without_bom_handling(bytes) {
        (text, false) => Ok(text),
        (text, true) => {
            let cause = format!("the text starts as {}, but here it is damaged or cut short", encoding.name());
            Err(fault_at(&*text, text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0), cause))
        }
    }
}

fn utf_32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> Result<Cow<'static, str>> {
    let letters = bytes.chunks(4).map(|unit| char::from_u32(number(unit.try_into().ok()?)));
    letters.collect::<Option<_>>().ok_or_else(|| fault("the text starts as UTF-32, but is damaged or cut short"))
}

fn refuse_binary(bytes: &[u8]) -> Result<()> {
    if !bytes.contains(&0) {
        return Ok(());
    }
    if bytes.get(257..262) == Some(b"ustar") {
        return Err(fault("this is a tar archive; unpack it first"));
    }
    let offset = bytes.iter().position(|&byte| byte == 0).unwrap_or(0);
    Err(fault_at(bytes, offset, "there is a zero byte: the file is damaged, or is not text"))
}

fn word_at(bytes: &[u8], offset: usize) -> &[u8] {
    let in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
    let before = bytes[..offset].iter().rev().take(30).take_while(in_word).count();
    &bytes[offset - before..offset + bytes[offset..].iter().take(30).take_while(in_word).count()]
}

/// Other code pages show as long runs of accents or as symbols inside words, and damaged UTF-8 by its intact parts.
fn looks_western(bytes: &[u8]) -> bool {
    const UNASSIGNED: [u8; 5] = [0x81, 0x8d, 0x8f, 0x90, 0x9d];
    const NEVER_IN_WORDS: &[u8] =
        b"\x82\x83\x86\x87\x88\x89\x98\xa2\xa3\xa4\xa5\xa6\xa8\xac\xaf\xb1\xb6\xb8\xb9\xbc\xbe";
    let is_odd_pair =
        |pair: &[u8]| NEVER_IN_WORDS.contains(&pair[0]) && (pair[1].is_ascii_alphabetic() || pair[1] >= 0xc0);
    bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii())
        && !bytes.iter().any(|byte| UNASSIGNED.contains(byte))
        && !bytes.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii()))
        && !bytes.windows(2).any(is_odd_pair)
}
