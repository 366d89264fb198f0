//! Reads a kernel's names and expressions. What is not listed here is refused.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, anyhow, bail, ensure};
use quote::{ToTokens, quote};
use syn::{BinOp, Expr as Source, ExprMethodCall, Lit, Member, UnOp};
use widecast_rtl_common::kernel::Known;

use super::expression::{Expr, Op};
use super::names::{is_identifier, legal};
use super::nets::{Kind, Nets, Symbol, number};
use super::value::{BIT, EXACT, Integer, Type, Value};

/// Source as it might have been written.
pub(super) fn text(source: &impl ToTokens) -> String {
    let tight = [
        (" . ", "."),
        (" ()", "()"),
        (" :: < ", "::<"),
        (" :: ", "::"),
        (" [", "["),
        (" > (", ">("),
    ];
    let spaced = source.to_token_stream().to_string();
    tight.iter().fold(spaced, |text, (loose, tight)| text.replace(loose, tight))
}

fn key(text: &str) -> String {
    text.split_whitespace().collect()
}

pub(super) fn bare(source: &Source) -> &Source {
    match source {
        Source::Paren(inner) => bare(&inner.expr),
        _ => source,
    }
}

pub(super) fn is_self(source: &Source) -> bool {
    matches!(source, Source::Path(path) if path.path.is_ident("self"))
}

/// One turn of a loop.
pub(super) struct Turn {
    pub variable: String,
    pub value: i128,
    /// The variable's type, if a bound shows it.
    pub of: Option<Integer>,
}

pub(super) struct Scope<'a> {
    pub nets: &'a Nets,
    pub turns: Vec<Turn>,
    /// The comments that are placed, so that a loop does not repeat them.
    pub remarked: HashSet<*const syn::Stmt>,
    known: HashMap<String, &'a Known>,
    /// What can be said of a loop variable's type, where no bound shows it.
    counter: Integer,
}

impl<'a> Scope<'a> {
    pub fn new(nets: &'a Nets, source: &str, known: &'a [(&str, Known)]) -> Self {
        let constants = known.iter().filter_map(|(_, known)| match *known {
            Known::Integer { bits, signed, .. } => Some(Integer { bits, signed, guessed: None }),
            _ => None,
        });
        let suffixes = ["i8", "u8", "i16", "u16", "i32"].into_iter();
        // Comments come as strings, and must not change what a kernel means.
        let code = source.replace("\\\\", "").replace("\\\"", "").replace("'\"'", "");
        let code: String = code.split('"').step_by(2).collect();
        let suffixes = suffixes.filter(|name| code.contains(name)).filter_map(Integer::named);
        let fewest = constants.chain(suffixes).map(Integer::magnitude_bits).fold(31, u32::min);
        Self {
            nets,
            turns: Vec::new(),
            remarked: HashSet::new(),
            known: known.iter().map(|(text, value)| (key(text), value)).collect(),
            counter: Integer { guessed: Some(fewest), ..Integer::I32 },
        }
    }

    /// The value that Rust gave for this text, if it was asked.
    pub fn known(&self, source: &impl ToTokens) -> Option<Result<Value>> {
        let source = key(&source.to_token_stream().to_string());
        let name = Some(legal(&source.replace("::", "$").to_uppercase()));
        let name = name.filter(|name| is_identifier(name) && !name.starts_with(char::is_numeric));
        let constant = |value, of| Value::new(Expr::Constant { value, name }, of);
        Some(match self.known.get(&source)? {
            &&Known::Integer { value, bits, signed } if value.unsigned_abs() < 1 << 100 => {
                Ok(constant(value, Type::Rust(Integer { bits, signed, guessed: None })))
            }
            Known::Signal(of, value) if !matches!(Kind::of(of), Kind::Opaque(_)) => {
                number(value, of).map(|value| constant(value, Type::Signal(Kind::of(of))))
            }
            _ => Err(anyhow!("the constant `{source}` is not an integer, a bool or a state")),
        })
    }

    fn turn(&self, source: &Source) -> Option<&Turn> {
        let Source::Path(path) = source else { return None };
        self.turns.iter().rfind(|turn| path.path.is_ident(&turn.variable))
    }

