//! Reads a kernel's statements. What is not listed here is refused.

use anyhow::{Context, Result, bail, ensure};
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::visit_mut::VisitMut;
use syn::{
    Block, Expr as Source, ExprForLoop, ExprLit, ExprMatch, Lit, Macro, Pat, RangeLimits, Stmt,
    Token,
};
use widecast_rtl_common::kernel::Known;

use super::expression::{Expr, Op};
use super::nets::{Kind, NetId, Nets};
use super::scope::{Scope, Turn, bare, construct, text};
use super::statement::{Statement, targets};
use super::value::{BIT, Type, Value};

/// The most turns that one loop is unrolled to.
const MAX_TURNS: i128 = 1 << 16;

pub(super) fn parse(source: &str) -> Result<Block> {
    struct Attributes(Option<String>);

    impl VisitMut for Attributes {
        fn visit_attribute_mut(&mut self, attribute: &mut syn::Attribute) {
            let harmless = ["allow", "doc", "expect", "rustfmt"];
            if !harmless.iter().any(|name| attribute.path().segments[0].ident == name) {
                self.0 = Some(text(&attribute.meta));
            }
        }
    }

    let (mut kernel, mut refused) = (syn::parse_str(source)?, Attributes(None));
    refused.visit_block_mut(&mut kernel);
    match refused.0 {
        Some(attribute) => {
            bail!("a kernel has no attributes: `#[{attribute}]`; use `if` on a constant")
        }
        None => Ok(kernel),
    }
}

pub(super) fn lower(
    kernel: &Block,
    source: &str,
    known: &[(&str, Known)],
    nets: &Nets,
) -> Result<Vec<Statement>> {
    Scope::new(nets, source, known).block(kernel)
}

