//! The DVI transmitter.

use widecast_rtl_common::prelude::*;
use widecast_spec::dvi::{
    Blanking, CONTROL, GUARD_PIXELS, ISLAND_GUARD, ISLAND_PIXEL, PACKET_PIXELS, PREAMBLE_PIXELS,
    TERC4, VIDEO_GUARD, info_frame,
};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::wss625::Aspect;

use crate::tmds::TmdsEncoder;

const VIDEO_GUARD_COLUMN: i32 = -(GUARD_PIXELS as i32);
const VIDEO_PREAMBLE_COLUMN: i32 = VIDEO_GUARD_COLUMN - PREAMBLE_PIXELS as i32;
// Pixels into the data island.
const PACKET_START: usize = PREAMBLE_PIXELS + GUARD_PIXELS;
const PACKET_END: usize = PACKET_START + PACKET_PIXELS;
const ISLAND_END: usize = PACKET_END + GUARD_PIXELS;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Period {
    Control,
    VideoPreamble,
    VideoGuard,
    Video,
    IslandPreamble,
    IslandGuard,
    Packet,
}

/// Makes a progressive raster, and codes each of its pixels as three TMDS symbols.
///
/// With `info_frame` it is HDMI: video has its preamble and guard band, and each frame has one data
/// island, which says what shape the picture is.
#[derive(LogicBlock, SmartDefault)]
pub struct DviTransmitter {
    pub r: Signal<In, U<8>>,
    pub g: Signal<In, U<8>>,
    pub b: Signal<In, U<8>>,
    pub info_frame: Signal<In, Bit>,
    pub aspect: Signal<In, U<3>>,
    pub column: Reg<S<11>, Out>,
    pub row: Reg<S<11>, Out>,
    #[default(many(3))]
    pub symbol: Vec<Signal<Out, U<10>>>,

    hdmi: Reg<Bit>,
    shape: Reg<U<3>>,
    #[default(Reg::new(1))]
    field_sync: Reg<U<1>>,
    /// Pixels since the island began. It rests at its end.
    #[default(Reg::new(ISLAND_END))]
    island: Reg<U<6>>,
    packets: Rom<8, U<9>>,
    /// These three are a beat behind the raster. The syncs are low, with the horizontal one in bit 0.
    period: Reg<Period>,
    syncs: Reg<U<2>>,
    packet_goes_on: Reg<U<1>>,
    /// What each lane sends, if it is not video.
    control: [Signal<Local, U<2>>; 3],
    nibble: [Signal<Local, U<4>>; 3],
    other: [Reg<U<10>>; 3],
    video: Reg<Bit>,
    lanes: [TmdsEncoder; 3],

    #[default(Param::each(CONTROL))]
    control_symbol: Vec<Param>,
    #[default(Param::each(TERC4))]
    island_symbol: Vec<Param>,
    #[default(Param::each(VIDEO_GUARD))]
    video_guard: Vec<Param>,
    first_column: Param,
    first_row: Param,
    last_row: Param,
    /// Where each sync starts and ends.
    sync_column: Vec<Param>,
    sync_row: Vec<Param>,
}

impl DviTransmitter {
    pub const LATENCY: usize = TmdsEncoder::LATENCY;

    pub fn new(standard: Standard) -> Self {
        let blanking = Blanking::of(standard);
        let [first_column, first_row] = blanking.size().map(|size| -(size as i32));
        let sync = |first: i32, [front, sync, _]: [usize; 3]| {
            Param::each([front, front + sync].map(|place| first + place as i32))
        };
        Self {
            column: Reg::new(first_column),
            row: Reg::new(first_row),
            packets: Rom::new(
                Aspect::ALL.into_iter().flat_map(|aspect| info_frame(standard, aspect)),
            ),
            first_column: Param::new(first_column),
            first_row: Param::new(first_row),
            last_row: Param::new(standard.picture_rows() - 1),
            sync_column: sync(first_column, blanking.pixels),
            sync_row: sync(first_row, blanking.lines),
            ..Self::default()
        }
    }
}

