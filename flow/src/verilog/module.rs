//! Writes each block as a module: ports, nets, children, wires and one clocked process.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use anyhow::{Context, Result, bail, ensure};
use widecast_rtl_common::kernel::Body;

use super::design::Instance;
use super::expression::{Expr, literal};
use super::names::{is_identifier, legal, mentions};
use super::nets::{Net, NetId, Nets, Owner};
use super::order::{self, Follows};
use super::statement::{Statement, project, walk};
use super::{Direction, Port, kernel};

/// The modules of one core. Blocks that come out the same share one.
pub(super) struct Library {
    top: String,
    /// Name, and all that follows it.
    modules: Vec<(String, String)>,
    parsed: HashMap<&'static str, syn::Block>,
}

/// What a parent needs to know of a module.
struct Outline {
    name: String,
    ports: Vec<Port>,
    /// Each output with an input that it follows, with no register between.
    paths: Vec<(String, String)>,
}

impl Library {
    pub fn new(top: &str) -> Self {
        Self { top: top.into(), modules: Vec::new(), parsed: HashMap::new() }
    }

    pub fn add_top(&mut self, top: &Instance) -> Result<Vec<Port>> {
        let (outline, text) = self.write(top, top.domain.strobed.then_some("valid"))?;
        self.modules.push((self.top.clone(), text));
        Ok(outline.ports)
    }

    /// The top module first, and every module before those that it uses.
    pub fn into_text(self) -> String {
        self.modules.iter().rev().map(|(name, text)| format!("\nmodule {name} {text}")).collect()
    }

    fn add_child(&mut self, child: &Instance, gated: bool) -> Result<Outline> {
        let (outline, text) = self.write(child, gated.then_some("enable"))?;
        if let Some((name, _)) = self.modules.iter().find(|(_, known)| *known == text) {
            return Ok(Outline { name: name.clone(), ..outline });
        }
        let stem = format!("{}__{}", self.top, child.name.split('$').next().unwrap_or_default());
        let mut name = stem.clone();
        for n in 2.. {
            if self.modules.iter().all(|(taken, _)| *taken != name) {
                break;
            }
            name = format!("{stem}_{n}");
        }
        self.modules.push((name.clone(), text));
        Ok(Outline { name, ..outline })
    }

    /// `enable` names the port that gates the block, if anything above it is strobed.
    fn write(
        &mut self,
        block: &Instance,
        enable: Option<&'static str>,
    ) -> Result<(Outline, String)> {
        let in_block = || format!("in {}", block.title);
        if let Some(fault) = &block.fault {
            bail!("{}: {fault}", in_block());
        }
        let add = |child: &Instance| {
            self.add_child(child, child.domain.strobed || enable.is_some() && !child.domain.clocked)
        };
        let children: Vec<Outline> = block.children.iter().map(add).collect::<Result<_>>()?;
        self.write_own(block, &children, enable).with_context(in_block)
    }

    fn write_own(
        &mut self,
        block: &Instance,
        children: &[Outline],
        enable: Option<&'static str>,
    ) -> Result<(Outline, String)> {
        let nets = Nets::of(block)?;
        let mut module = Module {
            nets: &nets,
            enable,
            inherited: BTreeSet::new(),
            wires: BTreeMap::new(),
            inlined: BTreeSet::new(),
            constants: BTreeSet::new(),
            follows: Follows::new(),
        };
        let mut sections = Vec::new();
        match block.body.as_ref().context("the block has no body")? {
            Body::Verilog(text) => {
                ensure!(children.is_empty(), "hand-written Verilog cannot have blocks as children");
                sections.push(module.primitive(text));
            }
            Body::Kernel(source, known) => {
                if !self.parsed.contains_key(source) {
                    self.parsed.insert(source, kernel::parse(source)?);
                }
                let statements = kernel::lower(&self.parsed[source], source, known, &nets)?;
                module.sort(&statements)?;
                for (child, outline) in block.children.iter().zip(children) {
                    sections.push(module.instance(child, outline));
                }
                sections.push(module.wire_logic());
                sections.push(module.register_logic(&statements));
            }
        }
        let mut paths = Vec::new();
        for (id, sources) in order::close(&module.follows, &nets.all)? {
            let inputs = sources.iter().map(|&source| &nets.all[source]);
            let inputs = inputs.filter(|net| net.owner == Owner::Port(Direction::Input));
            if nets.all[id].owner == Owner::Port(Direction::Output) {
                paths.extend(inputs.map(|input| (nets.all[id].name.clone(), input.name.clone())));
            }
        }
        let (ports, text) = module.finish(block, sections)?;
        Ok((Outline { name: String::new(), ports, paths }, text))
    }
}

