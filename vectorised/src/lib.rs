//! Compiles a loop over samples for each instruction set.
//!
//! The `multiversion` crate does the same, but always takes the widest set that the processor has.

use proc_macro::TokenStream;
use quote::{format_ident, quote};
use syn::{FnArg, GenericParam, ItemFn, parse_macro_input, parse_quote};

/// Compiles a function once for each `widecast_spec::machine::Level`, and runs the one in use.
/// Whatever it calls in its loops must be `#[inline(always)]`.
#[proc_macro_attribute]
pub fn vectorised(_: TokenStream, item: TokenStream) -> TokenStream {
    let ItemFn { attrs, vis, sig, block, .. } = parse_macro_input!(item as ItemFn);
    let (mut outer, mut arguments) = (sig.clone(), Vec::new());
    for (n, input) in outer.inputs.iter_mut().enumerate() {
        let (FnArg::Typed(typed), name) = (input, format_ident!("argument_{n}")) else {
            return quote!(compile_error!("a method cannot be vectorised");).into();
        };
        *typed.pat = parse_quote!(#name);
        arguments.push(name);
    }
    let generics = sig.generics.params.iter().filter_map(|parameter| match parameter {
        GenericParam::Type(it) => Some(&it.ident),
        GenericParam::Const(it) => Some(&it.ident),
        GenericParam::Lifetime(_) => None,
    });
    let call = quote!(::<#(#generics),*>(#(#arguments),*));
    let [avx512, avx2, plain] = ["avx512", "avx2", "plain"]
        .map(|name| syn::Signature { ident: format_ident!("{name}"), ..sig.clone() });
    quote! {
        #(#attrs)*
        #[inline]
        #[allow(unsafe_code)]
        #vis #outer {
            #[cfg(target_arch = "x86_64")]
            {
                #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512dq,avx2,fma,bmi2")]
                #avx512 #block
                #[target_feature(enable = "avx2,fma,bmi2")]
                #avx2 #block
                // SAFETY: the level in use is one whose features the processor has.
                match widecast_spec::machine::Level::in_use() {
                    widecast_spec::machine::Level::Avx512 => return unsafe { avx512 #call },
                    widecast_spec::machine::Level::Avx2 => return unsafe { avx2 #call },
                    widecast_spec::machine::Level::None => {}
                }
            }
            #[inline(never)]
            #plain #block
            plain #call
        }
    }
    .into()
}
