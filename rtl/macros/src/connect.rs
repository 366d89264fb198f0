//! `connect!(self.card => self.encoder: out_at, y, c)`: a stream in one line.
//!
//! Each port of the source drives the port of the same name, and `a as b` drives one of another
//! name. No input is called `out_...`, so `out_at` drives the `at` of a child.

use quote::format_ident;
use syn::parse::ParseStream;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Error, Expr, Ident, Stmt, Token, parse_quote, parse_quote_spanned};

fn assignments(input: ParseStream) -> syn::Result<Vec<Stmt>> {
    let (source, _): (Expr, Token![=>]) = (input.parse()?, input.parse()?);
    let (sink, _): (Expr, Token![:]) = (input.parse()?, input.parse()?);
    let (mut driven, mut statements) = (Vec::new(), Vec::new());
    while driven.is_empty() || !input.is_empty() {
        let from: Ident = input.parse()?;
        let to = match (input.parse::<Option<Token![as]>>()?, from.to_string().strip_prefix("out_"))
        {
            (Some(_), _) => input.parse()?,
            (_, Some(port)) if !matches!(sink, Expr::Path(_)) => {
                format_ident!("{port}", span = from.span())
            }
            _ => from.clone(),
        };
        if driven.contains(&to) {
            return Err(Error::new(to.span(), format!("`{to}` is driven twice")));
        }
        statements.push(parse_quote_spanned!(from.span()=> #sink.#to.next = #source.#from.val();));
        driven.push(to);
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(statements)
}

struct Expander(syn::Result<()>);

impl VisitMut for Expander {
    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        if let Stmt::Macro(syn::StmtMacro { attrs, mac, .. }) = statement
            && mac.path.is_ident("connect")
        {
            let call = syn::ExprMacro { attrs: attrs.clone(), mac: mac.clone() };
            *statement = Stmt::Expr(call.into(), None);
        }
        visit_mut::visit_stmt_mut(self, statement);
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Macro(syn::ExprMacro { attrs, mac }) if mac.path.is_ident("connect") => {
                match mac.parse_body_with(assignments) {
                    Ok(assignments) => *expr = parse_quote!(#(#attrs)* { #(#assignments)* }),
                    Err(error) => self.0 = Err(error),
                }
            }
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }
}

/// Replaces each `connect!` with its assignments.
pub fn expand(kernel: &mut Block) -> syn::Result<()> {
    let mut expander = Expander(Ok(()));
    expander.visit_block_mut(kernel);
    expander.0
}
