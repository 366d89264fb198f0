//! Reads TMDS as a screen does, by the rules of DVI 1.0 and HDMI.
//!
//! It is the check on our transmitter, so it shares nothing with it: no code and no table. It is told
//! nothing of the mode, and measures it.

use anyhow::{Context, Result, bail, ensure};

/// As the specifications print them, with bit 9 first.
const CONTROL: [&str; 4] = ["1101010100", "0010101011", "0101010100", "1010101011"];
const TERC4: [&str; 16] = [
    "1010011100",
    "1001100011",
    "1011100100",
    "1011100010",
    "0101110001",
    "0100011110",
    "0110001110",
    "0100111100",
    "1011001100",
    "0100111001",
    "0110011100",
    "1011000110",
    "1010001110",
    "1001110001",
    "0101100011",
    "1011000011",
];
/// The guard bands: before video, and on lanes 1 and 2 round an island.
const GUARDS: [&str; 2] = ["1011001100", "0100110011"];
/// The most by which ones can outnumber zeros, or zeros ones, when a lane keeps its balance.
const MOST_DISPARITY: i32 = 8;

/// What an AVI InfoFrame says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InfoFrame {
    pub vic: u8,
    pub wide: bool,
    pub afd: u8,
}

/// One picture, from a vertical sync to the next.
#[derive(Clone, Debug, Default)]
pub struct Screen {
    /// Row by row.
    pub rgb: Vec<[u8; 3]>,
    /// The picture, the front porch, the sync and the back porch.
    pub pixels: [usize; 4],
    pub lines: [usize; 4],
    /// That which came last before the picture, since the one before.
    pub info_frame: Option<InfoFrame>,
}

#[derive(Clone, Copy, PartialEq)]
enum Period {
    /// With how long lanes 1 and 2 have held these bits.
    Control([u8; 2], usize),
    VideoGuard,
    Video,
    /// With the pixels since its guard band began.
    Island(usize),
}

pub struct Reader {
    /// The bits that each symbol carries as a control one, and in an island.
    meanings: Vec<[Option<u8>; 2]>,
    guards: [u16; 2],
    period: Period,
    disparity: [i32; 3],
    /// The header and the four subpackets, bit by bit.
    packet: [Vec<bool>; 5],
    info_frame: Option<InfoFrame>,
    /// Horizontal, then vertical.
    syncs: [bool; 2],
    /// From the first vertical sync on.
    screen: Option<Screen>,
    /// Pixels since that sync began: now, and at each edge of the picture and of the syncs.
    now: usize,
    rows: Vec<[usize; 2]>,
    line_syncs: Vec<[usize; 2]>,
    field_sync_end: usize,
}

impl Default for Reader {
    fn default() -> Self {
        let find = |table: &[&str], symbol: u16| {
            table.iter().position(|bits| *bits == format!("{symbol:010b}")).map(|n| n as u8)
        };
        Self {
            meanings: (0..1024)
                .map(|symbol| [find(&CONTROL, symbol), find(&TERC4, symbol)])
                .collect(),
            guards: GUARDS
                .map(|bits| bits.bytes().fold(0, |all, bit| all << 1 | u16::from(bit & 1))),
            period: Period::Control([0; 2], 0),
            disparity: [0; 3],
            packet: Default::default(),
            info_frame: None,
            syncs: [false; 2],
            screen: None,
            now: 0,
            rows: Vec::new(),
            line_syncs: Vec::new(),
            field_sync_end: 0,
        }
    }
}

impl Reader {
    /// Takes a pixel's symbols for lanes 0 to 2, and gives any screen that it completes. What comes
    /// before the first control period is passed over.
    pub fn push(&mut self, symbols: [u16; 3]) -> Result<Option<Screen>> {
        let [control, nibbles] =
            [0, 1].map(|n| symbols.map(|x| self.meanings[usize::from(x & 0x3ff)][n]));
        let mut syncs = None;
        self.period = match (self.period, control) {
            (Period::Island(n), _) if n < 36 => {
                syncs = Some(self.island(n, symbols, nibbles)?);
                Period::Island(n + 1)
            }
            (Period::VideoGuard, _) => self.video_guard(symbols, Period::Video)?,
            (last, [Some(first), Some(a), Some(b)]) => {
                (syncs, self.disparity) = (Some(first), [0; 3]);
                match last {
                    Period::Control(bits, count) if bits == [a, b] => {
                        Period::Control(bits, count + 1)
                    }
                    _ => Period::Control([a, b], 1),
                }
            }
            (Period::Control(_, 0), _) => self.period,
            (Period::Control([1, 0], 8), _) => self.video_guard(symbols, Period::VideoGuard)?,
            (Period::Control([1, 1], 8), _) => {
                syncs = Some(self.island(0, symbols, nibbles)?);
                Period::Island(1)
            }
            (Period::Control([0, 0], _) | Period::Video, [None, None, None]) => {
                self.video(symbols)?;
                Period::Video
            }
            _ => bail!("the lanes disagree, or a preamble is not of eight pixels: {symbols:03x?}"),
        };
        let screen = syncs.map(|bits| self.follow([bits & 1 == 1, bits & 2 == 2])).transpose();
        self.now += 1;
        Ok(screen?.flatten())
    }

    fn video_guard(&self, symbols: [u16; 3], next: Period) -> Result<Period> {
        let [outer, middle] = self.guards;
        ensure!(symbols == [outer, middle, outer], "video's guard band is {symbols:03x?}");
        Ok(next)
    }

