//! A design as a project that stock tools build.

use anyhow::Result;

use crate::board::Board;
use crate::device::Area;
use crate::route::synthesis_script;
use crate::top::Top;

/// The names and contents of its files, with the Verilog first.
pub fn files(design: &str, top: &Top, board: &Board, seed: u32) -> Result<[(String, String); 3]> {
    Ok([
        ("top.v".into(), top.verilog.clone()),
        ("top.lpf".into(), top.lpf.clone()),
        ("Makefile".into(), makefile(design, top, board, seed)?),
    ])
}

/// A board file's free text goes only into comments, with no line break and no backslash at the end.
fn makefile(design: &str, top: &Top, board: &Board, seed: u32) -> Result<String> {
    let (name, device, part) = (&board.name, &board.device, board.part()?.join(" "));
    let Area { block_rams, multipliers, .. } = board.fpga()?.capacity;
    let script = synthesis_script("top");
    let clocks: Vec<_> =
        top.clocks.iter().map(|c| format!("{} {:.3} MHz", c.name, c.mhz)).collect();
    let (clocks, router) = (clocks.join(", "), top.router.option());
    let commands: String = [("load", board.load_command()), ("flash", board.flash_command())]
        .into_iter()
        .filter_map(|(verb, command)| Some(format!("# To {verb}: {} top.bit\n", command?)))
        .collect();
    Ok(format!(
        "# {design} for the board {name:?}, an {device}. `make` builds top.bit.
# Clocks: {clocks}. If timing is missed, see nextpnr.log, and try `make SEED=N`.
{commands}
YOSYS ?= yosys
NEXTPNR ?= nextpnr-ecp5
ECPPACK ?= ecppack
SEED ?= {seed}

# What Lattice guarantees. nextpnr would let a 12F have a 25F's share.
FITS = select -assert-max {block_rams} t:DP16KD; select -assert-max {multipliers} t:MULT18X18D

.DELETE_ON_ERROR:
.PHONY: clean

top.bit: top.config
\t$(ECPPACK) --compress top.config top.bit

top.config: top.json top.lpf
\trm -f top.bit
\t$(NEXTPNR) {part} --seed $(SEED) --json top.json --lpf top.lpf --textcfg top.config -q -l nextpnr.log{router}

# YoWASP's Yosys leaves late errors in its log alone.
top.json: top.v Makefile
\trm -f top.bit
\t$(YOSYS) -q -l yosys.log -p '{script}; $(FITS)' || {{ grep ERROR yosys.log; exit 1; }}

clean:
\trm -f top.json top.config top.bit yosys.log nextpnr.log
"
    ))
}
