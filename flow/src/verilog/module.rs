//! A block as a module: what drives each net, and which nets, ports and children are needed at all.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use anyhow::{Context, Result, bail, ensure};
use widecast_rtl_common::kernel::Body;

use super::design::Instance;
use super::expression::Expr;
use super::names::{is_identifier, legal, mentions};
use super::nets::{NetId, Nets, Owner};
use super::order::{self, Follows};
use super::statement::{Statement, only_value, project, walk};
use super::{Direction, Port, kernel, process};

/// Kernels by their source, since many blocks share one.
type Parsed = HashMap<&'static str, syn::Block>;

pub(super) struct Module<'a> {
    pub block: &'a Instance,
    pub nets: Nets,
    pub children: Vec<Module<'a>>,
    /// The port that gates the block, if anything above it is strobed.
    pub enable: Option<&'static str>,
    /// Hand-written Verilog, in the place of statements.
    pub primitive: Option<String>,
    pub statements: Vec<Statement>,
    /// The statements behind each net that is neither a register nor driven from outside.
    pub wires: BTreeMap<NetId, Vec<Statement>>,
    /// Those of its nets, children and constants.
    pub names: BTreeSet<String>,
    /// Each output with an input that it follows, with no register between.
    paths: Vec<(String, String)>,
    /// Whether it is written at all.
    pub needed: bool,
    /// The nets on which some output of the core depends.
    pub live: BTreeSet<NetId>,
    /// Those that its own logic reads.
    pub read: BTreeSet<NetId>,
    /// Those that stay ports.
    pub exposed: BTreeSet<NetId>,
    /// Which of clock, reset and the enable are ports.
    pub inherited: BTreeSet<&'static str>,
}

/// What a child's port is joined to.
pub(super) enum Source {
    Net(NetId),
    Inherited(&'static str),
}

impl<'a> Module<'a> {
    /// The top of a core. It keeps every port, and all below it only what those need.
    pub fn top(block: &'a Instance) -> Result<Self> {
        let mut top =
            Self::new(block, block.domain.strobed.then_some("valid"), &mut Parsed::new())?;
        let controls = top.controls();
        top.keep((0..top.nets.all.len()).filter(|&id| top.nets.all[id].port().is_some()).collect());
        top.inherited = controls;
        Ok(top)
    }

    fn new(block: &'a Instance, enable: Option<&'static str>, parsed: &mut Parsed) -> Result<Self> {
        let in_block = || format!("in {}", block.title);
        if let Some(fault) = &block.fault {
            bail!("{}: {fault}", in_block());
        }
        let child = |child: &'a Instance| {
            let gated = child.domain.strobed || enable.is_some() && !child.domain.clocked;
            Self::new(child, gated.then_some("enable"), parsed)
        };
        let mut module = Self {
            children: block.children.iter().map(child).collect::<Result<_>>()?,
            nets: Nets::of(block).with_context(in_block)?,
            block,
            enable,
            primitive: None,
            statements: Vec::new(),
            wires: BTreeMap::new(),
            names: BTreeSet::new(),
            paths: Vec::new(),
            needed: false,
            live: BTreeSet::new(),
            read: BTreeSet::new(),
            exposed: BTreeSet::new(),
            inherited: BTreeSet::new(),
        };
        module.read_body(parsed).and_then(|()| module.check_names()).with_context(in_block)?;
        Ok(module)
    }

    fn read_body(&mut self, parsed: &mut Parsed) -> Result<()> {
        match self.block.body.as_ref().context("the block has no body")? {
            Body::Verilog(text) => {
                let alone = self.children.is_empty();
                ensure!(alone, "hand-written Verilog cannot have blocks as children");
                self.primitive = Some(self.gated(text) + "\n");
                Ok(())
            }
            Body::Kernel(source, known) => {
                if !parsed.contains_key(source) {
                    parsed.insert(source, kernel::parse(source)?);
                }
                self.statements = kernel::lower(&parsed[source], source, known, &self.nets)?;
                self.sort()
            }
        }
    }

    /// Hand-written Verilog, with this module's gate for its `enable`.
    fn gated(&self, text: &str) -> String {
        let inherits = self.nets.all.iter().all(|net| net.name != "enable");
        let text = match self.enable {
            _ if !inherits => text.into(),
            Some(name) => text
                .replace("(enable)", &format!("({name})"))
                .replace("(enable ", &format!("({name} ")),
            None => text.replace("if (enable) ", "").replace("(enable && ", "("),
        };
        if inherits && self.enable != Some("enable") && mentions(&text, "enable") {
            return format!("wire enable = {};\n{text}", self.enable.unwrap_or("1'b1"));
        }
        text
    }

