//! Joins any core that has a memory port to the ideal memory.

use anyhow::Result;
use widecast_flow::verilog::{Core, Direction, Port};
use widecast_rtl_memory::{ADDRESS_BITS, IdealMemory};

/// The input that a core gains with its memory. It is taken on the strobe, and while it is high the
/// memory refuses every request. It is low unless a stimulus drives it.
pub const STARVE: &str = "starve_memory";
const TEMPLATE: &str = include_str!("memory.v");

/// The core on an [`IdealMemory`], with its other ports and [`STARVE`]; or as it is, if it uses none.
pub fn attach(core: Core) -> Result<Core> {
    Ok(match surround(&core)? {
        Some(whole) => Core { verilog: core.verilog + &whole.verilog, ..whole },
        None => core,
    })
}

/// The instances from a simulated core's top module down to the block itself.
pub(crate) fn path_to_core(core: &Core) -> Vec<String> {
    Vec::from_iter(core.ports.iter().filter(|port| port.name == STARVE).map(|_| "core".into()))
}

/// The top module and the memory, without the core's own Verilog.
pub(crate) fn surround(core: &Core) -> Result<Option<Core>> {
    let has_input = |name: &str| {
        core.ports.iter().any(|port| port.name == name && port.direction == Direction::Input)
    };
    if !has_input("memory_reply_ready") {
        return Ok(None);
    }
    let name = core.module.trim_start_matches("widecast_");
    let memory = Core::export(&format!("{name}_memory"), &IdealMemory::default())?;

    let outer = |port: &&Port| {
        !["memory_request_", "memory_reply_"].iter().any(|inner| port.name.starts_with(inner))
    };
    let starve = Port { name: STARVE.into(), direction: Direction::Input, width: 1, signed: false };
    let ports: Vec<Port> = core.ports.iter().filter(outer).cloned().chain([starve]).collect();
    let declare = |Port { name, direction, width, signed }: &Port| {
        let direction = format!("{direction:?}").to_lowercase();
        let sign = if *signed { " signed" } else { "" };
        format!("    {direction} wire{sign} [{}:0] {name}", width - 1)
    };
    let connect = |Port { name, .. }: &Port| format!("        .{name}({name})");
    let module = format!("{}_on_memory", core.module);
    let slots = [
        ("MODULE", module.clone()),
        ("PORTS", ports.iter().map(declare).collect::<Vec<_>>().join(",\n")),
        ("TOP_ADDRESS_BIT", (ADDRESS_BITS - 1).to_string()),
        ("CORE", core.module.clone()),
        ("CONNECTIONS", core.ports.iter().map(connect).collect::<Vec<_>>().join(",\n")),
        ("STROBE", if has_input("valid") { "valid" } else { "1'b1" }.into()),
        ("STARVE", STARVE.into()),
        ("MEMORY", memory.module),
    ];
    Ok(Some(Core { module, ports, verilog: crate::fill(TEMPLATE, &slots) + &memory.verilog }))
}
