//! Finds what only Rust can work out for the exporter: constants, widths, lengths and loop bounds.

use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, Ident, Macro, Pat, Token, parse_quote};

#[derive(Default)]
struct Collector {
    known: Vec<Expr>,
    variables: Vec<Ident>,
    /// How often a variable has been named. What names one has no value outside the kernel.
    uses: usize,
}

impl Collector {
    fn offer(&mut self, expr: &mut Expr) {
        let uses = self.uses;
        visit_mut::visit_expr_mut(self, expr);
        let is = |name: &Ident| matches!(expr, Expr::Path(path) if path.path.is_ident(name));
        self.uses += usize::from(self.variables.iter().any(is));
        if self.uses == uses && !matches!(expr, Expr::Lit(_)) {
            self.known.push(expr.clone());
        }
    }
}

impl VisitMut for Collector {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            // Text has no invisible brackets, which `macro_rules!` puts round its arguments.
            Expr::Group(syn::ExprGroup { expr: inner, .. }) => {
                self.visit_expr_mut(inner);
                *expr = match &**inner {
                    Expr::Binary(_) | Expr::Unary(_) | Expr::Cast(_) => parse_quote!((#inner)),
                    inner => inner.clone(),
                };
            }
            Expr::Path(path) if !path.path.is_ident("self") => self.offer(expr),
            Expr::MethodCall(call) if call.method == "len" => self.offer(expr),
            Expr::MethodCall(call) if call.method == "get_bits" || call.method == "into" => {
                let sizes = call.turbofish.iter().flat_map(|turbofish| &turbofish.args);
                for size in
                    sizes.filter(|size| quote!(#size).into_iter().all(|x| x.to_string() != "_"))
                {
                    let sample = if call.method == "into" {
                        quote!(<#size>::default())
                    } else {
                        quote!(#size)
                    };
                    syn::parse2(sample).into_iter().for_each(|mut sample| self.offer(&mut sample));
                }
                visit_mut::visit_expr_mut(self, expr);
            }
            Expr::Range(range) => {
                range.start.iter_mut().chain(&mut range.end).for_each(|bound| self.offer(bound));
            }
            Expr::ForLoop(each) if let Pat::Ident(name) = &*each.pat => {
                self.variables.push(name.ident.clone());
                visit_mut::visit_expr_mut(self, expr);
            }
            Expr::Call(call) => call.args.iter_mut().for_each(|arg| self.visit_expr_mut(arg)),
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        match pattern {
            Pat::Ident(name) if !name.ident.to_string().starts_with(char::is_uppercase) => {
                self.variables.push(name.ident.clone());
            }
            Pat::Ident(syn::PatIdent { ident, .. }) => self.offer(&mut parse_quote!(#ident)),
            Pat::Path(path) => self.offer(&mut Expr::Path(path.clone())),
            _ => visit_mut::visit_pat_mut(self, pattern),
        }
    }

    fn visit_macro_mut(&mut self, call: &mut Macro) {
        let arguments = call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated);
        arguments.into_iter().flatten().for_each(|mut argument| self.visit_expr_mut(&mut argument));
    }
}

pub fn collect(kernel: &mut Block) -> Vec<Expr> {
    let mut collector = Collector::default();
    collector.visit_block_mut(kernel);
    collector.known.sort_by_cached_key(|expr| expr.to_token_stream().to_string());
    collector.known.dedup_by_key(|expr| expr.to_token_stream().to_string());
    collector.known
}
