//! Every place where a fault can be planted, and a sample of them.

use std::fmt;
use std::ops::Range;

use fastrand::Rng;

use crate::module::{Expression, Module, Net, Role};
use crate::tokens::find;

/// What each operator with two operands may become. None changes an expression's width or sign.
const SWAPS: [(&str, &[&str]); 18] = [
    ("+", &["-"]),
    ("-", &["+"]),
    ("*", &["+"]),
    ("&", &["|", "^"]),
    ("|", &["&", "^"]),
    ("^", &["&", "|"]),
    ("&&", &["||"]),
    ("||", &["&&"]),
    ("==", &["!=", "<=", ">="]),
    ("!=", &["==", "<", ">"]),
    ("<", &["<=", ">="]),
    ("<=", &["<", ">"]),
    (">", &[">=", "<="]),
    (">=", &[">", "<"]),
    ("<<", &[">>"]),
    ("<<<", &[">>>"]),
    (">>", &["<<"]),
    (">>>", &["<<"]),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Operator,
    Constant,
    Condition,
    StuckBit,
    LostReset,
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub kind: Kind,
    /// In the exported file.
    pub line: usize,
    pub description: String,
    pub(crate) module: usize,
    /// The new text of each expression that changes.
    pub(crate) changes: Vec<(usize, String)>,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.description)
    }
}

/// A fault for every site, with its details drawn at random.
pub fn all(modules: &[Module<'_>], rng: &mut Rng) -> Vec<Fault> {
    let mut faults = Vec::new();
    for (index, module) in modules.iter().enumerate() {
        let mut sites = Sites { index, module, rng, faults: &mut faults };
        module.expressions.iter().enumerate().for_each(|(n, root)| sites.expression(n, root));
        module.nets.iter().filter(|net| !is_sink(net.name)).for_each(|net| sites.stuck_bit(net));
    }
    faults
}

/// A net that only tells a linter that some bits are meant to go unread.
pub fn is_sink(name: &str) -> bool {
    name.contains("unused")
}

struct Sites<'a> {
    index: usize,
    module: &'a Module<'a>,
    rng: &'a mut Rng,
    faults: &'a mut Vec<Fault>,
}