    fn video(&mut self, symbols: [u16; 3]) -> Result<()> {
        for (disparity, symbol) in self.disparity.iter_mut().zip(symbols) {
            *disparity += symbol.count_ones() as i32 * 2 - 10;
            ensure!(disparity.abs() <= MOST_DISPARITY, "a lane has lost its balance");
        }
        let [blue, green, red] = symbols.map(|symbol| {
            let bits = if symbol & 0x200 == 0 { symbol } else { !symbol } as u8;
            bits ^ (bits << 1) ^ if symbol & 0x100 == 0 { 0xfe } else { 0 }
        });
        self.screen.iter_mut().for_each(|screen| screen.rgb.push([red, green, blue]));
        match self.rows.last_mut().filter(|[_, end]| *end == self.now) {
            Some([_, end]) => *end += 1,
            None => self.rows.push([self.now, self.now + 1]),
        }
        if let Some(screen) = self.screen.as_mut().filter(|screen| screen.rgb.len() == 1) {
            screen.info_frame = self.info_frame.take();
        }
        Ok(())
    }

    /// Pixel `n` of an island of one packet. Gives the syncs.
    fn island(&mut self, n: usize, symbols: [u16; 3], nibbles: [Option<u8>; 3]) -> Result<u8> {
        let first = nibbles[0].context("an island has a symbol that is not TERC4")?;
        if !(2..34).contains(&n) {
            let guarded = first >> 2 == 3 && symbols[1..] == [self.guards[1]; 2];
            ensure!(guarded, "an island's guard band is {symbols:03x?}");
            return Ok(first);
        }
        let (even, odd) =
            nibbles[1].zip(nibbles[2]).context("a packet has a symbol that is not TERC4")?;
        ensure!((first & 8 == 0) == (n == 2), "a packet's start is not marked as such");
        self.packet[0].push(first & 4 != 0);
        (0..4).for_each(|k| self.packet[k + 1].extend([even, odd].map(|bits| bits >> k & 1 == 1)));
        if n == 33 {
            self.info_frame = Some(info_frame(std::mem::take(&mut self.packet))?);
        }
        Ok(first)
    }

    fn follow(&mut self, syncs: [bool; 2]) -> Result<Option<Screen>> {
        let [was_line, was_field] = std::mem::replace(&mut self.syncs, syncs);
        let mut ended = None;
        if was_field && !syncs[1] {
            ended = self.screen.replace(Screen::default()).map(|screen| self.measured(screen));
            (self.now, self.rows, self.line_syncs) = (0, Vec::new(), Vec::new());
        } else if !was_field && syncs[1] {
            self.field_sync_end = self.now;
        }
        match (was_line, syncs[0], self.line_syncs.last_mut()) {
            (true, false, _) => self.line_syncs.push([self.now; 2]),
            (false, true, Some([_, end])) => *end = self.now,
            _ => {}
        }
        ended.transpose()
    }

    /// It fails unless every line is like every other, with both syncs low.
    fn measured(&self, screen: Screen) -> Result<Screen> {
        let (&[start, end], &[_, sync]) =
            self.rows.first().zip(self.line_syncs.first()).context("a frame has no picture")?;
        let (period, rows) = (self.now / self.line_syncs.len(), self.rows.len());
        let regular = |spans: &[[usize; 2]], first: [usize; 2]| {
            spans.iter().enumerate().all(|(n, span)| *span == first.map(|at| at + n * period))
        };
        ensure!(
            regular(&self.line_syncs, [0, sync])
                && regular(&self.rows, [start, end])
                && [self.now, self.field_sync_end].iter().all(|at| at % period == 0),
            "the screen's timing falters"
        );
        let (width, left, top) = (end - start, start % period, start / period);
        let (lines, sync_lines) = (self.now / period, self.field_sync_end / period);
        ensure!(
            left + width <= period && left >= sync && top >= sync_lines,
            "video lies in a sync"
        );
        Ok(Screen {
            pixels: [width, period - left - width, sync, left - sync],
            lines: [rows, lines - top - rows, sync_lines, top - sync_lines],
            ..screen
        })
    }
}

fn info_frame(blocks: [Vec<bool>; 5]) -> Result<InfoFrame> {
    let mut bytes = Vec::new();
    for block in blocks {
        // With its parity, each block is a multiple of x^8 + x^7 + x^6 + 1.
        let divide = |rest: u16, &bit: &bool| match rest << 1 | u16::from(bit) {
            rest @ 0x100.. => rest ^ 0x1c1,
            rest => rest,
        };
        ensure!(block.iter().fold(0, divide) == 0, "a packet's parity is wrong");
        let byte =
            |bits: &[bool]| bits.iter().rev().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
        bytes.extend(block[..block.len() - 8].chunks(8).map(byte));
    }
    ensure!(bytes[..3] == [0x82, 2, 13], "a packet is no AVI InfoFrame");
    let sum = bytes[..17].iter().map(|&byte| u32::from(byte)).sum::<u32>();
    ensure!(sum % 256 == 0, "an InfoFrame's checksum is wrong");
    ensure!(bytes[4] >> 4 == 1, "an InfoFrame does not say RGB with an active format");
    Ok(InfoFrame { vic: bytes[7], wide: bytes[5] >> 4 & 3 == 2, afd: bytes[5] & 0xf })
}
