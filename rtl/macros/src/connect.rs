//! `connect!(self.card => self.encoder: out_at, y, c)`: a stream in one line.
//!
//! Each port of the source drives the port of the same name, and `a as b` drives one of another
//! name. No input is called `out_...`, so `out_at` drives the `at` of a child.

use quote::format_ident;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, Ident, Stmt, Token, parse_quote_spanned};

struct Port {
    from: Ident,
    to: Option<Ident>,
}

impl Parse for Port {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let from = input.parse()?;
        let to = input.parse::<Option<Token![as]>>()?.map(|_| input.parse()).transpose()?;
        Ok(Self { from, to })
    }
}

struct Connection {
    source: Expr,
    sink: Expr,
    ports: Punctuated<Port, Token![,]>,
}

impl Parse for Connection {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let source = input.parse()?;
        input.parse::<Token![=>]>()?;
        let sink = input.parse()?;
        input.parse::<Token![:]>()?;
        Ok(Self { source, sink, ports: Punctuated::parse_terminated(input)? })
    }
}

impl Connection {
    fn assignments(&self) -> impl Iterator<Item = Stmt> {
        let Self { source, sink, ports } = self;
        let into_child = !matches!(sink, Expr::Path(_));
        ports.iter().map(move |Port { from, to }| {
            let to = to.clone().unwrap_or_else(|| match from.to_string().strip_prefix("out_") {
                Some(input) if into_child => format_ident!("{input}", span = from.span()),
                _ => from.clone(),
            });
            parse_quote_spanned!(from.span()=> #sink.#to.next = #source.#from.val();)
        })
    }
}

struct Expander(syn::Result<()>);

impl VisitMut for Expander {
    fn visit_block_mut(&mut self, block: &mut Block) {
        visit_mut::visit_block_mut(self, block);
        for statement in std::mem::take(&mut block.stmts) {
            match &statement {
                Stmt::Macro(call) if call.mac.path.is_ident("connect") => {
                    match call.mac.parse_body::<Connection>() {
                        Ok(connection) => block.stmts.extend(connection.assignments()),
                        Err(error) => self.0 = Err(error),
                    }
                }
                _ => block.stmts.push(statement),
            }
        }
    }
}

/// Replaces each `connect!` with its assignments.
pub fn expand(kernel: &mut Block) -> syn::Result<()> {
    let mut expander = Expander(Ok(()));
    expander.visit_block_mut(kernel);
    expander.0
}