    /// Finds what drives each wire, and refuses latches, loops and values that depend on statement
    /// order.
    fn sort(&mut self) -> Result<()> {
        let (all, mut follows) = (&self.nets.all, Follows::new());
        order::check_reads(&self.statements, all)?;
        for (id, net) in all.iter().enumerate().filter(|(_, net)| net.is_wire()) {
            let mut logic = project(&self.statements, &|other| other == id);
            order::check_wire(id, net, &logic)?;
            // An assignment that does not read the net makes all before it void.
            let afresh =
                |s: &Statement| matches!(s, Statement::Assign(..)) && !s.reads().contains(&id);
            let void = logic.iter().rposition(afresh).unwrap_or(0);
            logic.extract_if(..void, |s| !s.is_remark()).for_each(drop);
            let sources = follows.entry(id).or_default();
            walk(&logic, &mut |statement| sources.extend(statement.reads()));
            sources.remove(&id);
            if only_value(&logic).is_none() && process::reads(&logic, all).iter().all(|&x| x == id)
            {
                let value = order::fold(&logic, id, 0, all)
                    .with_context(|| format!("{} may need more than 120 bits", net.name))?;
                logic.retain(Statement::is_remark);
                logic.push(Statement::Assign(id, Expr::number(value)));
            }
            self.wires.insert(id, logic);
        }
        for child in &self.children {
            for (output, input) in &child.paths {
                let net = |port| self.nets.of_child(&child.block.name, port);
                if let Some((output, input)) = net(output).zip(net(input)) {
                    follows.entry(output).or_default().insert(input);
                }
            }
        }
        for (id, sources) in order::close(&follows, all)? {
            let inputs = sources.iter().map(|&source| &all[source]);
            let inputs = inputs.filter(|net| net.owner == Owner::Port(Direction::Input));
            if all[id].owner == Owner::Port(Direction::Output) {
                self.paths.extend(inputs.map(|input| (all[id].name.clone(), input.name.clone())));
            }
        }
        Ok(())
    }

    fn check_names(&mut self) -> Result<()> {
        let mut constants = BTreeSet::new();
        walk(&self.statements, &mut |statement| {
            for expr in statement.expressions() {
                expr.walk(&mut |part| {
                    if let Expr::Constant { value, name: Some(name) } = part {
                        constants.insert((name.clone(), *value));
                    }
                });
            }
        });
        let names = (self.controls().into_iter().map(String::from))
            .chain(self.nets.all.iter().map(|net| net.name.clone()))
            .chain(self.children.iter().map(|child| legal(&child.block.name)))
            .chain(constants.into_iter().map(|(name, _)| name));
        for name in names {
            ensure!(is_identifier(&name), "`{name}` cannot be a name in Verilog");
            let is_new = self.names.insert(name.clone());
            ensure!(is_new, "two things would be called {name} in Verilog; rename one");
        }
        Ok(())
    }

