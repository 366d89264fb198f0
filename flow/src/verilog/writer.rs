//! Writes each module: ports, nets, then wires and children in the kernel's order, and one clocked
//! process.

use std::collections::{BTreeMap, BTreeSet};

use super::Direction;
use super::expression::Expr;
use super::layout::{comment, indent, paragraphs, waived, wrapped};
use super::module::{Module, Source};
use super::names::{fresh, legal, mentions};
use super::nets::{Net, NetId, Owner};
use super::printer::{Constant, Plan, Printer, select};
use super::process::Process;
use super::statement::{Statement, only_value, project, targets, walk};
use super::vector::Vector;

/// A core's modules: the top first, and every module before those that it uses.
pub(super) fn core(name: &str, top: &Module<'_>) -> String {
    let mut library = Library { top: name, modules: Vec::new() };
    let text = library.write(top, None);
    library.modules.push((name.into(), text));
    // Verilator names only the first module that differs from its file, whatever that is called.
    let misnamed = [("DECLFILENAME", "The whole core is one file, named after its block.".into())];
    let module = |(n, (name, (notes, text))): (usize, &(String, Text))| {
        let waivers = if n < 2 { &misnamed[..] } else { &[] };
        format!("\n{notes}{}{text}", waived(&format!("module {name} ("), waivers))
    };
    library.modules.iter().rev().enumerate().map(module).collect()
}

/// The comment above a module, and all that follows its name.
type Text = (String, String);

/// Blocks that come out the same share one module.
struct Library<'a> {
    top: &'a str,
    modules: Vec<(String, Text)>,
}

impl Library<'_> {
    /// The name of a child's module.
    fn add(&mut self, child: &Module<'_>) -> String {
        let text = self.write(child, Some(legal(&child.block.name)));
        if let Some((name, _)) = self.modules.iter().find(|(_, known)| known.1 == text.1) {
            return name.clone();
        }
        let field = child.block.name.split('$').next().unwrap_or_default();
        let is_taken = |name: &str| self.modules.iter().any(|(taken, _)| taken == name);
        let name = fresh(&format!("{}__{field}", self.top), is_taken);
        self.modules.push((name.clone(), text));
        name
    }

    fn write(&mut self, module: &Module<'_>, instance: Option<String>) -> Text {
        let needed = module.children.iter().filter(|child| child.needed);
        let children: Vec<_> = needed.map(|child| (child, self.add(child))).collect();
        let printer = |plan| Printer {
            nets: &module.nets.all,
            taken: module.names.iter().cloned().chain(instance.clone()).collect(),
            plan,
            ..Printer::default()
        };
        // The first pass finds how wide each constant and each shared sum must be.
        let mut writer = Writer {
            module,
            instance: &instance,
            direct: direct(module),
            printer: printer(Plan::default()),
        };
        writer.logic(&children);
        writer.printer.plan.settled = true;
        writer.printer = printer(writer.printer.plan);
        let logic = writer.logic(&children);
        let sections = [writer.constants(), writer.locals(), logic];
        let body = sections.into_iter().filter(|text| !text.is_empty()).collect::<Vec<_>>();
        let (header, body) = (indent(&writer.header()), indent(&body.join("\n")));
        (comment(module.block.notes.block), format!("{header});\n{body}endmodule\n"))
    }
}

struct Writer<'a> {
    module: &'a Module<'a>,
    /// The name that its parent gives it.
    instance: &'a Option<String>,
    direct: BTreeMap<NetId, NetId>,
    printer: Printer<'a>,
}

/// The outputs of children that are only copied to a wire, each with the wire that it can drive itself.
fn direct(module: &Module<'_>) -> BTreeMap<NetId, NetId> {
    let (all, mut readers) = (&module.nets.all, vec![0; module.nets.all.len()]);
    walk(&module.statements, &mut |x| x.reads().into_iter().for_each(|id| readers[id] += 1));
    let copy = |(&wire, logic): (&NetId, &Vec<Statement>)| {
        let &Expr::Net(output) = only_value(logic)? else { return None };
        let is_direct = all[output].owner == Owner::Child(Direction::Output)
            && !matches!(all[wire].owner, Owner::Child(_))
            && all[output].width == all[wire].width
            && readers[output] == 1;
        (is_direct && module.live.contains(&wire)).then_some((output, wire))
    };
    module.wires.iter().filter_map(copy).collect()
}