struct Module<'a> {
    nets: &'a Nets,
    enable: Option<&'static str>,
    /// Which of clock, reset and the enable are used.
    inherited: BTreeSet<&'static str>,
    /// The statements behind each net that is neither a register nor driven from outside.
    wires: BTreeMap<NetId, Vec<Statement>>,
    /// Ports of children that need no net of their own.
    inlined: BTreeSet<NetId>,
    constants: BTreeSet<(String, i128)>,
    follows: Follows,
}

impl Module<'_> {
    fn inherit(&mut self, name: &'static str) -> &'static str {
        self.inherited.insert(name);
        name
    }

    fn primitive(&mut self, text: &str) -> String {
        let inherits = self.nets.all.iter().all(|net| net.name != "enable");
        let mut text = match self.enable {
            _ if !inherits => text.into(),
            Some(name) => text
                .replace("(enable)", &format!("({name})"))
                .replace("(enable ", &format!("({name} ")),
            None => text.replace("if (enable) ", "").replace("(enable && ", "("),
        };
        if inherits && self.enable != Some("enable") && mentions(&text, "enable") {
            text = format!("wire enable = {};\n{text}", self.enable.unwrap_or("1'b1"));
        }
        self.inherited.extend(
            ["clock", "reset"].into_iter().chain(self.enable).filter(|name| mentions(&text, name)),
        );
        text + "\n"
    }

    /// Finds what drives each wire, and refuses latches and values that depend on statement order.
    fn sort(&mut self, statements: &[Statement]) -> Result<()> {
        let all = &self.nets.all;
        order::check_reads(statements, all)?;
        let mut read = BTreeSet::new();
        walk(statements, &mut |statement| {
            read.extend(statement.expression().nets());
            let arms =
                if let Statement::Case(_, arms, _) = statement { arms.as_slice() } else { &[] };
            for expr in arms.iter().map(|(value, _)| value).chain([statement.expression()]) {
                expr.walk(&mut |part| {
                    if let Expr::Constant { value, name: Some(name) } = part {
                        self.constants.insert((name.clone(), *value));
                    }
                });
            }
        });
        for (id, net) in all.iter().enumerate() {
            if net.is_wire() {
                let mut logic = project(statements, &|other| other == id);
                order::check_wire(id, net, &logic)?;
                // An assignment that does not read the net makes all before it void.
                let afresh = |s: &Statement| matches!(s, Statement::Assign(_, value) if !value.nets().contains(&id));
                logic.drain(..logic.iter().rposition(afresh).unwrap_or(0));
                let sources = self.follows.entry(id).or_default();
                walk(&logic, &mut |statement| sources.extend(statement.expression().nets()));
                sources.remove(&id);
                if sources.is_empty() && logic.len() > 1 {
                    let value = order::fold(&logic, 0, all)
                        .with_context(|| format!("{} may need more than 120 bits", net.name))?;
                    logic = vec![Statement::Assign(id, Expr::number(value))];
                }
                let plain = matches!(&logic[..], [Statement::Assign(_, x @ (Expr::Net(_) | Expr::Flag(_)))] if x.width(all).unwrap_or(1) == net.width);
                if plain && matches!(net.owner, Owner::Child(_)) && !read.contains(&id) {
                    self.inlined.insert(id);
                }
                self.wires.insert(id, logic);
            } else if net.owner == Owner::Child(Direction::Output) && !read.contains(&id) {
                self.inlined.insert(id);
            }
        }
        Ok(())
    }

    fn instance(&mut self, child: &Instance, outline: &Outline) -> String {
        let Outline { name: module, ports, paths } = outline;
        for (output, input) in paths {
            let net = |port| self.nets.of_child(&child.name, port);
            if let Some((output, input)) = net(output).zip(net(input)) {
                self.follows.entry(output).or_default().insert(input);
            }
        }
        let name = legal(&child.name);
        let mut connections = Vec::new();
        for port in ports {
            let own = |port: &str| {
                self.nets.of_child(&child.name, port).map(|id| match self.inlined.contains(&id) {
                    true => self
                        .wires
                        .get(&id)
                        .map_or(String::new(), |logic| logic[0].expression().alone(&self.nets.all)),
                    false => self.nets.all[id].name.clone(),
                })
            };
            let (named, strobe) = (own(&port.name), own("valid").filter(|_| child.domain.strobed));
            let signal = named.unwrap_or_else(|| match port.name.as_str() {
                "clock" => self.inherit("clock").into(),
                "reset" => self.inherit("reset").into(),
                _ => {
                    let outer = self
                        .enable
                        .filter(|_| !child.domain.clocked)
                        .map(|name| self.inherit(name).to_owned());
                    outer.into_iter().chain(strobe).collect::<Vec<_>>().join(" && ")
                }
            });
            connections.push(format!("    .{}({signal})", port.name));
        }
        format!("{module} {name} (\n{}\n);\n", connections.join(",\n"))
    }

    fn wire_logic(&self) -> String {
        let logic = |(id, logic): (&NetId, &Vec<Statement>)| match &logic[..] {
            _ if self.inlined.contains(id) => String::new(),
            [Statement::Assign(..)] => format!("assign {}", self.statements(logic, "=")),
            _ => format!("always @(*) begin\n{}end\n", indent(&self.statements(logic, "="))),
        };
        self.wires.iter().map(logic).collect()
    }

    fn register_logic(&mut self, statements: &[Statement]) -> String {
        let all = &self.nets.all;
        let reset =
            |net: &Net| Some(format!("    {} <= {};\n", net.name, literal(net.reset_value?)));
        let resets: String = all.iter().filter_map(reset).collect();
        if resets.is_empty() {
            return resets;
        }
        let gate =
            self.enable.map_or(String::new(), |name| format!("if ({}) ", self.inherit(name)));
        let logic = indent(
            &self.statements(&project(statements, &|net| all[net].reset_value.is_some()), "<="),
        );
        let (clock, reset) = (self.inherit("clock"), self.inherit("reset"));
        format!(
            "always @(posedge {clock}) if ({reset}) begin\n{resets}end else {gate}begin\n{logic}end\n"
        )
    }

    fn statements(&self, statements: &[Statement], assign: &str) -> String {
        let all = &self.nets.all;
        let block =
            |body: &[Statement]| format!("begin\n{}end", indent(&self.statements(body, assign)));
        let one = |statement: &Statement| match statement {
            Statement::Assign(net, value) => {
                format!("{} {assign} {};\n", all[*net].name, value.assigned(all[*net].width, all))
            }
            Statement::If(test, then, otherwise) => {
                let rest = match &otherwise[..] {
                    [] => "\n".into(),
                    [Statement::If(..)] => format!(" else {}", self.statements(otherwise, assign)),
                    _ => format!(" else {}\n", block(otherwise)),
                };
                format!("if ({}) {}{rest}", test.alone(all), block(then))
            }
            Statement::Case(test, arms, default) => {
                let arms: String = arms
                    .iter()
                    .map(|(value, arm)| format!("{}: {}\n", value.alone(all), block(arm)))
                    .collect();
                format!(
                    "case ({})\n{}endcase\n",
                    test.alone(all),
                    indent(&format!("{arms}default: {}\n", block(default)))
                )
            }
        };
        statements.iter().map(one).collect()
    }

    fn finish(self, block: &Instance, logic: Vec<String>) -> Result<(Vec<Port>, String)> {
        let declare = |(id, net): (NetId, &Net)| {
            let procedural = self
                .wires
                .get(&id)
                .is_some_and(|logic| !matches!(logic[..], [Statement::Assign(..)]));
            let kind = if procedural || net.reset_value.is_some() { "reg" } else { "wire" };
            let range =
                if net.width > 1 { format!(" [{}:0]", net.width - 1) } else { String::new() };
            format!("{kind}{}{range} {}", if net.signed { " signed" } else { "" }, net.name)
        };
        let inherited = ["clock", "reset"]
            .into_iter()
            .chain(self.enable)
            .filter(|name| self.inherited.contains(name));
        let mut ports: Vec<Port> = inherited
            .map(|name| Port {
                name: name.into(),
                direction: Direction::Input,
                width: 1,
                signed: false,
            })
            .collect();
        let mut header: Vec<String> =
            ports.iter().map(|port| format!("input wire {}", port.name)).collect();
        let mut names: Vec<String> = ports.iter().map(|port| port.name.clone()).collect();
        let mut locals = String::new();
        for (id, net) in self.nets.all.iter().enumerate() {
            names.push(net.name.clone());
            if let Some(port) = net.port() {
                header.push(format!(
                    "{} {}",
                    format!("{:?}", port.direction).to_lowercase(),
                    declare((id, net))
                ));
                ports.push(port);
            } else if !self.inlined.contains(&id) {
                locals += &format!("{};\n", declare((id, net)));
            }
        }
        names.extend(
            block
                .children
                .iter()
                .map(|child| legal(&child.name))
                .chain(self.constants.iter().map(|(name, _)| name.clone())),
        );
        if let Some(name) = names.iter().find(|name| !is_identifier(name)) {
            bail!("`{name}` cannot be a name in Verilog");
        }
        names.sort();
        if let Some(pair) = names.windows(2).find(|pair| pair[0] == pair[1]) {
            bail!("two things would be called {} in Verilog; rename one", pair[0]);
        }
        let constants = self
            .constants
            .iter()
            .map(|(name, value)| format!("localparam {name} = {};\n", literal(*value)))
            .collect();
        let sections: Vec<String> =
            [constants, locals].into_iter().chain(logic).filter(|text| !text.is_empty()).collect();
        Ok((
            ports,
            format!(
                "(\n{});\n{}endmodule\n",
                indent(&header.join(",\n")),
                indent(&sections.join("\n"))
            ),
        ))
    }
}

fn indent(text: &str) -> String {
    text.lines()
        .map(|line| if line.is_empty() { "\n".into() } else { format!("    {line}\n") })
        .collect()
}