    /// If Rust must infer this integer's type from outside: the type where nothing there shows it.
    pub fn open(&self, source: &Source) -> Option<Integer> {
        match bare(source) {
            Source::Lit(lit) => {
                matches!(&lit.lit, Lit::Int(int) if int.suffix().is_empty()).then_some(Integer::I32)
            }
            Source::Unary(unary) => self.open(&unary.expr),
            Source::Binary(binary) => {
                let left = self.open(&binary.left)?;
                match binary.op {
                    BinOp::Shl(_) | BinOp::Shr(_) => {
                        let count = self.value(&binary.right).ok()?;
                        matches!(count.of, Type::Rust(_)).then_some(left)
                    }
                    BinOp::Eq(_)
                    | BinOp::Ne(_)
                    | BinOp::Lt(_)
                    | BinOp::Le(_)
                    | BinOp::Gt(_)
                    | BinOp::Ge(_) => None,
                    _ => self.open(&binary.right).map(|right| either(left, right)),
                }
            }
            other => self.turn(other)?.of.is_none().then_some(self.counter),
        }
    }

    pub fn value(&self, source: &Source) -> Result<Value> {
        self.value_as(source, None)
    }

    /// `wanted` is the type that the place gives to an integer without one.
    pub fn value_as(&self, source: &Source, wanted: Option<Integer>) -> Result<Value> {
        let nets = &self.nets.all;
        let integer = self.open(source).map(|default| wanted.unwrap_or(default));
        let named = |result: Result<Value>| result.with_context(|| format!("`{}`", text(source)));
        match source {
            Source::Paren(inner) => self.value_as(&inner.expr, integer),
            Source::Lit(lit) => named(literal(&lit.lit, integer).and_then(|x| x.unwrapped(nets))),
            Source::Path(_) => match self.turn(source) {
                Some(turn) => {
                    let of = Type::Rust(turn.of.or(integer).unwrap_or(self.counter));
                    named(Value::new(Expr::number(turn.value), of).unwrapped(nets))
                }
                None => self.known(source).with_context(|| {
                    format!("`{}` is not a constant or a loop's variable", text(source))
                })?,
            },
            Source::Unary(unary) => named(match (unary.op, bare(&unary.expr)) {
                (UnOp::Neg(_), Source::Lit(lit)) => literal(&lit.lit, integer)?.negated(nets),
                (UnOp::Neg(_), inner) => self.value_as(inner, integer)?.negated(nets),
                (UnOp::Not(_), inner) => self.value_as(inner, integer)?.not(nets),
                _ => Err(anyhow!("a kernel has no such operator")),
            }),
            Source::Binary(binary) => {
                let (left, right) = (&*binary.left, &*binary.right);
                let (left, right) = match (binary.op, self.open(left), self.open(right)) {
                    (BinOp::Shl(_) | BinOp::Shr(_), ..) => {
                        (self.value_as(left, integer)?, self.value(right)?)
                    }
                    (_, Some(a), Some(b)) => {
                        let shared = integer.or(Some(either(a, b)));
                        (self.value_as(left, shared)?, self.value_as(right, shared)?)
                    }
                    (_, Some(_), None) => {
                        let right = self.value(right)?;
                        (self.value_as(left, right.partner())?, right)
                    }
                    (_, None, _) => {
                        let left = self.value(left)?;
                        let right = self.value_as(right, left.partner())?;
                        (left, right)
                    }
                };
                named(left.binary(&binary.op, right, nets))
            }
            Source::MethodCall(call) if call.method != "val" => self.method(call),
            Source::MethodCall(_) | Source::Field(_) | Source::Index(_) => {
                let (path, symbol) = self.place(source, "val()")?;
                let expr = match (symbol.constant, symbol.nets.len(), &symbol.kind) {
                    (_, _, Kind::Opaque(name)) => {
                        bail!("`{}` is a {name}, which can only be copied", text(source))
                    }
                    (Some(value), ..) => {
                        Expr::Constant { value, name: Some(legal(&path.to_uppercase())) }
                    }
                    _ => Expr::Net(symbol.nets.start),
                };
                Ok(Value::new(expr, Type::Signal(symbol.kind.clone())))
            }
            _ => bail!("a kernel has no {}: `{}`", construct(source), text(source)),
        }
    }

