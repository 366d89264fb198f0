//! `inspect` for links: signalling, packets and errors, as text or JSON.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Write as _};

use anyhow::Result;
use serde::Serialize;
use widecast_model::studio::anc::Packet;
use widecast_spec::raster::Standard;
use widecast_spec::studio::{afd, audio, edh};
use widecast_spec::wss625;

use super::frames::{Frame, Frames};
use super::signalling;
use super::survey::{Error, Fault};

/// Errors past this many are counted but not listed.
const LISTED_ERRORS: usize = 1000;

#[derive(Serialize)]
struct Word {
    frame: u64,
    word: Option<u16>,
}

#[derive(Serialize)]
struct FrameAfd {
    frame: u64,
    code: Option<u8>,
    coded_frame: Option<&'static str>,
    aspect: Option<&'static str>,
}

/// All the packets with one ID in one kind of space.
#[derive(Serialize)]
struct PacketKind {
    name: String,
    did: u8,
    /// `None` where the second word is a block number.
    sdid: Option<u8>,
    space: &'static str,
    count: u64,
    damaged: u64,
    lines: BTreeSet<usize>,
    /// The first packet's data words.
    first_data: Vec<u16>,
}

#[derive(Serialize)]
struct Change {
    frame: u64,
    system: &'static str,
}

/// It serialises as the `--json` object, and displays as plain words.
#[derive(Default, Serialize)]
pub struct Report {
    lines: usize,
    /// That of the first frame.
    pub system: &'static str,
    pub sample_rate: u32,
    pub frames: u64,
    /// Each frame that is in another system than the one before it.
    system_changes: Vec<Change>,
    wss: Vec<Word>,
    id1: Vec<Word>,
    afd: Vec<FrameAfd>,
    /// By channel, from 1.
    audio_samples: BTreeMap<usize, u64>,
    packets: Vec<PacketKind>,
    error_counts: BTreeMap<Fault, u64>,
    errors: Vec<Error>,
}

fn packet_name(packet: &Packet) -> String {
    let group = |dids: [u8; 4]| dids.iter().position(|&did| did == packet.did).map(|g| g + 1);
    match (group(audio::DATA_DIDS), group(audio::EXTENDED_DIDS), packet.did, packet.sdid) {
        (Some(group), ..) => format!("audio group {group}"),
        (_, Some(group), ..) => format!("extended audio group {group}"),
        (.., did @ 0xec..=0xef, _) => format!("audio control group {}", 0xf0 - did),
        (.., edh::DID, _) => "EDH".to_owned(),
        (.., afd::DID, afd::SDID) => "AFD".to_owned(),
        _ => "other".to_owned(),
    }
}

impl Report {
    /// Reads a stream to its end. `progress` hears of each frame.
    pub fn of(mut frames: Frames, mut progress: impl FnMut()) -> Result<Self> {
        let mut report = Self::default();
        while let Some(frame) = frames.read()? {
            report.add(frame);
            progress();
        }
        Ok(report)
    }

    fn add(&mut self, Frame { index: frame, multiplex, findings }: Frame) {
        let (link, word) = (multiplex.link, signalling::slice(&multiplex));
        self.frames += 1;
        if frame == 0 {
            (self.lines, self.system) = (link.standard.lines(), link.name());
            self.sample_rate = link.raster().sample_rate_hz().round() as u32;
        } else if link.name()
            != self.system_changes.last().map_or(self.system, |change| change.system)
        {
            self.system_changes.push(Change { frame, system: link.name() });
        }
        self.wss.push(Word { frame, word: word.filter(|_| link.standard == Standard::Lines625) });
        self.id1.push(Word { frame, word: word.filter(|_| link.standard == Standard::Lines525) });
        let afd = findings.afd();
        self.afd.push(FrameAfd {
            frame,
            code: afd.map(|afd| afd.code),
            coded_frame: afd.map(|afd| if afd.wide { "16:9" } else { "4:3" }),
            aspect: afd.map(|afd| afd.aspect().name()),
        });
        for subframe in findings.sound {
            *self.audio_samples.entry(subframe.channel + 1).or_default() += 1;
        }
        for (line, found) in findings.packets {
            let space = if found.start < link.sav() { "HANC" } else { "VANC" };
            let kind = self.kind_of(found.packet, space);
            kind.count += 1;
            kind.damaged += u64::from(!found.intact);
            kind.lines.insert(line);
        }
        for error in findings.errors {
            *self.error_counts.entry(error.kind).or_default() += 1;
            self.errors.extend((self.errors.len() < LISTED_ERRORS).then_some(error));
        }
    }

