//! Colour bars as PAL, in stock rust-hdl: three of widecast's cores, and registers for the pins.
//!
//! It uses no widecast crate. Export the cores first, then run it to write top.v:
//!
//!     for core in raster-625 patterns-625 pal-encoder; do widecast verilog $core -o examples/cores; done
//!     cargo run --example stock

use rust_hdl::prelude::*;

#[rustfmt::skip]
mod cores {
    pub mod pal_encoder;
    pub mod patterns_625;
    pub mod raster_625;
}

#[derive(LogicBlock, Default)]
struct Bars {
    /// 13.5 MHz, so every clock is a beat.
    pub clk: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub line: Signal<Out, Bits<10>>,
    pub sample: Signal<Out, Bits<11>>,
    pub code: Signal<Out, Bits<10>>,
    raster: cores::raster_625::Raster625,
    picture: cores::patterns_625::Patterns625,
    encoder: cores::pal_encoder::PalEncoder,
    line_pins: DFF<Bits<10>>,
    sample_pins: DFF<Bits<11>>,
    code_pins: DFF<Bits<10>>,
}

impl Logic for Bars {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clk, raster, picture, encoder);
        dff_setup!(self, clk, line_pins, sample_pins, code_pins);

        self.raster.reset.next = self.rst.val();
        self.raster.valid.next = true;

        self.picture.reset.next = self.rst.val();
        self.picture.valid.next = true;
        // Colour bars.
        self.picture.pattern.next = 1.into();
        self.picture.at_field.next = self.raster.out_at_field.val();
        self.picture.at_line.next = self.raster.out_at_line.val();
        self.picture.at_sample.next = self.raster.out_at_sample.val();

        self.encoder.reset.next = self.rst.val();
        self.encoder.valid.next = true;
        self.encoder.at_field.next = self.picture.out_at_field.val();
        self.encoder.at_line.next = self.picture.out_at_line.val();
        self.encoder.at_sample.next = self.picture.out_at_sample.val();
        self.encoder.y.next = self.picture.y.val();
        self.encoder.c.next = self.picture.c.val();
        // Full format 16:9.
        self.encoder.send_wss.next = true;
        self.encoder.wss.next = 0x0007.into();

        self.line_pins.d.next = self.encoder.out_at_line.val();
        self.sample_pins.d.next = self.encoder.out_at_sample.val();
        self.code_pins.d.next = self.encoder.code.val();
        self.line.next = self.line_pins.q.val();
        self.sample.next = self.sample_pins.q.val();
        self.code.next = self.code_pins.q.val();
    }
}

fn main() -> std::io::Result<()> {
    let mut top = Bars::default();
    top.connect_all();
    std::fs::write("top.v", generate_verilog(&top))
}