impl<'a> Writer<'a> {
    fn logic(&mut self, children: &[(&Module<'_>, String)]) -> String {
        let module = self.module;
        if let Some(text) = &module.primitive {
            return text.clone();
        }
        let order = targets(&module.statements);
        let place = |id: NetId| order.iter().position(|&other| other == id);
        let mut pieces = Vec::new();
        for &id in order.iter().filter(|id| module.live.contains(id)) {
            let is_direct = self.direct.values().any(|&wire| wire == id);
            if module.wires.contains_key(&id) && self.inlined(id).is_none() && !is_direct {
                pieces.push((place(id), self.wire(id)));
            }
        }
        for (child, name) in children {
            let net = |port: &str| module.nets.of_child(&child.block.name, port).and_then(place);
            let last_input = child.ports().iter().filter_map(|port| net(&port.name)).max();
            pieces.push((last_input, self.instance(child, name)));
        }
        pieces.sort_by_key(|(place, _)| *place);
        let registers = self.registers();
        // An intermediate's assignment stands just before the first piece that reads it.
        let mut pieces: Vec<String> = pieces.into_iter().map(|x| x.1).chain([registers]).collect();
        for net in self.printer.intermediates.iter().rev().filter(|net| !net.procedural) {
            if let Some(piece) = pieces.iter_mut().find(|piece| mentions(piece, &net.name)) {
                let comments = piece.lines().take_while(|line| line.starts_with("//"));
                let at = comments.map(|line| line.len() + 1).sum();
                piece.insert_str(at, &wrapped(&format!("assign {} = {};\n", net.name, net.value)));
            }
        }
        paragraphs(pieces)
    }

    /// A comment goes with the first live net that it is about.
    fn print(&mut self, logic: &[Statement], assign: &'static str, nets: &[NetId]) -> String {
        let live = &self.module.live;
        let owns = |about: &[NetId]| {
            about.iter().find(|id| live.contains(id)).is_some_and(|id| nets.contains(id))
        };
        Process::new(&mut self.printer, assign, &owns).body(logic)
    }

    /// The comments that stand above a wire, and the rest of its logic.
    fn remarks(&mut self, id: NetId) -> (String, Vec<Statement>) {
        let mut logic = self.module.wires[&id].clone();
        let above = match only_value(&logic) {
            Some(_) => logic.len(),
            None => logic.iter().take_while(|statement| statement.is_remark()).count(),
        };
        let remarks: Vec<_> = logic.extract_if(..above, |x| x.is_remark()).collect();
        (self.print(&remarks, "=", &[id]), logic)
    }

    fn wire(&mut self, id: NetId) -> String {
        let ((remarks, logic), first) = (self.remarks(id), self.printer.intermediates.len());
        let body = self.print(&logic, "=", &[id]);
        if only_value(&logic).is_some() {
            return format!("{remarks}assign {body}");
        }
        // What only one branch assigns would be a latch.
        let own = self.printer.intermediates[first..].iter().filter(|net| net.procedural);
        let defaults: String =
            own.map(|net| format!("{} = {};\n", net.name, Vector::zeros(net.width).text)).collect();
        format!("{remarks}always @(*) begin\n{}end\n", indent(&(defaults + &body)))
    }

    /// The value of a child's input that needs no net of its own.
    fn inlined(&self, id: NetId) -> Option<&'a Expr> {
        let Module { nets, wires, read, .. } = self.module;
        let (net, value) = (&nets.all[id], only_value(wires.get(&id)?)?);
        let plain = value.field(&nets.all).is_some()
            || matches!(value, Expr::Flag(_) | Expr::Constant { .. });
        (plain && matches!(net.owner, Owner::Child(_)) && !read.contains(&id)).then_some(value)
    }

    fn instance(&mut self, child: &Module<'_>, name: &str) -> String {
        let (module, ports, mut text) = (self.module, child.ports(), String::new());
        for (n, port) in ports.iter().enumerate() {
            let mut signals = Vec::new();
            for source in module.sources(child, &port.name) {
                match source {
                    Source::Inherited(name) => signals.push(name.into()),
                    Source::Net(id) if !module.live.contains(&id) => {}
                    Source::Net(id) if let Some(value) = self.inlined(id) => {
                        text += &self.remarks(id).0;
                        signals.push(self.printer.assigned(value, port.width));
                    }
                    Source::Net(id) if let Some(&wire) = self.direct.get(&id) => {
                        text += &self.remarks(wire).0;
                        signals.push(module.nets.all[wire].name.clone());
                    }
                    Source::Net(id) if port.direction == Direction::Output => {
                        signals.push(module.nets.all[id].name.clone());
                    }
                    Source::Net(id) => {
                        signals.push(self.printer.assigned(&Expr::Net(id), port.width))
                    }
                }
            }
            let comma = if n + 1 < ports.len() { "," } else { "" };
            let unread = ("PINCONNECTEMPTY", "Nothing here needs this output.".into());
            let line = format!(".{}({}){comma}", port.name, signals.join(" && "));
            text += &waived(&line, signals.is_empty().then_some(unread).as_slice());
        }
        let notes = self.notes(&child.block.name, &mut BTreeSet::new());
        format!("{notes}{name} {} (\n{});\n", legal(&child.block.name), indent(&text))
    }

    fn registers(&mut self) -> String {
        let Module { nets, live, statements, enable, .. } = self.module;
        let mut registers: Vec<NetId> = live.iter().copied().collect();
        registers.retain(|&id| nets.all[id].reset_value.is_some());
        if registers.is_empty() {
            return String::new();
        }
        let reset =
            |&id: &NetId| Some(Statement::Assign(id, Expr::number(nets.all[id].reset_value?)));
        let resets: Vec<Statement> = registers.iter().filter_map(reset).collect();
        let logic = project(statements, &|id| registers.binary_search(&id).is_ok());
        let [resets, logic] = [resets, logic].map(|x| indent(&self.print(&x, "<=", &registers)));
        let gate = enable.map_or(String::new(), |name| format!("if ({name}) "));
        let body = format!("if (reset) begin\n{resets}end else {gate}begin\n{logic}end\n");
        format!("always @(posedge clock) begin\n{}end\n", indent(&body))
    }

    /// The documentation of the field that a path starts with, the first time that it is asked for.
    fn notes(&self, path: &str, given: &mut BTreeSet<&'static str>) -> String {
        let (field, index) = path.split_once('$').unwrap_or((path, "0"));
        let notes = self.module.block.notes.fields.iter().find(|(name, _)| *name == field);
        let is_later = index.parse::<usize>().is_ok_and(|index| index > 0);
        let notes = notes.filter(|(name, _)| !is_later && given.insert(name));
        notes.map_or(String::new(), |(_, text)| comment(text))
    }

    fn constants(&self) -> String {
        let (mut text, mut given) = (String::new(), BTreeSet::new());
        for (name, &Constant { value, width, signed }) in &self.printer.plan.constants {
            // Verilog gives a bare number 32 bits, one of them its sign.
            let value = match value {
                0..0x8000_0000 => value.to_string(),
                _ => Vector::literal(value, width, signed).text,
            };
            let sign = if signed { " signed" } else { "" };
            text += &self.notes(&name.to_lowercase(), &mut given);
            text += &format!("localparam{sign} [{}:0] {name} = {value};\n", width - 1);
        }
        text
    }

    fn header(&self) -> String {
        let Module { nets, exposed, primitive, .. } = self.module;
        let (ports, mut given) = (self.module.ports(), BTreeSet::new());
        let (controls, mut text) = (ports.len() - exposed.len(), String::new());
        let ids = std::iter::repeat_n(None, controls).chain(exposed.iter().map(Some));
        for (n, (port, id)) in ports.iter().zip(ids).enumerate() {
            let unused = match (id, primitive) {
                _ if port.direction != Direction::Input => None,
                (_, Some(text)) => (!mentions(text, &port.name)).then(|| UNUSED_PORT.into()),
                (Some(_), None) => self.unused(&port.name, port.width),
                (None, None) => self.module.is_idle(&port.name).then(|| UNUSED_PORT.into()),
            };
            let kind = id.map_or("wire", |&id| self.kind(id));
            let kind = format!("{:?} {kind}", port.direction).to_lowercase();
            let end = if n + 1 < ports.len() { "," } else { "" };
            text += &id.map_or(String::new(), |&id| self.notes(&nets.all[id].path, &mut given));
            text += &self.declare(&kind, (&port.name, port.width, port.signed), end, unused);
        }
        text
    }

    fn locals(&self) -> String {
        let Module { nets, live, exposed, primitive, .. } = self.module;
        let (mut text, mut given) = (String::new(), BTreeSet::new());
        let is_declared =
            |id: &&NetId| self.inlined(**id).is_none() && !self.direct.contains_key(id);
        for &id in live.difference(exposed).filter(is_declared) {
            let Net { name, path, width, signed, owner, .. } = &nets.all[id];
            if !matches!(owner, Owner::Child(_)) {
                text += &self.notes(path, &mut given);
            }
            let unused = self.unused(name, *width).filter(|_| primitive.is_none());
            text += &self.declare(self.kind(id), (name, *width, *signed), ";", unused);
        }
        for net in &self.printer.intermediates {
            let kind = if net.procedural { "reg" } else { "wire" };
            let unused = self
                .unread(&net.name, net.width)
                .map(|bits| format!("Verilog cannot slice an expression; {bits} is dropped."));
            text += &self.declare(kind, (&net.name, net.width, net.signed), ";", unused);
        }
        text
    }

    fn kind(&self, id: NetId) -> &'static str {
        let procedural = self.module.wires.get(&id).is_some_and(|x| only_value(x).is_none());
        if procedural || self.module.nets.all[id].reset_value.is_some() { "reg" } else { "wire" }
    }

