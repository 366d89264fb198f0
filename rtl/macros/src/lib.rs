//! The attribute that marks a kernel. Use it through `widecast_rtl_common::prelude`.

mod connect;

use proc_macro::TokenStream;
use quote::quote;

/// Makes hardware of `update`: it expands each `connect!`, and hands the rest to rust-hdl.
#[proc_macro_attribute]
pub fn hdl_gen(_: TokenStream, kernel: TokenStream) -> TokenStream {
    let mut kernel = syn::parse_macro_input!(kernel as syn::ItemFn);
    match connect::expand(&mut kernel.block) {
        Ok(()) => quote!(#[::widecast_rtl_common::stock_hdl_gen] #kernel).into(),
        Err(error) => error.to_compile_error().into(),
    }
}