    fn kind_of(&mut self, packet: Packet, space: &'static str) -> &mut PacketKind {
        let (did, sdid) = (packet.did, (packet.did < 0x80).then_some(packet.sdid));
        let place = self
            .packets
            .binary_search_by_key(&(did, sdid, space), |kind| (kind.did, kind.sdid, kind.space));
        let place = place.unwrap_or_else(|place| {
            let (name, lines) = (packet_name(&packet), BTreeSet::new());
            self.packets.insert(
                place,
                PacketKind {
                    name,
                    did,
                    sdid,
                    space,
                    count: 0,
                    damaged: 0,
                    lines,
                    first_data: packet.data,
                },
            );
            place
        });
        &mut self.packets[place]
    }
}

/// Lists each frame at which a value changes, unless there is never a value.
fn write_changes(
    f: &mut fmt::Formatter<'_>,
    title: &str,
    values: impl Iterator<Item = Option<String>>,
) -> fmt::Result {
    let mut last = None;
    for (frame, value) in values.enumerate() {
        if value != last {
            writeln!(f, "{title} from frame {frame}: {}", value.as_deref().unwrap_or("none"))?;
            last = value;
        }
    }
    Ok(())
}

/// As "1-4, 6, 8-317".
fn ranges(lines: &BTreeSet<usize>) -> String {
    let lines: Vec<_> = lines.iter().copied().collect();
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    lines.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mhz = f64::from(self.sample_rate) / 1e6;
        writeln!(f, "System: {}, {} lines, {mhz} MHz", self.system, self.lines)?;
        for Change { frame, system } in &self.system_changes {
            writeln!(f, "System from frame {frame}: {system}")?;
        }
        writeln!(f, "Frames: {}", self.frames)?;
        let wss =
            |word| format!("{word:#06x} ({})", wss625::Aspect::ALL[usize::from(word & 7_u16)]);
        write_changes(f, "WSS", self.wss.iter().map(|entry| entry.word.map(wss)))?;
        write_changes(
            f,
            "ID-1",
            self.id1.iter().map(|entry| entry.word.map(|word| format!("{word:#06x}"))),
        )?;
        let afd = |afd: &FrameAfd| {
            Some(format!("{} in a {} frame ({})", afd.code?, afd.coded_frame?, afd.aspect?))
        };
        write_changes(f, "AFD", self.afd.iter().map(afd))?;
        for (channel, samples) in &self.audio_samples {
            writeln!(f, "Audio channel {channel}: {samples} samples")?;
        }
        writeln!(f, "Packets: {}", self.packets.iter().map(|kind| kind.count).sum::<u64>())?;
        for PacketKind { name, did, sdid, space, count, damaged, lines, .. } in &self.packets {
            let mut ids = format!("DID {did:02X}h");
            sdid.map_or(Ok(()), |sdid| write!(ids, ", SDID {sdid:02X}h"))?;
            writeln!(
                f,
                "  {name} ({ids}): {count}, {damaged} damaged, in {space} of lines {}",
                ranges(lines)
            )?;
        }
        let total: u64 = self.error_counts.values().sum();
        writeln!(f, "Errors: {total}")?;
        for error in &self.errors {
            writeln!(f, "  {error}")?;
        }
        match total - self.errors.len() as u64 {
            0 => Ok(()),
            unlisted => writeln!(f, "  and {unlisted} more"),
        }
    }
}
