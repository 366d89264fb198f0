//! `#[derive(LogicBlock)]`: a struct's fields as the parts of a block, with their documentation.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, Error, Expr, Fields, ItemStruct, Lit};

fn documentation(attributes: &[Attribute]) -> String {
    let line = |attribute: &Attribute| match &attribute.meta.require_name_value().ok()?.value {
        Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
        _ => None,
    };
    let lines = attributes.iter().filter(|attribute| attribute.path().is_ident("doc"));
    lines.filter_map(line).collect::<Vec<_>>().join("\n")
}

pub fn derive(block: &ItemStruct) -> syn::Result<TokenStream> {
    if let Fields::Unnamed(fields) = &block.fields {
        return Err(Error::new_spanned(fields, "the fields of a block need names"));
    }
    // As in rust-hdl, a field whose name starts with `_` is no hardware.
    let (fields, notes): (Vec<_>, Vec<_>) = (block.fields.iter())
        .filter_map(|field| Some((field.ident.as_ref()?, documentation(&field.attrs))))
        .filter(|(name, _)| !name.to_string().starts_with('_'))
        .unzip();
    let names: Vec<String> = fields.iter().map(ToString::to_string).collect();
    let (name, summary) = (&block.ident, documentation(&block.attrs));
    let (parameters, arguments, bounds) = block.generics.split_for_impl();
    let common = quote!(::widecast_rtl_common);
    Ok(quote! {
        impl #parameters #common::prelude::Block for #name #arguments #bounds {
            fn connect_all(&mut self) {
                #common::prelude::Logic::connect(self);
                #(self.#fields.connect_all();)*
            }

            fn update_all(&mut self) {
                #common::prelude::Logic::update(self);
                #(self.#fields.update_all();)*
            }

            fn has_changed(&self) -> bool {
                #(self.#fields.has_changed() ||)* false
            }

            fn accept(&self, name: &str, probe: &mut dyn #common::prelude::probe::Probe) {
                let notes = #common::kernel::Notes { block: #summary, fields: &[#((#names, #notes)),*] };
                notes.open(name, self, probe);
                #(self.#fields.accept(#names, probe);)*
                probe.visit_end_scope(name, self);
            }
        }
    })
}
