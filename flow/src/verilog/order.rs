//! Refuses wires whose meaning in Verilog would differ from that of the statements run in order.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail, ensure};

use super::expression::wrap;
use super::nets::{Net, NetId, Owner};
use super::statement::{Statement, project, walk};

/// For each net, those that it follows with no register between.
pub(super) type Follows = BTreeMap<NetId, BTreeSet<NetId>>;

/// Each wire becomes a process of its own, which sees only the last value of any other.
pub(super) fn check_reads(statements: &[Statement], all: &[Net]) -> Result<()> {
    let (mut assigned, mut settled, mut problem) = (BTreeSet::new(), BTreeSet::new(), None);
    walk(statements, &mut |statement| {
        let own = |net| project(std::slice::from_ref(statement), &|other| other != net).is_empty();
        let sources = statement.reads().into_iter();
        settled.extend(sources.filter(|&net| assigned.contains(&net) && !own(net)));
        if let Statement::Assign(net, _) = statement {
            assigned.insert(*net);
            if !all[*net].is_driven_here() {
                problem = Some((*net, "is driven from outside and cannot be assigned"));
            } else if settled.contains(net) && all[*net].is_wire() {
                problem = Some((*net, "is read between two of its assignments"));
            }
        }
    });
    match problem {
        Some((net, problem)) => bail!("{} {problem}", all[net].name),
        None => Ok(()),
    }
}

/// Refuses a latch, and a wire that is made from its own last value.
pub(super) fn check_wire(id: NetId, net: &Net, logic: &[Statement]) -> Result<()> {
    ensure!(
        logic.iter().any(|statement| statement.always_assigns(id)),
        "{} is not assigned on every path, so it would be a latch",
        net.name
    );
    // In Rust, a child's input shows its last value even to a read just after an assignment.
    let shows_at_once = !matches!(net.owner, Owner::Child(_));
    ensure!(
        !reads_early(id, logic, shows_at_once),
        "{} depends on itself, with no register between",
        net.name
    );
    Ok(())
}

fn reads_early(id: NetId, logic: &[Statement], shows_at_once: bool) -> bool {
    for statement in logic {
        let within = |branch: &[Statement]| reads_early(id, branch, shows_at_once);
        if statement.reads().contains(&id) || statement.branches().into_iter().any(within) {
            return true;
        } else if shows_at_once && statement.always_assigns(id) {
            break;
        }
    }
    false
}

/// The value of a wire that reads no other net. A simulator would never start its process.
pub(super) fn fold(logic: &[Statement], id: NetId, mut value: i128, all: &[Net]) -> Option<i128> {
    for statement in logic {
        let Some(expr) = statement.expressions().first().copied() else { continue };
        let result = expr.given(id, value, all).constant(all)?;
        value = match statement {
            Statement::Remark(..) => value,
            Statement::Assign(net, _) => wrap(result, all[*net].width, all[*net].signed),
            Statement::If(_, then, otherwise) => {
                fold(if result == 0 { otherwise } else { then }, id, value, all)?
            }
            Statement::Case(_, arms, default) => {
                let arm = arms.iter().find(|(pattern, _)| pattern.constant(all) == Some(result));
                fold(arm.map_or(default, |(_, arm)| arm), id, value, all)?
            }
        };
    }
    Some(value)
}

/// Extends each set to all that it follows through others, and refuses a loop.
pub(super) fn close(direct: &Follows, all: &[Net]) -> Result<Follows> {
    fn visit(
        id: NetId,
        direct: &Follows,
        open: &mut Vec<NetId>,
        closed: &mut Follows,
        all: &[Net],
    ) -> Result<()> {
        if let Some(start) = open.iter().position(|&other| other == id) {
            let names: Vec<&str> = open[start..].iter().map(|&id| all[id].name.as_str()).collect();
            bail!("{} form a loop, with no register in it", names.join(", "));
        } else if closed.contains_key(&id) {
            return Ok(());
        }
        open.push(id);
        let mut sources = direct.get(&id).cloned().unwrap_or_default();
        for &source in direct.get(&id).into_iter().flatten() {
            visit(source, direct, open, closed, all)?;
            sources.extend(&closed[&source]);
        }
        open.pop();
        closed.insert(id, sources);
        Ok(())
    }
    let mut closed = Follows::new();
    direct.keys().try_for_each(|&id| visit(id, direct, &mut Vec::new(), &mut closed, all))?;
    Ok(closed)
}