impl Sites<'_> {
    fn expression(&mut self, n: usize, Expression { span, role }: &Expression<'_>) {
        match role {
            Role::Value(names) if !names.is_empty() && names.iter().all(|name| is_sink(name)) => {
                return;
            }
            Role::Reset(name) => return self.replace(Kind::LostReset, n, span.clone(), name),
            Role::Condition => self.force(n, span.clone()),
            _ => {}
        }
        let (tokens, mut in_index) = (&self.module.tokens, 0);
        for at in span.clone() {
            let (token, binary) = (tokens[at], at > span.start && tokens[at - 1].ends_operand());
            in_index += i32::from(token.text == "[") - i32::from(token.text == "]");
            // Verilog wants a constant in a range, and as the count of a repetition.
            if in_index > 0 || tokens[at + 1].text == "{" && token.ends_operand() {
                continue;
            }
            let swaps = SWAPS.iter().find(|(from, _)| *from == token.text).map(|(_, to)| *to);
            let (kind, new) = match (token.text, swaps) {
                ("?", _) => {
                    self.force(n, self.condition_before(at, span.start)..at);
                    continue;
                }
                ("!" | "~" | "-", _) if !binary => (Kind::Operator, String::new()),
                (_, Some(swaps)) => (Kind::Operator, swaps[self.rng.usize(..swaps.len())].into()),
                _ if token.is_number() => (Kind::Constant, low_bit_flipped(token.text)),
                (name, _) if self.module.constants.contains(name) => {
                    self.named_constant(n, at, name);
                    continue;
                }
                _ => {
                    self.table_word(n, at);
                    continue;
                }
            };
            self.replace(kind, n, at..at + 1, &new);
        }
    }

    /// Where the condition of a `?` starts.
    fn condition_before(&self, question: usize, start: usize) -> usize {
        let mut depth = 0;
        let is_outside = |&at: &usize| {
            let token = self.module.tokens[at];
            depth -= token.depth_change();
            depth < 0 || depth == 0 && ["?", ":", ","].contains(&token.text)
        };
        (start..question).rev().find(is_outside).map_or(start, |at| at + 1)
    }

    fn force(&mut self, n: usize, condition: Range<usize>) {
        let value = if self.rng.bool() { "1'b1" } else { "1'b0" };
        self.replace(Kind::Condition, n, condition, value);
    }

    /// The whole of it keeps its sign, and a slice its width.
    fn named_constant(&mut self, n: usize, at: usize, name: &str) {
        let tokens = &self.module.tokens;
        match (tokens[at + 1].text == "[").then(|| find(tokens, at + 2, &["]"])).flatten() {
            Some(end) => {
                let new = format!("({} ^ 1'b1)", self.module.text(at..end + 1));
                self.replace(Kind::Constant, n, at..end + 1, &new);
            }
            None => self.replace(Kind::Constant, n, at..at + 1, &format!("({name} ^ 2'sd1)")),
        }
    }

    /// A table is one site, where it is read. Its thousands of words would swamp the logic.
    fn table_word(&mut self, n: usize, at: usize) {
        let module = self.module;
        if let Some(words) = module.table_words
            && let Some(&Net { width, is_array: true, .. }) = module.net(module.tokens[at].text)
            && let Some(end) = find(&module.tokens, at + 2, &["]"])
        {
            let (word, address) = (module.text(at..end + 1), module.text(at + 2..end));
            let (wrong, bit) = (self.rng.usize(..words), self.rng.usize(..width));
            let new =
                format!("({word} ^ ({address} == {wrong} ? {width}'d1 << {bit} : {width}'d0))");
            self.replace(Kind::Constant, n, at..end + 1, &new);
        }
    }

    fn replace(&mut self, kind: Kind, n: usize, part: Range<usize>, new: &str) {
        let (module, whole) = (self.module, self.module.expressions[n].span.clone());
        let [before, after] =
            [whole.start..part.start, part.end..whole.end].map(|x| module.text(x));
        let changed = format!("{before} {new} {after}").trim().to_owned();
        let description = match kind {
            Kind::LostReset => format!("{new} is not reset"),
            _ => format!("`{}` becomes `{changed}`", module.text(whole)),
        };
        self.add(kind, part.start, description, vec![(n, changed)]);
    }

    /// The bit is forced wherever the net is assigned.
    fn stuck_bit(&mut self, net: &Net<'_>) {
        let (module, bit, high) = (self.module, self.rng.usize(..net.width), self.rng.bool());
        let width = |names: &[&str]| -> usize {
            names.iter().filter_map(|name| module.net(name)).map(|net| net.width).sum()
        };
        let force = |(n, Expression { span, role }): (usize, &Expression<'_>)| {
            let names = match role {
                Role::Value(names) => names,
                Role::Reset(name) => std::slice::from_ref(name),
                _ => return None,
            };
            let below = &names[names.iter().position(|name| *name == net.name)? + 1..];
            // The mask is signed, so that it changes no operand's sign.
            let mask = format!("({}'sh1 << {})", width(names), width(below) + bit);
            let operator = if high { "| " } else { "& ~" };
            Some((n, format!("({}) {operator}{mask}", module.text(span.clone()))))
        };
        let changes: Vec<_> = module.expressions.iter().enumerate().filter_map(force).collect();
        if let Some(&(last, _)) = changes.last() {
            let description = format!("bit {bit} of {} sticks at {}", net.name, u8::from(high));
            self.add(Kind::StuckBit, module.expressions[last].span.start, description, changes);
        }
    }

    fn add(&mut self, kind: Kind, at: usize, description: String, changes: Vec<(usize, String)>) {
        let line = self.module.tokens[at].line;
        self.faults.push(Fault { kind, line, description, module: self.index, changes });
    }
}

/// Every base is even, so the lowest bit is in the last digit.
fn low_bit_flipped(number: &str) -> String {
    let (rest, last) = number.split_at(number.len() - 1);
    format!("{rest}{:x}", u8::from_str_radix(last, 16).unwrap_or(0) ^ 1)
}