    /// Which of clock, reset and the enable the source calls for, whether or not anything live does.
    fn controls(&self) -> BTreeSet<&'static str> {
        self.controls_for(&|_| true, &Self::controls)
    }

    fn controls_for(
        &self,
        counts: &dyn Fn(NetId) -> bool,
        of_child: &dyn Fn(&Self) -> BTreeSet<&'static str>,
    ) -> BTreeSet<&'static str> {
        let mut nets = self.nets.all.iter().enumerate();
        let clocked = nets.any(|(id, net)| net.reset_value.is_some() && counts(id));
        let is_used = |name: &&str| self.primitive.as_ref().map_or(clocked, |x| mentions(x, name));
        let mut controls: BTreeSet<_> = self.control_names().filter(is_used).collect();
        for child in &self.children {
            for source in of_child(child).iter().flat_map(|port| self.sources(child, port)) {
                if let Source::Inherited(name) = source {
                    controls.insert(name);
                }
            }
        }
        controls
    }

    fn control_names(&self) -> impl Iterator<Item = &'static str> {
        ["clock", "reset"].into_iter().chain(self.enable)
    }

    /// A child's enable is high when all its sources are. Any other port has one.
    pub fn sources(&self, child: &Self, port: &str) -> Vec<Source> {
        let Instance { name, domain, .. } = child.block;
        let net = |port| self.nets.of_child(name, port).map(Source::Net);
        match (net(port), port) {
            (Some(net), _) => vec![net],
            (_, "clock") => vec![Source::Inherited("clock")],
            (_, "reset") => vec![Source::Inherited("reset")],
            _ => {
                let outer = self.enable.filter(|_| !domain.clocked).map(Source::Inherited);
                outer.into_iter().chain(net("valid").filter(|_| domain.strobed)).collect()
            }
        }
    }

    pub fn ports(&self) -> Vec<Port> {
        let control = |name: &str| Port {
            name: name.into(),
            direction: Direction::Input,
            width: 1,
            signed: false,
        };
        let controls = self.control_names().filter(|name| self.inherited.contains(name));
        let own = self.exposed.iter().filter_map(|&id| self.nets.all[id].port());
        controls.map(control).chain(own).collect()
    }

    /// Whether it may act other than through its outputs, so that it stays though nothing reads them.
    fn has_effects(&self) -> bool {
        let has = |direction| self.nets.all.iter().any(|net| net.owner == Owner::Port(direction));
        has(Direction::Inout)
            || self.primitive.is_some() && !has(Direction::Output)
            || self.children.iter().any(Self::has_effects)
    }

    /// Keeps some ports, and all that they depend on, here and below.
    fn keep(&mut self, mut work: Vec<NetId>) {
        self.needed = true;
        let fixed = self.nets.all.iter().enumerate().filter(|(_, net)| {
            match (net.owner, &self.primitive) {
                (Owner::Port(Direction::Input), Some(text)) => mentions(text, &net.name),
                (Owner::Port(Direction::Inout), _) | (_, Some(_)) => true,
                _ => false,
            }
        });
        work.extend(fixed.map(|(id, _)| id));
        self.exposed.extend(work.iter().filter(|&&id| self.nets.all[id].port().is_some()));
        loop {
            while let Some(id) = work.pop() {
                if self.live.insert(id) {
                    let reads = self.reads(id);
                    self.read.extend(&reads);
                    work.extend(reads);
                }
            }
            (0..self.children.len()).for_each(|n| work.extend(self.keep_child(n)));
            work.retain(|id| !self.live.contains(id));
            if work.is_empty() {
                break;
            }
        }
        let is_input = |id: &&NetId| self.nets.all[**id].owner == Owner::Port(Direction::Input);
        self.exposed.extend(self.live.iter().filter(is_input));
        self.inherited = self.live_controls();
    }

    fn live_controls(&self) -> BTreeSet<&'static str> {
        self.controls_for(&|id| self.live.contains(&id), &|child| child.inherited.clone())
    }

    /// Whether nothing live uses a clock, reset or enable.
    pub fn is_idle(&self, control: &str) -> bool {
        !self.live_controls().contains(control)
    }

    /// The nets that the Verilog for a net reads.
    fn reads(&self, id: NetId) -> BTreeSet<NetId> {
        let all = &self.nets.all;
        match self.wires.get(&id) {
            Some(logic) => process::reads(logic, all),
            None => process::reads(&project(&self.statements, &|other| other == id), all),
        }
    }

    /// Keeps those of a child's outputs that are live here, and gives the nets that it then takes.
    fn keep_child(&mut self, n: usize) -> Vec<NetId> {
        let child = &mut self.children[n];
        let is_wanted = |id: &NetId| {
            let net = &child.nets.all[*id];
            net.owner == Owner::Port(Direction::Output)
                && !child.exposed.contains(id)
                && self
                    .nets
                    .of_child(&child.block.name, &net.name)
                    .is_some_and(|x| self.live.contains(&x))
        };
        let wanted: Vec<NetId> = (0..child.nets.all.len()).filter(is_wanted).collect();
        if wanted.is_empty() && (child.needed || !child.has_effects()) {
            return Vec::new();
        }
        child.keep(wanted);
        let child = &self.children[n];
        let inputs = child.ports().into_iter().filter(|port| port.direction != Direction::Output);
        let net = |source| if let Source::Net(id) = source { Some(id) } else { None };
        inputs.flat_map(|port| self.sources(child, &port.name)).filter_map(net).collect()
    }
}
