//! FLAC (RFC 9639), bare or in Ogg. Symphonia decodes the blocks. We find them, since video
//! outgrows the header's count of samples, and leave out a damaged one, which the front end sees
//! as a cut.

use std::io::{Cursor, Read};

use anyhow::{Context, Result, bail, ensure};
use symphonia_bundle_flac::FlacDecoder;
use symphonia_core::audio::{Audio, GenericAudioBufferRef};
use symphonia_core::checksum::Crc16Ansi;
use symphonia_core::codecs::audio::well_known::CODEC_ID_FLAC;
use symphonia_core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia_core::io::Monitor;
use symphonia_core::packet::PacketRef;
use symphonia_core::units::{Duration, Timestamp};

use super::{Bytes, Samples, ogg, read_fully};

const NOT_FLAC: &str = "it is empty, cut short or not a FLAC file";
/// Twice what 65,535 samples of 32 bits take as they are.
const MAX_BLOCK_BYTES: usize = 1 << 19;
/// How much may be passed over, or tried in vain, between two good blocks.
const MAX_LOST_BYTES: usize = 64 << 20;
/// Places inside a block that may look like its end.
const MAX_FALSE_ENDS: usize = 8;
const MAX_METADATA_BLOCKS: usize = 1 << 12;

struct Flac {
    bytes: Bytes,
    decoder: FlacDecoder,
    held: Vec<u8>,
    /// Where the next block should start in `held`.
    at: usize,
    ended: bool,
    /// Whether any block has been decoded.
    started: bool,
    /// Bytes of blocks that have been read into `held`, or passed over.
    taken: u64,
}

pub(super) fn open(mut bytes: Bytes) -> Result<(Box<dyn Samples>, Option<u32>)> {
    let mut magic = take::<4>(&mut bytes)?;
    if magic.starts_with(b"ID3") {
        let size = take::<6>(&mut bytes)?[2..].iter().fold(0, |n, &b| n << 7 | u64::from(b & 127));
        skip(&mut bytes, size)?;
        magic = take(&mut bytes)?;
    }
    if &magic == b"OggS" {
        bytes = ogg::contents(Box::new(Cursor::new(magic).chain(bytes)));
        let mapping = take::<9>(&mut bytes)?;
        ensure!(mapping.starts_with(b"\x7fFLAC"), "it is an Ogg file, but does not hold FLAC");
        magic = take(&mut bytes)?;
    }
    let (mut header, mut info) = (take::<4>(&mut bytes)?, take::<34>(&mut bytes)?);
    ensure!(&magic == b"fLaC" && header[0] & 127 == 0 && header[1..] == [0, 0, 34], NOT_FLAC);
    for count in 0.. {
        if header[0] >= 128 {
            break;
        }
        ensure!(count < MAX_METADATA_BLOCKS, "its FLAC metadata does not end");
        header = take(&mut bytes)?;
        skip(&mut bytes, (u32::from_be_bytes(header) & 0xff_ffff).into())?;
    }
    let rate_hz = u32::from_be_bytes([0, info[10], info[11], info[12]]) >> 4;
    let channels = (info[12] >> 1 & 7) + 1;
    ensure!(channels == 1, "it has {channels} channels; extract the one that holds the video");
    // The decoder needs only the depth. Any size of block will do, and any rate.
    info[..12].copy_from_slice(&[0, 16, 255, 255, 0, 0, 0, 0, 0, 0, 1, 0]);
    let mut parameters = AudioCodecParameters::new();
    parameters.for_codec(CODEC_ID_FLAC).with_extra_data(info.into());
    let decoder = FlacDecoder::try_new(&parameters, &AudioDecoderOptions::default())
        .context("its FLAC header is wrong")?;
    let flac =
        Flac { bytes, decoder, held: Vec::new(), at: 0, ended: false, started: false, taken: 0 };
    Ok((Box::new(flac), Some(rate_hz)))
}

fn take<const N: usize>(bytes: &mut Bytes) -> Result<[u8; N]> {
    let mut buffer = [0; N];
    ensure!(read_fully(bytes, &mut buffer)? == N, NOT_FLAC);
    Ok(buffer)
}

fn skip(bytes: &mut Bytes, count: u64) -> Result<()> {
    bytes.skip(count).context("cannot read it")
}

/// The places where a block's sync code stands.
fn sync_codes(bytes: &[u8]) -> impl Iterator<Item = usize> {
    bytes.windows(2).enumerate().filter(|(_, b)| b[0] == 0xff && b[1] >> 1 == 0x7c).map(|(n, _)| n)
}

impl Flac {
    /// Decodes the block that starts at `at`, and gives its length, or else the bytes examined. A
    /// block ends where its CRC comes out, before a header like its own or the end of the file.
    fn block(&mut self, samples: &mut Vec<i16>) -> Result<usize, usize> {
        let rest = &self.held[self.at..];
        let bytes = &rest[..rest.len().min(MAX_BLOCK_BYTES)];
        let alike = |&end: &usize| end > 8 && bytes.get(end + 3) == bytes.get(3);
        let last = (self.ended && bytes.len() == rest.len()).then_some(bytes.len());
        let (mut crc, mut summed) = (Crc16Ansi::new(0), 0);
        for end in sync_codes(bytes).filter(alike).chain(last).take(MAX_FALSE_ENDS) {
            crc.process_buf_bytes(&bytes[std::mem::replace(&mut summed, end)..end]);
            let packet = PacketRef::new(0, Timestamp::new(0), Duration::new(0), &bytes[..end]);
            if crc.crc() == 0
                && let Ok(GenericAudioBufferRef::S32(block)) = self.decoder.decode_ref(&packet)
            {
                samples.extend(block.plane(0).unwrap_or_default().iter().map(|x| (x >> 16) as i16));
                return Ok(end);
            }
        }
        Err(bytes.len())
    }
}

impl Samples for Flac {
    fn read(&mut self, samples: &mut Vec<i16>) -> Result<bool> {
        let mut lost = 0;
        while lost < MAX_LOST_BYTES {
            if !self.ended && self.held.len() - self.at < MAX_BLOCK_BYTES {
                self.held.drain(..std::mem::take(&mut self.at));
                let mut more = self.bytes.by_ref().take(2 * MAX_BLOCK_BYTES as u64);
                self.taken += more.read_to_end(&mut self.held).context("cannot read it")? as u64;
                self.ended = more.limit() > 0;
            }
            let rest = &self.held[self.at..];
            let sync = sync_codes(rest).next();
            let passed = match sync {
                Some(0) => match self.block(samples) {
                    Ok(length) => {
                        (self.at, self.started) = (self.at + length, true);
                        return Ok(true);
                    }
                    Err(examined) => {
                        lost += examined / 16;
                        1
                    }
                },
                Some(start) => start,
                None if self.ended => {
                    let nothing = !self.started && lost + rest.len() > 0;
                    ensure!(!nothing, "it is cut short or damaged: no FLAC block can be decoded");
                    return Ok(false);
                }
                None => rest.len() - 1,
            };
            self.at += passed;
            lost += passed;
        }
        bail!("too many of its FLAC blocks in a row cannot be decoded")
    }

    fn bytes_used(&self) -> u64 {
        self.taken - (self.held.len() - self.at) as u64
    }

    fn go_to(&mut self, used: u64) -> Result<bool> {
        self.at = self.held.len() - self.taken.saturating_sub(used) as usize;
        self.bytes.skip(used.saturating_sub(self.taken)).context("cannot read it")?;
        self.taken = self.taken.max(used);
        Ok(true)
    }
}