    fn declare(
        &self,
        kind: &str,
        (name, width, signed): (&str, usize, bool),
        end: &str,
        unused: Option<String>,
    ) -> String {
        let range = if width > 1 { format!(" [{}:0]", width - 1) } else { String::new() };
        let mut waivers: Vec<_> = unused.map(|why| ("UNUSEDSIGNAL", why)).into_iter().collect();
        if self.instance.as_deref() == Some(name) {
            waivers.push(("VARHIDDEN", "The source gives the instance this name too.".into()));
        }
        waived(
            &format!("{kind}{}{range} {name}{end}", if signed { " signed" } else { "" }),
            &waivers,
        )
    }

    /// Why some bits of a net are not read, if so.
    fn unused(&self, name: &str, width: usize) -> Option<String> {
        let bits = self.unread(name, width)?;
        Some(match bits == name {
            true => UNUSED_PORT.into(),
            false => format!("This module has no use for {bits}."),
        })
    }

    fn unread(&self, name: &str, width: usize) -> Option<String> {
        let read = self.printer.bits_read.get(name);
        let unread: Vec<usize> =
            (0..width).filter(|bit| !read.is_some_and(|read| read.contains(bit))).collect();
        let runs = unread.chunk_by(|a, b| a + 1 == *b).rev();
        let runs: Vec<String> = runs.map(|run| select(name, run[0], run.len())).collect();
        match unread.len() {
            0 => None,
            count if count == width => Some(name.into()),
            _ => Some(runs.join(", ")),
        }
    }
}

const UNUSED_PORT: &str = "It belongs to the core's interface, but no output depends on it.";
