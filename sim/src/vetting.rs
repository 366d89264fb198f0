//! What a core must pass before its model runs in this process.
//!
//! Anyone can build a [`Core`], so neither its ports nor its Verilog are taken on trust.

use anyhow::{Context, Result, ensure};
use widecast_flow::verilog::{Core, Direction, Port};

pub(crate) fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// Names go into C++, paths and command lines, and each port's value into 32 bits.
pub(crate) fn description(core: &Core) -> Result<()> {
    for name in core.ports.iter().map(|port| &port.name).chain([&core.module]) {
        ensure!(
            name.starts_with(|c: char| !c.is_ascii_digit()) && name.chars().all(is_word_character),
            "{name:?} cannot name a module or a port in a simulation: use letters, digits and `_`"
        );
    }
    for Port { name, width, .. } in &core.ports {
        ensure!(*width > 0, "the port {name} has no bits");
        ensure!(
            *width <= 32,
            "the port {name} is wider than the 32 bits that a simulation carries"
        );
    }
    let clocks = core.ports.iter().filter(|port| port.is_clock()).count();
    ensure!(clocks <= 32, "{} has {clocks} clocks, and a simulation carries 32", core.module);
    Ok(())
}

/// Whether the text may mean more than it shows, so that only the preprocessor's output can be judged.
pub(crate) fn has_directives(verilog: &str) -> bool {
    verilog.split('`').skip(1).any(|rest| !rest.starts_with("default_nettype "))
}

/// The first of Verilator's ways from Verilog into C++: `$c`, `` `systemc_... `` and DPI.
pub(crate) fn foreign_code(verilog: &str) -> Option<&'static str> {
    let starts_name = |c: char| c.is_ascii_alphabetic() || c == '_';
    let stands_alone = |at: usize| {
        // A number may run into the next token, and a name may not.
        let mut words = verilog[..at].rsplit(|c| !is_word_character(c) && c != '$' && c != '\'');
        !words.next().is_some_and(|word| word.starts_with(starts_name) && !word.contains('\''))
    };
    let after = |word: &'static str| {
        let found = verilog.match_indices(word).filter(|(at, _)| stands_alone(*at));
        found.map(|(at, word)| &verilog[at + word.len()..])
    };
    let ends_word = |rest: &str| !rest.starts_with(is_word_character);
    if after("$c").any(|rest| ends_word(rest.trim_start_matches(|c: char| c.is_ascii_digit()))) {
        Some("$c")
    } else if after("import").any(|rest| ends_word(rest) && !rest.trim().starts_with(starts_name)) {
        Some("a DPI import")
    } else {
        verilog.contains("`systemc_").then_some("`systemc")
    }
}

/// The ports in a model's header, which has such lines as `VL_IN8(&name,3,0);`.
pub(crate) fn ports(header: &str) -> impl Iterator<Item = Port> {
    let kinds = [("INOUT", Direction::Inout), ("IN", Direction::Input), ("OUT", Direction::Output)];
    header.lines().filter_map(move |line| {
        let (kind, rest) = line.trim_start().strip_prefix("VL_")?.split_once("(&")?;
        let &(_, direction) = kinds.iter().find(|(word, _)| kind.starts_with(word))?;
        let mut parts = rest.split([',', ')']);
        let name = parts.next()?.into();
        let mut end = || parts.next()?.parse::<isize>().ok();
        Some(Port { name, direction, width: end()?.abs_diff(end()?) + 1, signed: false })
    })
}

/// Verilator trusts an input to have no bits above its width, and indexes arrays with it. So the
/// ports that the shim writes are held against the model's header.
pub(crate) fn inputs<'a>(header: &str, mut written: impl Iterator<Item = &'a Port>) -> Result<()> {
    written.try_for_each(|Port { name, width, .. }| {
        let is_it = |port: &Port| port.name == *name && port.direction != Direction::Output;
        let Port { width: bits, .. } = ports(header).find(is_it).with_context(|| {
            format!("the Verilog has no input {name}, or that name is a keyword of C++")
        })?;
        ensure!(*width <= bits, "the port {name} claims {width} bits, and the Verilog has {bits}");
        Ok(())
    })
}
