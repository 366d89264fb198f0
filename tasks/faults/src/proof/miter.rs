//! Asks ABC whether the two sides can ever differ.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use widecast_host::interrupt::{Child, Scratch};

use super::gates::{Bit, Gates, HIGH, LOW};
use super::pair::Pair;

/// Induction over up to two clocks, then a second of property-directed reachability.
const SCRIPT: &str =
    "read_blif miter.blif; strash; dprove -c -r -m -j -V 0 -A 4 -E 100 -F 2 -C 200 -G 50000 -T 1";

/// ABC's own limits do not cover all of its steps, so it is stopped after two CPU seconds.
const RUN_ABC: &str = r#"ulimit -t 2 && exec berkeley-abc -s -c "$1""#;

struct Register {
    value: Bit,
    first: Bit,
    next: Bit,
}

pub fn proves(pair: &Pair<'_>) -> Result<bool> {
    let (mut gates, mut registers) = (Gates::new(), Vec::new());
    let wrong = miter(pair, &mut gates, &mut registers)?;
    let folder = Scratch::new()?;
    fs::write(folder.path().join("miter.blif"), blif(&gates, &registers, wrong)?)?;
    let mut abc = Command::new("sh");
    abc.current_dir(folder.path()).args(["-c", RUN_ABC, "abc", SCRIPT]);
    let output = Child::output(abc.stdin(Stdio::null()))?;
    let said = [output.stdout, output.stderr].concat();
    let (said, ran_out) = (String::from_utf8_lossy(&said), output.status.code().is_none());
    ensure!(
        ran_out || said.contains("Networks are"),
        "ABC gave no verdict (on Debian and Ubuntu: apt install berkeley-abc):\n{said}"
    );
    Ok(said.contains("Networks are equivalent"))
}

/// Gives the bit that says that an output with a meaning differs. Time starts after a reset, which
/// found both sides in one state. More resets may come.
fn miter(pair: &Pair<'_>, gates: &mut Gates, registers: &mut Vec<Register>) -> Result<Bit> {
    let power_up = Vec::from_iter((0..pair.state_length()).map(|_| [gates.free(); 2]));
    let [valid_in_reset, reset, valid, started] = [(); 4].map(|()| gates.free());
    let valid = if pair.is_strobed() { valid } else { HIGH };
    let after_reset = pair.step(gates, &power_up, HIGH, valid_in_reset)?.next;
    let mut register = |first: Bit| {
        let value = gates.free();
        registers.push(Register {
            value,
            first: if first == HIGH { HIGH } else { LOW },
            next: LOW,
        });
        if first <= HIGH { value } else { gates.choose(started, value, first) }
    };
    let state = Vec::from_iter(after_reset.iter().map(|both| both.map(&mut register)));
    let step = pair.step(gates, &state, reset, valid)?;
    registers.iter_mut().zip(step.next.concat()).for_each(|(register, next)| register.next = next);
    registers.push(Register { value: started, first: LOW, next: HIGH });

    // Whether at least so many beats have passed since the last reset.
    let (mut passed, mut wrong) = (vec![HIGH], LOW);
    for (output, differs) in pair.outputs.iter().zip(step.differs) {
        while passed.len() <= output.first_beat.unwrap_or(0) {
            let value = gates.free();
            let counted = gates.choose(valid, passed[passed.len() - 1], value);
            registers.push(Register { value, first: LOW, next: gates.and(reset ^ 1, counted) });
            passed.push(value);
        }
        let has_meaning = output.first_beat.map_or(HIGH, |first| gates.and(valid, passed[first]));
        let shows = gates.and(has_meaning, differs);
        wrong = gates.or(wrong, shows);
    }
    Ok(gates.and(wrong, reset ^ 1))
}

fn blif(gates: &Gates, registers: &[Register], wrong: Bit) -> Result<String> {
    let mut text = String::from(".model miter\n.outputs wrong\n.inputs");
    let held = BTreeSet::from_iter(registers.iter().map(|register| register.value as usize / 2));
    for node in (1..gates.0.len()).filter(|node| gates.0[*node].is_none() && !held.contains(node)) {
        write!(text, " n{node}")?;
    }
    let copy = |bit: Bit, name: &str| format!(".names n{} {name}\n{} 1", bit / 2, !bit & 1);
    writeln!(text, "\n.names n0\n{}", copy(wrong, "wrong"))?;
    for Register { value, first, next } in registers {
        let name = format!("next{}", value / 2);
        writeln!(text, ".latch {name} n{} {first}\n{}", value / 2, copy(*next, &name))?;
    }
    for (node, inputs) in gates.0.iter().enumerate() {
        if let Some([a, b]) = inputs {
            writeln!(text, ".names n{} n{} n{node}\n{}{} 1", a / 2, b / 2, !a & 1, !b & 1)?;
        }
    }
    Ok(text + ".end\n")
}
