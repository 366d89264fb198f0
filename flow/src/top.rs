//! The top level that puts a core on a board: PLLs, resets and pad cells, with its constraints.

use std::ops::RangeInclusive;

use anyhow::{Context, Result, ensure};

use crate::board::Board;
use crate::pll;
use crate::verilog::{Core, Direction};

/// A clock domain. The core has the inputs `NAME_clock` and `NAME_reset`.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    pub name: &'static str,
    pub mhz: f64,
    /// It comes in on the pin `NAME_clock`, and not from a PLL.
    pub external: bool,
}

/// How a pin meets the core. Signals are the core's ports, or parts of them.
#[derive(Clone, Copy, Debug)]
pub enum Cell {
    Input(&'static str),
    Output(&'static str),
    /// Through the register in the pad, on a domain's clock. Fewer pins are an input's upper bits.
    RegisteredInput(&'static str, &'static str),
    RegisteredOutput(&'static str, &'static str),
    /// A registered bus: what goes out, when, and what comes in.
    Bus([&'static str; 3], &'static str),
    /// A line that is only ever pulled low: the input that hears it, and the output that pulls.
    OpenDrain(&'static str, &'static str),
    /// Two bits a clock for each pin, the lower first.
    DoubleRate(&'static str, &'static str),
    /// A domain's clock, inverted, so that it rises in the middle of that domain's outputs.
    ClockOutput(&'static str),
}

#[derive(Clone, Debug)]
pub struct Pad {
    /// Its name in the board's LPF file.
    pub pin: &'static str,
    /// How many pins it can work with. Any more are left alone.
    pub pins: RangeInclusive<usize>,
    pub cell: Cell,
}

/// Pins that the board needs high, whatever the design.
pub const HELD_HIGH: Pad =
    Pad { pin: "held_high", pins: 0..=usize::MAX, cell: Cell::Output("1'b1") };

/// Which of nextpnr's two routers to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Router {
    /// It gives the faster clock.
    #[default]
    First,
    /// It gets through crowded placements in which the first makes no headway.
    Second,
}

impl Router {
    /// What to add to nextpnr's command line.
    pub(crate) fn option(self) -> &'static str {
        if self == Self::Second { " --router router2" } else { "" }
    }
}

/// All that the tools need to build a design for a board.
pub struct Top {
    pub verilog: String,
    pub lpf: String,
    pub clocks: Vec<Clock>,
    pub router: Router,
}

impl Top {
    /// Inputs of the core that no pad drives are tied low.
    pub fn new(core: &Core, clocks: Vec<Clock>, pads: &[Pad], board: &Board) -> Result<Self> {
        let made: Vec<(String, f64)> = clocks
            .iter()
            .filter(|c| !c.external)
            .map(|c| (format!("{}_clock", c.name), c.mhz))
            .collect();
        let made: Vec<(&str, f64)> = made.iter().map(|(name, mhz)| (name.as_str(), *mhz)).collect();
        let external =
            clocks.iter().filter(|c| c.external).map(|c| (format!("{}_clock", c.name), c.mhz));
        let clock_pins: Vec<(String, f64)> = external
            .chain((!made.is_empty()).then(|| ("board_clock".into(), board.clock_mhz)))
            .collect();

        let (mut ports, mut used, mut frequencies) = (Vec::new(), Vec::new(), String::new());
        for (pin, mhz) in &clock_pins {
            ensure!(board.pins(pin) > 0, "the board has no pin {pin}");
            ports.push(format!("input wire {pin}"));
            used.push((pin.as_str(), 1));
            frequencies += &format!("FREQUENCY PORT \"{pin}\" {mhz} MHZ;\n");
        }
        let mut body = clocking(&clocks, &made, board)?;
        let mut cells = String::new();
        let mut driven = Vec::new();
        for Pad { pin, pins, cell } in pads.iter().chain([&HELD_HIGH]) {
            let width = board.pins(pin).min(*pins.end());
            ensure!(
                pins.contains(&width),
                "the design needs {} pins for {pin}, and the board has {width}",
                pins.start()
            );
            if width > 0 {
                let lowest =
                    if matches!(cell, Cell::RegisteredInput(..)) { pins.end() - width } else { 0 };
                let active_low = board.active_low.iter().any(|name| name == pin);
                let (direction, target, verilog) = pad(pin, width, lowest, active_low, *cell);
                ports.push(format!(
                    "{direction} wire {}{pin}",
                    if width > 1 { format!("[{}:0] ", width - 1) } else { String::new() }
                ));
                used.push((pin, width));
                driven.extend(target.map(|port| (port, lowest..lowest + width)));
                cells += &verilog;
            }
        }

        let mut connections = Vec::new();
        for port in &core.ports {
            let name = &port.name;
            if port.is_clock() || port.is_reset() {
                let known = clocks.iter().any(|clock| {
                    name.rsplit_once('_').is_some_and(|(domain, _)| domain == clock.name)
                });
                connections.push(format!("    .{name}({})", if known { name } else { "1'b0" }));
                continue;
            }
            body += &format!("wire [{}:0] core_{name};\n", port.width - 1);
            let pins = driven.iter().find(|(target, _)| target == name);
            let bits = pins.map_or(0..0, |(_, bits)| bits.clone());
            for spare in [0..bits.start, bits.end..port.width] {
                if port.direction == Direction::Input && !spare.is_empty() {
                    body +=
                        &format!("assign core_{name}[{}:{}] = 0;\n", spare.end - 1, spare.start);
                }
            }
            connections.push(format!("    .{name}(core_{name})"));
        }
        body += &format!(
            "\n{} core (\n{}\n);\n\ngenvar n;\n{cells}",
            core.module,
            connections.join(",\n")
        );
        let body: String =
            body.lines().map(|line| format!("    {line}").trim_end().to_owned() + "\n").collect();
        Ok(Self {
            router: Router::First,
            verilog: format!(
                "module top (\n    {}\n);\n{body}endmodule\n\n{}",
                ports.join(",\n    "),
                core.verilog
            ),
            lpf: board.lpf.select(&used)? + &frequencies,
            clocks,
        })
    }
}

/// The PLLs, and a reset for each domain that lasts from configuration until they have locked.
fn clocking(clocks: &[Clock], made: &[(&str, f64)], board: &Board) -> Result<String> {
    let (mut text, mut locked) = (String::new(), "1'b1".to_owned());
    if !made.is_empty() {
        let plls = pll::plan("board_clock", board.clock_mhz, made).with_context(|| {
            let wanted: Vec<String> = made.iter().map(|(_, mhz)| format!("{mhz:.4}")).collect();
            format!(
                "two PLLs cannot make exactly {} MHz from {} MHz",
                wanted.join(" and "),
                board.clock_mhz
            )
        })?;
        for (n, pll) in plls.iter().enumerate() {
            text += &pll.verilog(&format!("locked_{n}"), &format!("!{locked}"));
            locked = format!("locked_{n}");
        }
    }
    for Clock { name, .. } in clocks {
        text += &format!(
            "reg [15:0] {name}_running = 0;
reg {name}_reset = 1;
always @(posedge {name}_clock) begin
    {name}_running <= {{{name}_running[14:0], {locked}}};
    {name}_reset <= !{name}_running[15];
end
"
        );
    }
    Ok(text + "\n")
}

/// The pin's direction, the core's input that it drives, and its Verilog. Pin 0 is bit `lowest` of
/// the core's signal.
fn pad(
    pin: &str,
    width: usize,
    lowest: usize,
    active_low: bool,
    cell: Cell,
) -> (&'static str, Option<&'static str>, String) {
    let bit = if width > 1 { format!("{pin}[n]") } else { pin.to_owned() };
    let not = if active_low { "!" } else { "" };
    let core = |signal: &str| match signal {
        _ if signal.contains('\'') => signal.to_owned(),
        _ if signal.contains('[') => format!("core_{signal}"),
        _ if lowest > 0 => format!("core_{signal}[n + {lowest}]"),
        _ => format!("core_{signal}[n]"),
    };
    let register = |cell: &str, name: &str, domain: &str, d: &str, q: &str| {
        // An output starts high, which for the SDRAM is no command and no drive.
        let idle = if cell.contains("BX") { "PD" } else { "CD" };
        format!(
            "(* keep *) {cell} {name} (.SCLK({domain}_clock), .SP(1'b1), .{idle}(1'b0), .D({d}), .Q({q}));"
        )
    };
    let double = |domain: &str, d0: &str, d1: &str| {
        format!("ODDRX1F ddr (.SCLK({domain}_clock), .RST(1'b0), .D0({d0}), .D1({d1}), .Q({bit}));")
    };
    let (direction, target, cells) = match cell {
        Cell::Input(port) => {
            ("input", Some(port), vec![format!("assign {} = {not}{bit};", core(port))])
        }
        Cell::Output(signal) => {
            ("output", None, vec![format!("assign {bit} = {not}{};", core(signal))])
        }
        Cell::RegisteredInput(port, domain) => {
            ("input", Some(port), vec![register("IFS1P3DX", "in", domain, &bit, &core(port))])
        }
        Cell::RegisteredOutput(signal, domain) => {
            ("output", None, vec![register("OFS1P3BX", "out", domain, &core(signal), &bit)])
        }
        Cell::Bus([out, drive, port], domain) => {
            let cells = vec![
                "wire sent, floating, heard;".into(),
                register("OFS1P3BX", "out", domain, &core(out), "sent"),
                register("OFS1P3BX", "float", domain, &format!("!core_{drive}"), "floating"),
                format!("BB buffer (.B({bit}), .I(sent), .T(floating), .O(heard));"),
                register("IFS1P3BX", "in", domain, "heard", &core(port)),
            ];
            ("inout", Some(port), cells)
        }
        Cell::OpenDrain(port, low) => {
            let (heard, low) = (core(port), core(low));
            let cell = format!("BB buffer (.B({bit}), .I(1'b0), .T(!{low}), .O({heard}));");
            ("inout", Some(port), vec![cell])
        }
        Cell::DoubleRate(port, domain) => {
            let bits = if width > 1 { ["2 * n", "2 * n + 1"] } else { ["0", "1"] };
            let [first, second] = bits.map(|bit| format!("core_{port}[{bit}]"));
            ("output", None, vec![double(domain, &first, &second)])
        }
        Cell::ClockOutput(domain) => ("output", None, vec![double(domain, "1'b0", "1'b1")]),
    };
    (
        direction,
        target,
        format!(
            "generate for (n = 0; n < {width}; n = n + 1) begin : {pin}_pad\n    {}\nend endgenerate\n",
            cells.join("\n    ")
        ),
    )
}
