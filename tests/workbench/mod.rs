//! `sim` as an FPGA engineer uses it: on their own Verilog, with their own stimuli, and for waveforms.

mod own_verilog;
mod stimulus;
mod waveforms;

use std::collections::HashMap;
use std::path::Path;

use vcd::{Command, IdCode, Parser, ScopeItem, Value};

fn gather(items: &[ScopeItem], above: &str, names: &mut Vec<(String, IdCode)>) {
    for item in items {
        match item {
            ScopeItem::Scope(scope) => {
                gather(&scope.items, &format!("{above}{}.", scope.identifier), names);
            }
            ScopeItem::Var(var) => names.push((format!("{above}{}", var.reference), var.code)),
            _ => {}
        }
    }
}

/// The low 32 bits of each `scope.name` on every clock of a VCD. `None` is unknown.
pub fn read_vcd(path: &Path) -> HashMap<String, Vec<Option<i32>>> {
    let bytes = std::fs::read(path).unwrap();
    let (mut parser, mut names) = (Parser::new(&bytes[..]), Vec::new());
    gather(&parser.parse_header().unwrap().items, "", &mut names);
    let clock = names.iter().find(|(name, _)| name == "rtl.clock").unwrap().1;
    let bit = |value| [Value::V0, Value::V1].iter().position(|v| *v == value).map(|n| n as i32);
    let (mut changes, mut clocks) = (HashMap::<_, Vec<_>>::new(), 0);
    for command in parser {
        let (id, value) = match command.unwrap() {
            Command::ChangeScalar(id, Value::V0) if id == clock => {
                clocks += 1;
                continue;
            }
            Command::ChangeScalar(id, value) => (id, bit(value)),
            Command::ChangeVector(id, bits) => {
                (id, bits.iter().try_fold(0, |x, value| Some(x << 1 | bit(value)?)))
            }
            _ => continue,
        };
        let column = changes.entry(id).or_default();
        column.resize(clocks, column.last().copied().flatten());
        column.push(value);
    }
    let whole = |(name, id)| {
        let mut column = changes.get(&id).cloned().unwrap_or_default();
        column.resize(clocks, column.last().copied().flatten());
        (name, column)
    };
    names.into_iter().map(whole).collect()
}
