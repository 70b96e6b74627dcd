//! gzip, bzip2 and xz, known by their first bytes.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};

use super::limits;
use super::text::fault;
use crate::run::format_bytes;
use crate::{Control, Result};

const CHUNK: u64 = 1 << 20;

/// The content of a packed file. Any other comes back as it is.
pub fn decompress<'a>(bytes: &'a [u8], control: &Control) -> Result<Cow<'a, [u8]>> {
    let (method, mut reader): (&str, Box<dyn Read>) = match bytes {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(bytes))),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..] | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => {
            ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(bytes)))
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            ("xz", Box::new(lzma_rust2::XzReader::new_mem_limit(bytes, true, limits::XZ_MEMORY_KIB)))
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            return Err(fault("this is packed with zstd; unpack it, or use gzip, bzip2 or xz"));
        }
        _ => return Ok(Cow::Borrowed(bytes)),
    };
    let allowed = bytes.len().saturating_mul(limits::COMPRESSION_RATIO).max(limits::UNPACKED_BYTES_ALWAYS_ALLOWED);
    let mut content = Vec::new();
    loop {
        control.check()?;
        if content.capacity() - content.len() < CHUNK as usize {
            let more = content.len().min(allowed - content.len()) + CHUNK as usize;
            control.require_memory(more as u64, "unpacking the rest of the file", "use a larger machine")?;
            content.reserve_exact(more);
        }
        match reader.by_ref().take(CHUNK).read_to_end(&mut content) {
            Ok(0) => return Ok(Cow::Owned(content)),
            Ok(_) if content.len() <= allowed => {}
            Ok(_) => {
                let (packed, allowed) = (format_bytes(bytes.len() as u64), format_bytes(allowed as u64));
                return Err(fault(format!(
                    "{packed} of {method} unpack to more than the limit of {allowed}; if that is right, unpack it first"
                )));
            }
            Err(error) if error.kind() == ErrorKind::OutOfMemory && method == "xz" => {
                let limit = limits::XZ_MEMORY_KIB >> 10;
                return Err(fault(format!(
                    "the xz dictionary is larger than the limit of {limit} MiB; unpack it first"
                )));
            }
            Err(error) => return Err(fault(format!("the {method} data is damaged or cut short: {error}"))),
        }
    }
}