impl Scope<'_> {
    fn block(&mut self, block: &Block) -> Result<Vec<Statement>> {
        let (mut out, mut comments, mut nets) = (Vec::new(), Vec::new(), Vec::new());
        for statement in &block.stmts {
            match statement {
                // `#[hdl_gen]` hands a comment over as a string.
                Stmt::Expr(Source::Lit(ExprLit { lit: Lit::Str(text), .. }), _) => {
                    comments.push((statement, text.value()));
                }
                Stmt::Expr(source, _) => {
                    let lowered = self.statement(source)?;
                    nets = targets(&lowered);
                    out.extend(comments.drain(..).filter_map(|x| self.comment(x, &nets)));
                    out.extend(lowered);
                }
                Stmt::Macro(call) => self.inert_macro(&call.mac)?,
                Stmt::Local(_) => {
                    bail!("a kernel has no `let`: `{}`; use a Signal<Local, _>", text(statement))
                }
                Stmt::Item(_) => bail!("a kernel has no items: `{}`", text(statement)),
            }
        }
        out.extend(comments.into_iter().filter_map(|x| self.comment(x, &nets)));
        Ok(out)
    }

    /// A comment goes where the code beside it goes, and only once.
    fn comment(&mut self, (place, text): (&Stmt, String), nets: &[NetId]) -> Option<Statement> {
        let stays = !nets.is_empty() && self.remarked.insert(place);
        stays.then(|| Statement::Remark(nets.to_vec(), text))
    }

    fn statement(&mut self, source: &Source) -> Result<Vec<Statement>> {
        match source {
            Source::Assign(assign) => self
                .assignment(&assign.left, &assign.right)
                .with_context(|| format!("at `{}`", text(&assign.left))),
            Source::Block(inner) if inner.label.is_none() => self.block(&inner.block),
            Source::Tuple(unit) if unit.elems.is_empty() => Ok(Vec::new()),
            Source::If(choice) => {
                let test = self.value(&choice.cond)?.expr;
                let otherwise = |scope: &mut Self| match &choice.else_branch {
                    Some((_, rest)) => scope.statement(rest),
                    None => Ok(Vec::new()),
                };
                self.choice(test, |scope| scope.block(&choice.then_branch), otherwise)
            }
            Source::Match(choice) => {
                self.matching(choice).with_context(|| format!("in `match {}`", text(&choice.expr)))
            }
            Source::ForLoop(each) => self.unrolled(each),
            Source::Macro(call) => self.inert_macro(&call.mac).map(|()| Vec::new()),
            _ => bail!("a kernel has no {}: `{}`", construct(source), text(source)),
        }
    }

    /// A branch that a constant rules out is not read, so it may name what does not exist.
    fn choice(
        &mut self,
        test: Expr,
        then: impl FnOnce(&mut Self) -> Result<Vec<Statement>>,
        otherwise: impl FnOnce(&mut Self) -> Result<Vec<Statement>>,
    ) -> Result<Vec<Statement>> {
        match test.constant(&self.nets.all) {
            Some(0) => otherwise(self),
            Some(_) => then(self),
            None => Ok(vec![Statement::If(test, then(self)?, otherwise(self)?)]),
        }
    }

    /// The macros that make no hardware.
    fn inert_macro(&self, call: &Macro) -> Result<()> {
        let arguments = call.parse_body_with(Punctuated::<Source, Token![,]>::parse_terminated);
        let arguments: Vec<Source> = arguments.into_iter().flatten().collect();
        let only_reads = |x: &Source| self.place(x, "val()").is_ok() || self.value(x).is_ok();
        match (text(&call.path).as_str(), &arguments[..]) {
            ("println", [Source::Lit(_), shown @ ..]) if shown.iter().all(only_reads) => {}
            ("assert", [test, ..]) => ensure!(
                self.value(test)?.expr.constant(&self.nets.all) == Some(1),
                "`assert!({})` may fail, and hardware would not stop; check it in a bench",
                text(test)
            ),
            (name, _) => bail!("a kernel has no `{name}!({})`", call.tokens),
        }
        Ok(())
    }

    fn assignment(&self, target: &Source, source: &Source) -> Result<Vec<Statement>> {
        let (_, target) = self.place(target, "next")?;
        let source = match bare(source) {
            Source::MethodCall(call)
                if call.args.is_empty() && (call.method == "into" || call.method == "to_bits") =>
            {
                &call.receiver
            }
            source => source,
        };
        if let Kind::Opaque(name) = &target.kind {
            let from = self.place(source, "val()").ok().map(|(_, from)| from);
            let from = from
                .filter(|from| from.kind == target.kind && from.nets.len() == target.nets.len());
            let from = from.with_context(|| {
                format!("a {name} can only be copied from a signal of its type; assign its fields")
            })?;
            let copy = |(to, from)| Statement::Assign(to, Expr::Net(from));
            return Ok(target.nets.clone().zip(from.nets.clone()).map(copy).collect());
        }
        let wanted = Value::new(Expr::Flag(false), Type::Signal(target.kind.clone())).partner();
        let value = self.value_as(source, wanted)?.converted(&target.kind, &self.nets.all)?;
        Ok(vec![Statement::Assign(target.nets.start, value)])
    }

    fn unrolled(&mut self, each: &ExprForLoop) -> Result<Vec<Statement>> {
        let heading = || format!("`for {} in {}`", text(&each.pat), text(&each.expr));
        let variable = match &*each.pat {
            Pat::Ident(name) if name.by_ref.is_none() && name.subpat.is_none() => {
                name.ident.to_string()
            }
            Pat::Wild(_) => "_".into(),
            _ => bail!("{}: a loop has one variable", heading()),
        };
        let Source::Range(syn::ExprRange { start: Some(start), end: Some(end), limits, .. }) =
            bare(&each.expr)
        else {
            bail!("{}: a loop runs over a..b or a..=b", heading())
        };
        let bound = |source: &Source| {
            let open = self.open(source).is_some();
            ensure!(
                !open || !text(source).contains('!'),
                "`!` depends on a type; give it a suffix"
            );
            let value = match self.known(source) {
                Some(known) => self.ensure_fixed(source).and(known)?,
                None => self.value(source)?.unwrapped(&self.nets.all)?,
            };
            let Type::Rust(of) = value.of else { bail!("a bound is an integer") };
            let value = value.expr.constant(&self.nets.all).context("a bound is not constant")?;
            Ok((value, (!open).then_some(of)))
        };
        let ((start, a), (end, b)) =
            (bound(start).with_context(heading)?, bound(end).with_context(heading)?);
        let end = end + i128::from(matches!(limits, RangeLimits::Closed(_)));
        ensure!(end - start <= MAX_TURNS, "{}: a loop has at most {MAX_TURNS} turns", heading());
        let mut out = Vec::new();
        for value in start..end {
            self.turns.push(Turn { variable: variable.clone(), value, of: a.or(b) });
            out.extend(
                self.block(&each.body).with_context(|| format!("where {variable} is {value}"))?,
            );
            self.turns.pop();
        }
        Ok(out)
    }

    /// A `case` if each arm has one value, and otherwise a chain of `if`s.
    fn matching(&mut self, choice: &ExprMatch) -> Result<Vec<Statement>> {
        let (test, nets) = (self.value(&choice.expr)?, &self.nets.all);
        // Rust has checked that the arms cover every value, so the last can be the default.
        let takes_all = |arm: &syn::Arm| arm.guard.is_none() && matches!(arm.pat, Pat::Wild(_));
        let last = choice.arms.iter().position(takes_all).or(choice.arms.len().checked_sub(1));
        let (arms, rest) = choice.arms.split_at(last.context("a match has no arms")?);
        let is_simple = |arm: &syn::Arm| {
            arm.guard.is_none() && matches!(arm.pat, Pat::Lit(_) | Pat::Path(_) | Pat::Ident(_))
        };
        let names = text(&rest[0].pat);
        let mut names = names.split(|c: char| !c.is_alphanumeric() && c != '_');
        if let Some(name) = names.find(|&x| x != "_" && self.turns.iter().any(|t| t.variable == x))
        {
            bail!("the pattern `{name}` hides a loop's variable");
        }
        if !arms.iter().all(is_simple) || test.expr.constant(nets).is_some() {
            return self.chain(&test, arms, &rest[0].body);
        }
        let mut cases: Vec<(Expr, _)> = Vec::new();
        for arm in arms {
            let value = self.pattern_value(&arm.pat.to_token_stream(), &test)?.expr;
            let matches = Expr::binary(test.expr.clone(), Op::Compare("=="), value.clone());
            let is_new =
                cases.iter().all(|(earlier, _)| earlier.constant(nets) != value.constant(nets));
            if is_new && matches.constant(nets) != Some(0) {
                cases.push((value, self.statement(&arm.body)?));
            }
        }
        Ok(vec![Statement::Case(test.expr, cases, self.statement(&rest[0].body)?)])
    }

    fn chain(
        &mut self,
        test: &Value,
        arms: &[syn::Arm],
        default: &Source,
    ) -> Result<Vec<Statement>> {
        let Some((arm, rest)) = arms.split_first() else { return self.statement(default) };
        let mut holds = self.pattern(&arm.pat, test)?;
        if let Some((_, guard)) = &arm.guard {
            holds = both(holds, self.value(guard)?.expr);
        }
        self.choice(
            holds,
            |scope| scope.statement(&arm.body),
            |scope| scope.chain(test, rest, default),
        )
    }

    /// Whether a pattern matches.
    fn pattern(&self, pattern: &Pat, test: &Value) -> Result<Expr> {
        let compare = |sign, with: &dyn ToTokens| {
            let with = self.pattern_value(&with.to_token_stream(), test)?.expr;
            Ok::<_, anyhow::Error>(Expr::binary(test.expr.clone(), Op::Compare(sign), with))
        };
        match pattern {
            Pat::Wild(_) => Ok(Expr::Flag(true)),
            Pat::Paren(inner) => self.pattern(&inner.pat, test),
            Pat::Or(any) => {
                let cases = any.cases.iter().map(|case| self.pattern(case, test));
                let either = |a: Result<_>, b: Result<_>| Ok(Expr::binary(a?, Op::Or, b?));
                cases.reduce(either).context("a pattern is empty")?
            }
            Pat::Range(range) => {
                let below = if matches!(range.limits, RangeLimits::Closed(_)) { "<=" } else { "<" };
                let ends = [(">=", &range.start), (below, &range.end)].into_iter();
                let mut ends = ends.filter_map(|(sign, end)| Some(compare(sign, end.as_ref()?)));
                let within = ends
                    .try_fold(Expr::Flag(true), |so_far, end| end.map(|end| both(so_far, end)))?;
                if test.clone().unwrapped(&self.nets.all).is_ok() {
                    return Ok(within);
                }
                // `index()` of a negative number is beyond every end.
                let sign =
                    |sign| Expr::binary(test.expr.clone(), Op::Compare(sign), Expr::number(0));
                Ok(match range.end {
                    Some(_) => both(within, sign(">=")),
                    None => Expr::binary(within, Op::Or, sign("<")),
                })
            }
            _ => compare("==", pattern),
        }
    }

    /// A pattern that is one literal or constant.
    fn pattern_value(&self, pattern: &impl ToTokens, test: &Value) -> Result<Value> {
        let value = match syn::parse2(pattern.to_token_stream()) {
            Ok(literal @ (Source::Lit(_) | Source::Unary(_))) => {
                Some(self.value_as(&literal, test.partner()))
            }
            _ => self.known(pattern),
        };
        let value = value.with_context(|| {
            format!(
                "the pattern `{}` binds a name or is no constant; use `_`, and read the signal",
                text(pattern)
            )
        })??;
        // Rust reads `index()` of a negative number as a large one, and Verilog does not.
        let (low, high) = test.expr.range(&self.nets.all);
        let fits = |x: i128| i64::try_from(x).is_ok();
        ensure!(
            test.of == BIT
                || fits(low)
                    && fits(high)
                    && (low >= 0 || fits(value.expr.range(&self.nets.all).0)),
            "a match has 63 bits"
        );
        ensure!(
            !matches!(test.of, Type::Signal(Kind::Exact | Kind::Wrapping(_))),
            "match a number through .index()"
        );
        Ok(value)
    }
}

fn both(a: Expr, b: Expr) -> Expr {
    if matches!(a, Expr::Flag(true)) { b } else { Expr::binary(a, Op::And, b) }
}
