//! Every block against its model, and its Verilog against other people's tools.

use std::collections::HashSet;

use widecast_registry::{Block, Configured, GROUPS, blocks};
use widecast_sim::Engine;

use super::SEED;
use crate::support::Sandbox;

/// Tries every block, so that one failure does not hide the next.
fn assert_all(
    blocks: impl IntoIterator<Item = Configured<Block>>,
    test: impl Fn(&Configured<Block>) -> anyhow::Result<()>,
) {
    let failure =
        |block: Configured<Block>| Some(format!("{}: {:#}", block.name, test(&block).err()?));
    let failures: Vec<String> = blocks.into_iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn equals_its_models(group: &str, engine: Engine) {
    let (_, blocks) = GROUPS.iter().find(|(name, _)| *name == group).unwrap();
    assert!(!blocks.is_empty());
    assert_all(blocks.iter().copied().map(Configured::new), |block| {
        block.check(engine, SEED, None).map(drop)
    });
}

macro_rules! groups {
    ($($module:ident $group:literal),+ $(,)?) => {
        $(mod $module {
            #[test]
            fn rtl() {
                super::equals_its_models($group, super::Engine::Rtl);
            }

            #[test]
            fn netlist() {
                super::equals_its_models($group, super::Engine::Netlist);
            }
        })+

        #[test]
        fn no_group_is_left_out() {
            let all: Vec<&str> = GROUPS.iter().map(|(name, _)| *name).collect();
            assert_eq!(all, [$($group),+]);
        }
    };
}

groups! {
    primitives "Primitives",
    pal_and_ntsc "PAL and NTSC",
    signalling "Signalling",
    test_pictures "Test pictures",
    palplus "PALplus",
    edtv2 "EDTV-II",
    memory "Memory",
    dac "DAC",
    studio_links "Studio links",
    slicers "Slicers",
    receivers "Receivers",
    bus_adapters "Bus adapters",
}

#[test]
fn every_port_has_a_meaning() {
    assert_all(blocks(), |block| {
        let names = block.core()?.ports.into_iter().map(|port| port.name);
        let bare: Vec<String> = names.filter(|name| block.meaning(name).is_none()).collect();
        anyhow::ensure!(bare.is_empty(), "nothing is said of {bare:?}");
        Ok(())
    });
}

#[test]
fn verilog_is_deterministic_with_plain_names_and_no_module_twice() {
    assert_all(blocks(), |block| {
        let verilog = block.core()?.verilog;
        anyhow::ensure!(verilog == block.core()?.verilog, "two exports differ");
        let code = verilog.lines().filter(|line| !line.trim_start().starts_with("//"));
        for line in code {
            anyhow::ensure!(!line.replace("$signed(", "").contains('$'), "`$` in {line}");
        }
        let bodies: Vec<&str> = verilog
            .split("\nmodule ")
            .skip(1)
            .filter_map(|text| Some(text.split_once("endmodule")?.0.split_once('(')?.1))
            .collect();
        anyhow::ensure!(!bodies.is_empty(), "no module was found");
        let distinct: HashSet<_> = bodies.iter().collect();
        anyhow::ensure!(distinct.len() == bodies.len(), "two modules are the same");
        Ok(())
    });
}

#[test]
fn icarus_compiles_every_core() {
    let sandbox = Sandbox::new();
    assert_all(blocks(), |block| {
        let core = block.core()?;
        sandbox.write("core.v", core.verilog);
        let output = sandbox.output(&format!("iverilog -g2005 -t null -s {} core.v", core.module));
        let said = String::from_utf8_lossy(&output.stderr);
        anyhow::ensure!(output.status.success() && said.is_empty(), "{said:.600}");
        Ok(())
    });
}

#[test]
fn all_cores_fit_in_one_project() {
    let (sandbox, mut command) = (Sandbox::new(), String::from("iverilog -g2005 -t null"));
    for block in blocks() {
        let core = block.core().unwrap();
        sandbox.write(&format!("{}.v", block.name), core.verilog);
        command += &format!(" -s {} {}.v", core.module, block.name);
    }
    sandbox.run(&command);
}