    fn method(&self, call: &ExprMethodCall) -> Result<Value> {
        let (nets, method) = (&self.nets.all, call.method.to_string());
        let named = |result: Result<Value>| result.with_context(|| format!("`{}`", text(call)));
        let width = call.turbofish.as_ref().and_then(|turbofish| turbofish.args.first());
        match (method.as_str(), call.args.first()) {
            ("len", None) if let Some(length) = self.known(call) => {
                self.ensure_fixed(&call.clone().into())?;
                length
            }
            ("get_bits" | "get_bit", Some(lowest)) => {
                let of = self.value(&call.receiver)?;
                let lowest = self.value_as(lowest, (of.of != EXACT).then_some(Integer::USIZE))?;
                if method == "get_bit" {
                    let bit = named(of.slice(lowest, 1, nets))?.expr;
                    return Ok(Value::new(
                        Expr::binary(bit, Op::Compare("!="), Expr::number(0)),
                        BIT,
                    ));
                }
                let width = width.and_then(|width| {
                    let literal = || self.value(&syn::parse2(width.to_token_stream())?);
                    self.known(width).unwrap_or_else(literal).ok()?.expr.constant(nets)
                });
                let width = width.context("get_bits needs its width, as in get_bits::<4>(0)");
                named(width.and_then(|width| of.slice(lowest, width as usize, nets)))
            }
            ("index" | "xor" | "to_signed_bits", None) => {
                let Value { expr, of } = self.value(&call.receiver)?;
                let sized = expr.width(nets).is_some();
                named(match (method.as_str(), of) {
                    ("index", of @ Type::Signal(Kind::Exact | Kind::Wrapping(_))) => {
                        let expr = Value::new(expr, of).in_full(nets);
                        expr.map(|expr| Value::new(expr, Type::Rust(Integer::USIZE)))
                    }
                    ("xor", Type::Signal(Kind::Exact | Kind::Wrapping(_))) if sized => {
                        Ok(Value::new(Expr::Parity(Box::new(expr)), BIT))
                    }
                    ("to_signed_bits", EXACT) if sized => {
                        Ok(Value::new(Expr::Signed(Box::new(expr)), EXACT))
                    }
                    _ => Err(anyhow!("{method}() needs a signal, or a fixed slice of one")),
                })
            }
            ("into", None)
                if let Some(Known::Signal(to, _)) =
                    self.known.get(&key(&quote!(<#width>::default()).to_string())) =>
            {
                named(self.value(&call.receiver)?.resized(to))
            }
            ("into" | "to_bits", None) => named(Err(anyhow!(
                "{method}() must be the last step of an assignment; elsewhere name its type, as in into::<U<4>>()"
            ))),
            _ => named(Err(anyhow!("a kernel has no method {method}()"))),
        }
    }

    /// The steps from `self`: fields, constant indices and `val()`.
    fn steps(&self, source: &Source) -> Result<Vec<String>> {
        let (base, step) = match bare(source) {
            this if is_self(this) => return Ok(Vec::new()),
            Source::Field(syn::ExprField { base, member: Member::Named(name), .. }) => {
                (base, name.to_string())
            }
            Source::MethodCall(call) if call.method == "val" && call.args.is_empty() => {
                (&call.receiver, "val()".into())
            }
            Source::Index(element) => {
                let index = self.value_as(&element.index, Some(Integer::USIZE))?;
                let index = index.expr.constant(&self.nets.all);
                let index = index
                    .with_context(|| format!("the index of `{}` is not constant", text(source)))?;
                (&element.expr, index.to_string())
            }
            _ => bail!("`{}` is not a signal of this block", text(source)),
        };
        let mut steps = self.steps(base)?;
        steps.push(step);
        Ok(steps)
    }

    /// The signal, or field of one, that is read with `val()` or written with `next`.
    pub fn place(&self, source: &Source, access: &str) -> Result<(String, &'a Symbol)> {
        let mut steps = self.steps(source)?;
        let symbols = &self.nets.symbols;
        let is_signal = |&n: &usize| symbols.get(&steps[..n].join("$")).is_some_and(|x| x.whole);
        let unknown = || {
            format!("`{}` is not a signal or Param of this block, nor a child's port", text(source))
        };
        let signal = (1..=steps.len()).find(is_signal).with_context(unknown)?;
        ensure!(
            steps.get(signal).is_some_and(|step| step == access),
            "`{}`: a signal is read with .val() and written with .next",
            text(source)
        );
        steps.remove(signal);
        let path = steps.join("$");
        let symbol = symbols.get(&path).with_context(unknown)?;
        Ok((path, symbol))
    }

    /// Refuses what Rust worked out once, at export, if a signal could change it.
    pub fn ensure_fixed(&self, source: &Source) -> Result<()> {
        let is_plain = |source: &Source| {
            self.steps(source).is_ok_and(|steps| steps.iter().all(|step| step != "val()"))
        };
        let parts: Vec<&Source> = match bare(source) {
            Source::Lit(_) => vec![],
            path @ Source::Path(_) if !is_self(path) => vec![],
            Source::MethodCall(call)
                if call.method == "len" && is_plain(&call.receiver) && !is_self(&call.receiver) =>
            {
                vec![]
            }
            _ if self.value_is_param(source) => vec![],
            // rust-hdl makes no hardware of a field whose name starts with `_`.
            Source::Field(field)
                if text(&field.member).starts_with('_') && is_plain(&field.base) =>
            {
                vec![]
            }
            Source::Field(field) => vec![&field.base],
            Source::Index(element) => vec![&element.expr, &element.index],
            Source::Unary(unary) => vec![&unary.expr],
            Source::Cast(cast) => vec![&cast.expr],
            Source::Binary(binary) => vec![&binary.left, &binary.right],
            Source::Call(call) => call.args.iter().collect(),
            Source::MethodCall(call) => call.args.iter().chain([&*call.receiver]).collect(),
            _ => bail!(
                "a loop's bound or a length may use only constants, Params, len() and fields that start with `_`"
            ),
        };
        parts.into_iter().try_for_each(|part| self.ensure_fixed(part))
    }

    fn value_is_param(&self, source: &Source) -> bool {
        self.place(source, "val()").is_ok_and(|(_, symbol)| symbol.constant.is_some())
    }
}

/// The type of two integers that must have the same one.
fn either(a: Integer, b: Integer) -> Integer {
    if a.guessed.is_some() { a } else { b }
}

pub(super) fn literal(lit: &Lit, wanted: Option<Integer>) -> Result<Value> {
    let (value, of) = match lit {
        Lit::Bool(flag) => return Ok(Value::new(Expr::Flag(flag.value), BIT)),
        Lit::Byte(byte) => (Some(byte.value().into()), Integer::named("u8")),
        Lit::Int(int) if int.suffix().is_empty() => (int.base10_parse().ok(), wanted),
        Lit::Int(int) => (int.base10_parse().ok(), Integer::named(int.suffix())),
        _ => (None, None),
    };
    match value.filter(|value: &i128| value.abs() < 1 << 100).zip(of) {
        Some((value, of)) => Ok(Value::new(Expr::number(value), Type::Rust(of))),
        None => bail!("a literal is a bool, or an integer of up to 100 bits"),
    }
}

/// What Rust calls a kind of expression.
pub(super) fn construct(source: &Source) -> &'static str {
    match source {
        Source::Binary(_) => "compound assignment",
        Source::Block(_) => "block as a value",
        Source::Break(_) => "`break`",
        Source::Call(_) | Source::MethodCall(_) => "calls",
        Source::Cast(_) => "`as`",
        Source::Continue(_) => "`continue`",
        Source::If(_) => "`if` as a value",
        Source::Let(_) => "`if let`",
        Source::Loop(_) | Source::While(_) => "loop but `for`",
        Source::Macro(_) => "such macro",
        Source::Match(_) => "`match` as a value",
        Source::Return(_) => "`return`",
        Source::Struct(_) => "struct literal",
        Source::Tuple(_) => "tuples",
        _ => "such expression",
    }
}
