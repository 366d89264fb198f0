//! A block: its constants, fields, children and kernel.

use fastrand::Rng;

use super::types::{MODE, NEST, PAIR, PHASE, Place, SOLO, Type, with_fields};

/// The length of every `Vec`.
pub const LENGTH: usize = 4;

/// A block while it is written.
pub struct Writer {
    pub rng: Rng,
    pub name: String,
    pub widths: [u32; 6],
    pub wild: bool,
    pub readable: Vec<Place>,
    /// The variables of the loops that are open. Each lies in `0..LENGTH`.
    pub counters: Vec<String>,
    /// Constants and children's types.
    pub items: String,
    /// Name, type and first value.
    pub fields: Vec<[String; 3]>,
}

/// A block that is done.
pub struct Block {
    pub source: String,
    /// The block, this or one within, that holds the fault.
    pub at_fault: Option<String>,
    inputs: Vec<Place>,
    outputs: Vec<Place>,
    two_clocks: bool,
}

impl Writer {
    pub fn chance(&mut self, one_in: u32) -> bool {
        self.rng.u32(..one_in) == 0
    }

    pub fn pick<T: Clone>(&mut self, from: &[T]) -> T {
        from[self.rng.usize(..from.len())].clone()
    }

    pub fn width(&mut self) -> u32 {
        self.widths[self.rng.usize(..self.widths.len())]
    }

    fn signal_type(&mut self, input: bool) -> Type {
        match self.rng.u8(..16) {
            0..5 => Type::U(self.width()),
            5..10 => Type::S(self.width()),
            10..12 => Type::Bit,
            12 => self.pick(&[Type::Bits(7), Type::Bits(16), Type::Bits(40)]),
            13 if !input => PHASE,
            13 | 14 => self.pick(&[MODE, PAIR]),
            _ => self.pick(&[SOLO, PAIR, NEST]),
        }
    }

    pub fn field(&mut self, stem: &str, of: String, value: String) -> String {
        let name = format!("{stem}{}", self.fields.len());
        self.fields.push([name.clone(), of, value]);
        name
    }

    /// A signal or register, or now and then a `Vec` of them.
    fn signal(&mut self, stem: &str, of: String, value: String) -> String {
        match self.chance(6) {
            true => self.field(stem, format!("Vec<{of}>"), format!("many({LENGTH})")) + "[#]",
            false => self.field(stem, of, value),
        }
    }

    fn expose(&mut self, (name, of): &Place) {
        self.readable.extend(with_fields((format!("self.{name}.val()"), *of)));
    }

    fn reset_value(&mut self, of: Type) -> String {
        let value = self.rng.u64(..) >> self.rng.u32(..64);
        match of {
            Type::Bit => (value % 2 == 1).to_string(),
            Type::U(_) | Type::S(_) => format!("<{of}>::from({}_u64)", self.pick(&[value, !value])),
            Type::Bits(bits) => format!("<{of}>::from({}_u64)", value % (1 << bits)),
            Type::State(..) => self.state(of),
            Type::Struct(name, fields) => {
                let fields =
                    fields.iter().map(|(name, of)| format!("{name}: {}", self.reset_value(*of)));
                format!("{name} {{ {} }}", fields.collect::<Vec<_>>().join(", "))
            }
        }
    }

    /// A child's type, how to make it, and its ports.
    fn child(&mut self, fault: Option<&str>) -> (String, String, Block) {
        let (of, width) = (self.signal_type(false), self.widths[2]);
        let (of, new, x, y) = match self.rng.u8(..if fault.is_some() { 1 } else { 6 }) {
            0..3 => {
                let name = format!("{}Child{}", self.name, self.fields.len());
                let block =
                    Block::generate(self.rng.fork(), name.clone(), self.widths, self.wild, fault);
                self.items += &block.source;
                return (name.clone(), format!("{name}::new()"), block);
            }
            3 => (format!("Delay<{of}>"), format!("Delay::new({})", self.rng.u8(..3)), of, of),
            4 => (
                format!("Resize<12, {width}>"),
                "Resize::default()".into(),
                Type::S(12),
                Type::S(width),
            ),
            _ => (
                "Round<12, 9>".into(),
                format!("Round::new({})", self.rng.u8(..5)),
                Type::S(12),
                Type::S(9),
            ),
        };
        let (inputs, outputs) = (vec![("x".into(), x)], vec![("y".into(), y)]);
        (
            of,
            new,
            Block { source: String::new(), at_fault: None, inputs, outputs, two_clocks: false },
        )
    }
}