impl Logic for DviTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        self.column.next = (self.column.val() + 1).into();
        if self.column.val() == PICTURE_WIDTH - 1 {
            self.column.next = self.first_column.val().into();
            self.row.next = (self.row.val() + 1).into();
            if self.row.val() == self.last_row.val() {
                self.row.next = self.first_row.val().into();
            }
        }
        if self.row.val() == self.first_row.val() && self.column.val() == self.first_column.val() {
            connect!(self => self: info_frame as hdmi, aspect as shape);
        }
        if self.column.val() == self.sync_column[0].val() - 1 {
            self.field_sync.next = (self.row.val() < self.sync_row[0].val()
                || self.row.val() >= self.sync_row[1].val())
            .into();
        }
        self.syncs.next = ((self.field_sync.val() << 1)
            | (self.column.val() < self.sync_column[0].val()
                || self.column.val() >= self.sync_column[1].val()))
        .into();

        if self.island.val() != ISLAND_END {
            self.island.next = (self.island.val() + 1).into();
        } else if self.hdmi.val()
            && self.row.val() == self.first_row.val()
            && self.column.val() == self.first_column.val() + ISLAND_PIXEL - 1
        {
            self.island.next = 0.into();
        }
        self.packets.address.next =
            ((self.shape.val() << 5) | (self.island.val() - PACKET_START).get_bits::<5>(0)).into();
        self.packet_goes_on.next = (self.island.val() != PACKET_START).into();
        if self.island.val() < PREAMBLE_PIXELS {
            self.period.next = Period::IslandPreamble;
        } else if self.island.val() >= PACKET_START && self.island.val() < PACKET_END {
            self.period.next = Period::Packet;
        } else if self.island.val() != ISLAND_END {
            self.period.next = Period::IslandGuard;
        } else if self.row.val() >= 0 && self.column.val() >= 0 {
            self.period.next = Period::Video;
        } else if self.row.val() < 0
            || !self.hdmi.val()
            || self.column.val() < VIDEO_PREAMBLE_COLUMN
        {
            self.period.next = Period::Control;
        } else if self.column.val() < VIDEO_GUARD_COLUMN {
            self.period.next = Period::VideoPreamble;
        } else {
            self.period.next = Period::VideoGuard;
        }

        self.control[0].next = self.syncs.val();
        self.control[1].next = (self.period.val() != Period::Control).into();
        self.control[2].next = (self.period.val() == Period::IslandPreamble).into();
        self.nibble[0].next = (self.syncs.val() | 0xc).into();
        if self.period.val() == Period::Packet {
            self.nibble[0].next = ((self.packet_goes_on.val() << 3)
                | (self.packets.data.val().get_bits::<1>(0) << 2)
                | self.syncs.val())
            .into();
        }
        self.nibble[1].next = self.packets.data.val().get_bits::<4>(1);
        self.nibble[2].next = self.packets.data.val().get_bits::<4>(5);
        self.video.next = self.period.val() == Period::Video;
        for lane in 0..3 {
            if self.period.val() == Period::VideoGuard {
                self.other[lane].next = self.video_guard[lane].val().into();
            } else if self.period.val() == Period::IslandGuard && lane != 0 {
                self.other[lane].next = ISLAND_GUARD.into();
            } else if self.period.val() == Period::IslandGuard
                || self.period.val() == Period::Packet
            {
                for n in 0..self.island_symbol.len() {
                    if self.nibble[lane].val() == n {
                        self.other[lane].next = self.island_symbol[n].val().into();
                    }
                }
            } else {
                for n in 0..self.control_symbol.len() {
                    if self.control[lane].val() == n {
                        self.other[lane].next = self.control_symbol[n].val().into();
                    }
                }
            }
            connect!(self => self.lanes[lane]: video);
            self.lanes[lane].other.next = self.other[lane].val();
            self.symbol[lane].next = self.lanes[lane].symbol.val();
        }
        self.lanes[0].byte.next = self.b.val();
        self.lanes[1].byte.next = self.g.val();
        self.lanes[2].byte.next = self.r.val();
    }
}
