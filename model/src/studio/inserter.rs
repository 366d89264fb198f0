//! The WSS inserter: BT.656 in, and out again with WSS or ID-1 and a corrected EDH packet.

use widecast_spec::id1;
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::raster::Standard;
use widecast_spec::studio::afd::{Afd, id1_shape};
use widecast_spec::studio::data_line::DataLine;
use widecast_spec::studio::link::{Depth, Fields, Link, Sampling};
use widecast_spec::wss525::CRC_BITS;
use widecast_spec::wss625::Aspect;

use super::anc;
use super::edh::{self, Checker, Crcs};
use super::flywheel::Flywheel;
use crate::signalling::{crc6, wss625_elements};

/// Writes a WSS word (625 lines) or an ID-1 payload (525) over the start of an active line.
pub fn write_data_line(standard: Standard, word: u16, depth: Depth, active: &mut [u16]) {
    let cells = match standard {
        Standard::Lines625 => wss625_elements(word),
        Standard::Lines525 => {
            let check = u32::from(crc6(word, id1::PAYLOAD_BITS)) << id1::PAYLOAD_BITS;
            let bits = 1 | (u32::from(word) | check) << 2;
            (0..2 + id1::PAYLOAD_BITS + CRC_BITS).map(|n| bits >> n & 1 == 1).collect()
        }
    };
    let table = DataLine::of(standard);
    let high =
        |cell: Option<usize>| i16::from(cell.is_some_and(|cell| cells.get(cell) == Some(&true)));
    let unit = 1 << (10 - depth as u32);
    for (column, pair) in active.as_chunks_mut().0[..table.end_column].iter_mut().enumerate() {
        let level = column.checked_sub(table.first_column).map_or(0, |n| {
            let steps = table.first_step + n * table.sample_steps;
            let cell = steps / table.cell_steps;
            let rise = table.rise.get(steps % table.cell_steps).copied().unwrap_or(table.amplitude);
            high(Some(cell)) * rise + high(cell.checked_sub(1)) * (table.amplitude - rise)
        });
        *pair = [C_ZERO as u16, ((Y_BLACK + level) & -unit) as u16];
    }
}

/// The luma of that line, from column 0 to where it ends.
#[doc(hidden)]
pub fn data_line_luma(standard: Standard, word: u16) -> Vec<i16> {
    let mut active = vec![0; 2 * DataLine::of(standard).end_column];
    write_data_line(standard, word, Depth::Ten, &mut active);
    active.iter().skip(1).step_by(2).map(|&code| code as i16).collect()
}

/// The inserter's pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub aspect: Aspect,
    /// Incoming AFD, while it lasts, overrides `aspect`.
    pub follow_afd: bool,
    /// WSS b4 to b13.
    pub wss_flags: u16,
    /// ID-1 bits 3 to 14.
    pub id1_flags: u16,
    /// With eight, the two lowest bits of the new luma are zero, as EDH needs on an 8-bit bus.
    pub depth: Depth,
}

impl Settings {
    fn word(&self, standard: Standard, afd: Option<Afd>) -> u16 {
        let aspect = afd.filter(|_| self.follow_afd).map_or(self.aspect, Afd::aspect);
        match standard {
            Standard::Lines625 => aspect.group1() | self.wss_flags << 4,
            Standard::Lines525 => id1_shape(aspect) as u16 | self.id1_flags << 2,
        }
    }
}

/// Holds the latest AFD until a whole field has passed without one.
#[derive(Clone, Copy, Debug, Default)]
pub struct AfdHold {
    pub afd: Option<Afd>,
    refreshed: bool,
}

impl AfdHold {
    pub fn add_line(&mut self, link: Link, number: usize, packets: &[anc::Found]) {
        if Fields::of(link.standard).first_lines.contains(&number) {
            *self = Self { afd: self.afd.filter(|_| self.refreshed), refreshed: false };
        }
        if let Some(afd) = packets
            .iter()
            .filter(|found| found.intact)
            .filter_map(|found| found.packet.afd())
            .next_back()
        {
            *self = Self { afd: Some(afd), refreshed: true };
        }
    }
}

/// Runs the inserter over a stream. Words pass untouched while the receiver is not locked.
pub fn insert(settings: &Settings, words: &[u16]) -> Vec<u16> {
    let (mut output, mut start) = (words.to_vec(), 0);
    let mut state = <(Checker, AfdHold, Crcs)>::default();
    for places in Flywheel::follow(words).chunk_by(|_, next| next.index != 0) {
        let (link, number, span) = (places[0].link, places[0].line, start..start + places.len());
        start = span.end;
        if !places[0].locked {
            state = Default::default();
            continue;
        }
        let (checker, hold, crcs) = &mut state;
        // A cut may have left the line short.
        let mut line = words[span.clone()].to_vec();
        line.resize(link.line_words(), C_ZERO as u16);
        let packets = anc::find(link, &line);
        let verdict = checker.check_line(link, number, &line, &packets);
        if link.sampling == Sampling::Mhz13_5 && DataLine::lines(link.standard).contains(&number) {
            let word = settings.word(link.standard, hold.afd);
            write_data_line(link.standard, word, settings.depth, &mut line[link.active()]);
        }
        hold.add_line(link, number, &packets);
        edh::write_line(
            crcs,
            link,
            number,
            &mut line,
            verdict.filter(|v| v.present).map(|v| v.flags()),
        );
        output[span].copy_from_slice(&line[..places.len()]);
    }
    output
}
