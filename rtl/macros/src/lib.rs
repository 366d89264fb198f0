//! The attribute that marks a kernel, and the derive that makes a block. Use them through `widecast_rtl_common::prelude`.

mod block;
mod comments;
mod connect;
mod known;

use proc_macro::TokenStream;
use quote::{ToTokens, quote};

/// Makes a block of a struct, as rust-hdl's derive of this name does, and keeps its documentation
/// for the exporter.
#[proc_macro_derive(LogicBlock)]
pub fn logic_block(block: TokenStream) -> TokenStream {
    let block = syn::parse_macro_input!(block as syn::ItemStruct);
    block::derive(&block).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Makes hardware of `update`. rust-hdl's attribute of this name drops whatever its syntax tree
/// cannot hold, so this one gives the exporter the source with its comments, and the values of its
/// constants.
#[proc_macro_attribute]
pub fn hdl_gen(_: TokenStream, kernel: TokenStream) -> TokenStream {
    let mut kernel = syn::parse_macro_input!(kernel as syn::ItemFn);
    let mut commented = kernel.block.clone();
    comments::insert(&mut commented);
    if let Err(error) = connect::expand(&mut kernel.block).and(connect::expand(&mut commented)) {
        return error.to_compile_error().into();
    }
    let known = known::collect(&mut commented);
    let names = known.iter().map(|constant| constant.to_token_stream().to_string());
    let source = commented.to_token_stream().to_string();
    let this = kernel.sig.receiver().map(|receiver| receiver.self_token);
    quote! {
        #[allow(unreachable_patterns)]
        #kernel

        fn connect(&mut self) {
            ::widecast_rtl_common::kernel::refuse()
        }

        #[allow(unused, clippy::all)]
        fn hdl(&#this) -> ::widecast_rtl_common::prelude::Verilog {
            use ::widecast_rtl_common::kernel::{self as __kernel, traits::*};
            let __known = vec![#((#names, (&&&__kernel::Ask(&(#known))).known())),*];
            __kernel::answer(::std::any::type_name::<Self>(), __kernel::Body::Kernel(#source, __known))
        }
    }
    .into()
}
