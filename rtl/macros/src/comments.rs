//! Puts a kernel's comments back among its statements, as string literals, for the exporter.

use std::collections::VecDeque;

use proc_macro2::Span;
use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{Arm, Block, Expr, Stmt, parse_quote};

/// Each line of comment in some source, with its line number from 0.
fn scan(source: &str) -> Vec<(usize, &str)> {
    let (mut found, mut rest, mut line) = (Vec::new(), source, 0);
    while let Some(first) = rest.chars().next() {
        let length = if rest.starts_with("//") {
            let end = rest.find('\n').unwrap_or(rest.len());
            found.push((line, rest[..end].trim_start_matches('/')));
            end
        } else if let Some(inside) = rest.strip_prefix("/*") {
            let end = inside.find("*/").unwrap_or(inside.len());
            found.extend((line..).zip(inside[..end].lines().map(str::trim)));
            rest.len().min(end + 4)
        } else if rest.starts_with("'\"'") {
            3
        } else if first == '"' {
            let mut escaped = false;
            let closes = |c| {
                let closes = c == '"' && !escaped;
                escaped = c == '\\' && !escaped;
                closes
            };
            rest[1..].find(closes).map_or(rest.len(), |end| end + 2)
        } else {
            first.len_utf8()
        };
        line += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    found
}

/// The comments that are not placed yet, by their lines in the file.
struct Pending(VecDeque<(usize, String)>);

impl Pending {
    fn before(&mut self, line: usize) -> Option<Stmt> {
        let count = self.0.iter().take_while(|(at, _)| *at < line).count();
        let lines: Vec<String> = self.0.drain(..count).map(|(_, text)| text).collect();
        let text = lines.join("\n");
        (count > 0).then(|| parse_quote!(#text;))
    }
}

fn line(span: Span) -> usize {
    span.unwrap().line()
}

impl VisitMut for Pending {
    fn visit_block_mut(&mut self, block: &mut Block) {
        for mut statement in std::mem::take(&mut block.stmts) {
            // What stands within or beside a simple statement is about that statement.
            let mut tokens = statement.to_token_stream().into_iter();
            let reach = match statement {
                Stmt::Expr(Expr::Assign(_), _) | Stmt::Macro(_) => tokens.last(),
                _ => tokens.next(),
            };
            block.stmts.extend(reach.and_then(|token| self.before(line(token.span()) + 1)));
            self.visit_stmt_mut(&mut statement);
            block.stmts.push(statement);
        }
        if let Some(comment) = self.before(line(block.brace_token.span.close())) {
            if let Some(Stmt::Expr(_, end)) = block.stmts.last_mut() {
                end.get_or_insert_default();
            }
            block.stmts.push(comment);
        }
    }

    fn visit_arm_mut(&mut self, arm: &mut Arm) {
        if let Some(comment) = self.before(line(arm.fat_arrow_token.spans[0]) + 1) {
            self.visit_expr_mut(&mut arm.body);
            let body = &arm.body;
            *arm.body = parse_quote!({ #comment #body });
        } else {
            visit_mut::visit_arm_mut(self, arm);
        }
    }
}

/// A kernel that another macro pieced together has no source, and so no comments.
pub fn insert(kernel: &mut Block) {
    let span = kernel.brace_token.span.join();
    let source = span.source_text().filter(|source| source.starts_with('{')).unwrap_or_default();
    let comment = |(n, text): (usize, &str)| (line(span) + n, text.to_owned());
    let mut pending = Pending(scan(&source).into_iter().map(comment).collect());
    if !pending.0.is_empty() {
        pending.visit_block_mut(kernel);
    }
}
