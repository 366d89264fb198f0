//! Whether raw samples are signed. Read the wrong way, a signal leaps across the whole range each
//! time that it passes the middle.

use std::io::{Cursor, Read};

use anyhow::{Context, Result};

use super::{Bytes, Format, widen};

/// What is judged: over two fields at 54 MHz.
const HEAD_BYTES: u64 = 1 << 22;
/// How much digital silence is passed over to find it.
const MAX_SILENT_HEADS: usize = 64;
/// A field has this many syncs at least, each with two edges.
const MIN_LEAPS: usize = 400;

/// The same bytes, and the format that they are in: `named`, or its twin of the other sign.
pub(crate) fn settle(mut bytes: Bytes, named: Format) -> Result<(Bytes, Format)> {
    let (width, signed, twin) = match named {
        Format::U8 => (1, false, Format::S8),
        Format::S8 => (1, true, Format::U8),
        Format::U16 => (2, false, Format::S16),
        Format::S16 => (2, true, Format::U16),
        _ => return Ok((bytes, named)),
    };
    let (mut head, mut lead): (_, Box<dyn Read + Send>) = (Vec::new(), Box::new(std::io::empty()));
    for count in 1..=MAX_SILENT_HEADS {
        bytes.by_ref().take(HEAD_BYTES).read_to_end(&mut head).context("cannot read it")?;
        let silent = head.len() as u64 == HEAD_BYTES && head[1..] == head[..head.len() - 1];
        if !silent || count == MAX_SILENT_HEADS {
            break;
        }
        lead = Box::new(lead.chain(std::io::repeat(head[0]).take(HEAD_BYTES)));
        head.clear();
    }
    let [as_named, as_twin] = [signed, !signed].map(|signed| {
        let mut samples = Vec::new();
        let leaps = |chunk: &[u8]| {
            samples.clear();
            widen(chunk, width, signed, &mut samples);
            samples
                .iter()
                .zip(samples.iter().skip(1))
                .filter(|(a, b)| a.abs_diff(**b) > 0xc000)
                .count()
        };
        head.chunks(1 << 14).map(leaps).sum::<usize>()
    });
    let wrong = as_named >= MIN_LEAPS && as_named > 8 * as_twin;
    Ok((Box::new(lead.chain(Cursor::new(head)).chain(bytes)), if wrong { twin } else { named }))
}
