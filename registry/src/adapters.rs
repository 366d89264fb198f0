//! Bus adapters. None has a port named `valid`, so their benches run clock by clock.

use widecast_rtl_adapters::{
    AxisVideoIn, AxisVideoOut, FIFO_PIXELS, MOST_IN_FLIGHT, WishboneMemory, WishboneSettings,
};
use widecast_sim::Timing;
use widecast_spec::raster::Standard::{Lines525, Lines625};

use crate::benches::{axis, wishbone};
use crate::block::Benches::Model;
use crate::block::{AT_ONCE, Block, at_bt601};
use crate::parameters::{Adjustable, Parameter};

const FIFO: Parameter =
    Parameter::depth("depth", FIFO_PIXELS, [127, 16_383], "pixels that the FIFO holds");
const IN_FLIGHT: Parameter = Parameter::depth(
    "in_flight",
    MOST_IN_FLIGHT,
    [3, 255],
    "requests that may wait for their answers",
);

pub(crate) const ADJUSTABLE: &[Adjustable] = &[
    Adjustable::freely(&["axis-video-in-625", "axis-video-in-525"], &[FIFO]),
    Adjustable::freely(&["axis-video-out-625", "axis-video-out-525"], &[FIFO]),
    Adjustable::freely(&["wishbone-memory"], &[IN_FLIGHT]),
];

const TIMING: Timing = at_bt601(AT_ONCE, 1);
const TDATA: &str = "a pixel: luma in bits 9:0, and Cb or Cr in turn in 19:10";
const TUSER: &str = "marks the first pixel of a field";
const TLAST: &str = "marks the last of each row's 720 pixels";
const FID: &str = "with tuser: low for the top field, high for the bottom";
const HANDSHAKE: &str = "a pixel moves on each clock where tvalid and tready are both high";

const VIDEO_IN: Block = Block {
    name: "axis-video-in-625",
    summary: "AXI4-Stream video to the 864 x 625 raster, through a FIFO",
    clause: "AMBA AXI4-Stream, with the usual video markers",
    ports: &[
        ("s_axis", HANDSHAKE),
        ("s_axis_tdata", TDATA),
        ("s_axis_tuser", TUSER),
        ("s_axis_tlast", TLAST),
        ("s_axis_fid", FID),
        ("video_valid", "takes the beat that out_at, y and c show: the encoder's strobe"),
        ("locked", "the picture is coming from the stream; otherwise it is black"),
        ("underflow", "a pixel came too late since reset"),
        ("misframed", "a marker was out of place since reset"),
    ],
    timing: TIMING,
    hardware: |given| Box::new(AxisVideoIn::new(Lines625).with_fifo(given.number(&FIFO))),
    benches: Model(|rng, given| axis::video_in(rng, Lines625, given.number(&FIFO))),
};

const VIDEO_OUT: Block = Block {
    name: "axis-video-out-625",
    summary: "The picture of the 864 x 625 raster as AXI4-Stream video, through a FIFO",
    ports: &[
        ("video_valid", "the strobe of at, y and c"),
        ("m_axis", HANDSHAKE),
        ("m_axis_tdata", TDATA),
        ("m_axis_tuser", TUSER),
        ("m_axis_tlast", TLAST),
        ("m_axis_fid", FID),
        ("overflow", "the FIFO filled since reset, and the rest of that field was dropped"),
    ],
    hardware: |given| Box::new(AxisVideoOut::new(Lines625).with_fifo(given.number(&FIFO))),
    benches: Model(|rng, given| axis::video_out(rng, Lines625, given.number(&FIFO))),
    ..VIDEO_IN
};

pub(crate) const BLOCKS: &[Block] = &[
    VIDEO_IN,
    Block {
        name: "axis-video-in-525",
        summary: "AXI4-Stream video to the 858 x 525 raster, through a FIFO",
        hardware: |given| Box::new(AxisVideoIn::new(Lines525).with_fifo(given.number(&FIFO))),
        benches: Model(|rng, given| axis::video_in(rng, Lines525, given.number(&FIFO))),
        ..VIDEO_IN
    },
    VIDEO_OUT,
    Block {
        name: "axis-video-out-525",
        summary: "The picture of the 858 x 525 raster as AXI4-Stream video, through a FIFO",
        hardware: |given| Box::new(AxisVideoOut::new(Lines525).with_fifo(given.number(&FIFO))),
        benches: Model(|rng, given| axis::video_out(rng, Lines525, given.number(&FIFO))),
        ..VIDEO_OUT
    },
    Block {
        name: "wishbone-settings",
        summary: "An encoder's settings and status as four Wishbone registers",
        clause: "Wishbone B4, classic slave",
        ports: &[
            ("wb", "Wishbone; an access takes two clocks"),
            ("wb_adr", "word 0 and 1 settings, 2 status, 3 the constant 0x57435354"),
            ("wb_sel", "the bytes to write"),
            ("wss", "word 0, bits 14:0"),
            ("send_wss", "word 0, bit 16"),
            ("mode", "word 0, bits 31:24, for the encoder's other settings"),
            ("id1", "word 1, bits 13:0"),
            ("send_id1", "word 1, bit 16"),
            ("status", "any flags, read as word 2"),
        ],
        timing: TIMING,
        hardware: |_| Box::new(WishboneSettings::default()),
        benches: Model(|rng, _| wishbone::settings(rng)),
    },
    Block {
        name: "wishbone-memory",
        summary: "An encoder's memory port as a Wishbone master, with many requests in flight",
        clause: "Wishbone B4, pipelined master",
        ports: &[
            ("wb", "Wishbone"),
            ("wb_adr", "counts 32-bit words"),
            ("wb_sel", "always all four bytes"),
            ("wb_stall", "for a classic slave, wire it to !(wb_ack | wb_err)"),
            ("bus_error", "wb_err ended some request since reset"),
        ],
        timing: Timing { clock_hz: 54e6, ..TIMING },
        hardware: |given| {
            Box::new(WishboneMemory::default().with_in_flight(given.number(&IN_FLIGHT)))
        },
        benches: Model(|rng, given| wishbone::memory(rng, given.number(&IN_FLIGHT))),
    },
];