impl Block {
    /// `fault` is a statement to put in this block or a child.
    pub fn generate(
        rng: Rng,
        name: String,
        widths: [u32; 6],
        wild: bool,
        mut fault: Option<&str>,
    ) -> Self {
        let (readable, counters, items, fields) = Default::default();
        let mut w = Writer { rng, name, widths, wild, readable, counters, items, fields };
        let depth = w.name.matches("Child").count();
        let size = if depth == 0 { 3 } else { 1 };
        let mut block = Self {
            source: String::new(),
            at_fault: None,
            inputs: vec![],
            outputs: vec![],
            two_clocks: false,
        };

        for n in 0..w.rng.usize(2..=size + 2) {
            let of = if n == 0 { Type::U(w.width()) } else { w.signal_type(true) };
            let name = w.field("x", format!("Signal<In, {of}>"), "Signal::default()".into());
            block.inputs.push((name, of));
            w.expose(&block.inputs[n]);
        }
        let mut registers = Vec::new();
        for _ in 0..w.rng.usize(..=size) {
            let of = w.signal_type(false);
            let value = format!("Reg::new({})", w.reset_value(of));
            let direction = w.pick(&["Out", "Out", "Local"]);
            let register = (w.signal("r", format!("Reg<{of}, {direction}>"), value), of);
            w.expose(&register);
            block.outputs.extend((direction == "Out").then(|| register.clone()));
            registers.push(register);
        }

        // A paragraph gives some wires their values. Rust runs them until they settle, in any order.
        let mut paragraphs = Vec::new();
        for _ in 0..w.rng.usize(1..=size) {
            let (mut wires, mut results, mut lead) = (Vec::new(), Vec::new(), String::new());
            if depth < 2 && w.chance(5) {
                let passed_on = fault.take_if(|_| w.rng.bool());
                let (of, new, child) = w.child(passed_on);
                let wrapper = w.pick(&["", "Strobed", if depth == 0 { "Clocked" } else { "" }]);
                let name = match wrapper {
                    "" => w.field("c", of, new),
                    _ => w.field("c", format!("{wrapper}<{of}>"), format!("{wrapper}::new({new})")),
                };
                if wrapper == "Clocked" {
                    block.two_clocks = true;
                    lead += &format!(
                        "connect!(self => self.{name}: other_clock as clock, other_reset as reset);\n"
                    );
                }
                wires.extend((wrapper == "Strobed").then(|| (format!("{name}.valid"), Type::Bit)));
                for (port, of) in child.inputs {
                    match block.inputs.iter().find(|input| input.1 == of).map(|input| &input.0) {
                        Some(own) if *own == port => {
                            lead += &format!("connect!(self => self.{name}: {port});\n")
                        }
                        Some(own) => {
                            lead += &format!("connect!(self => self.{name}: {own} as {port});\n")
                        }
                        None => wires.push((format!("{name}.{port}"), of)),
                    }
                }
                results.extend(
                    child.outputs.into_iter().map(|(port, of)| (format!("{name}.{port}"), of)),
                );
                block.at_fault = block.at_fault.or(child.at_fault);
            } else {
                for _ in 0..w.rng.usize(1..=2) {
                    let (of, direction) =
                        (w.signal_type(false), w.pick(&["Out", "Out", "Out", "Local"]));
                    let name = w.signal(
                        "w",
                        format!("Signal<{direction}, {of}>"),
                        "Signal::default()".into(),
                    );
                    block.outputs.extend((direction == "Out").then(|| (name.clone(), of)));
                    wires.push((name, of));
                }
            }
            results.extend(wires.iter().cloned());
            if wild && w.chance(3) {
                results.drain(..).for_each(|result| w.expose(&result));
            }
            paragraphs.push(lead + &w.paragraph(&wires, &registers));
            results.iter().for_each(|result| w.expose(result));
        }
        paragraphs.extend(
            registers.iter().map(|register| w.paragraph(&[], std::slice::from_ref(register))),
        );
        if w.chance(3) {
            w.rng.shuffle(&mut paragraphs);
        }
        let last = ("y0".to_owned(), Type::U(w.width()));
        w.fields.push([
            last.0.clone(),
            format!("Signal<Out, {}>", last.1),
            "Signal::default()".into(),
        ]);
        paragraphs.push(w.paragraph(std::slice::from_ref(&last), &[]));
        block.outputs.push(last);
        if let Some(fault) = fault {
            paragraphs.push(format!("{fault}\n"));
            block.at_fault = Some(w.name.clone());
        }
        for name in ["other_clock", "other_reset"].into_iter().filter(|_| block.two_clocks) {
            w.fields.push([name.into(), "Signal<In, Bit>".into(), "Signal::default()".into()]);
        }

        let types: String =
            w.fields.iter().map(|[name, of, _]| format!("{name}: {of}, ")).collect();
        let values: String =
            w.fields.iter().map(|[name, _, value]| format!("{name}: {value}, ")).collect();
        let (Writer { name, items, .. }, kernel) = (w, paragraphs.concat());
        block.source = format!(
            "{items}#[derive(LogicBlock)] struct {name} {{ {types}}}
impl {name} {{ fn new() -> Self {{ Self {{ {values}}} }} }}
impl Logic for {name} {{ #[hdl_gen] fn update(&mut self) {{\n{kernel}}} }}\n"
        );
        block
    }

    /// The implementation of `Ports`, for the top block.
    pub fn ports(&self) -> String {
        let drive = |(name, _): &Place| format!("self.{name}.next = Port::take(clock); ");
        let mut drive: String = self.inputs.iter().map(drive).collect();
        if self.two_clocks {
            drive += "self.other_clock.next = clock.other_clock; self.other_reset.next = clock.other_reset; ";
        }
        let show = |(name, _): &Place| match name.strip_suffix("[#]") {
            Some(name) => {
                format!("for i in 0..{LENGTH} {{ self.{name}[i].val().show(outputs); }} ")
            }
            None => format!("self.{name}.val().show(outputs); "),
        };
        let show: String = self.outputs.iter().map(show).collect();
        format!(
            "impl Ports for Top {{ fn drive(&mut self, clock: &mut Clock) {{ {drive}}}
fn show(&self, outputs: &mut Vec<i64>) {{ {show}}} }}\n"
        )
    }
}
