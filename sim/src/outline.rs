//! The little that we need to read of Verilog: its modules, their instances, and what they declare.

use std::collections::{BTreeMap, BTreeSet};

use crate::vetting::is_word_character;

#[derive(Default)]
pub(crate) struct Module<'a> {
    /// Those that are declared with a direction.
    pub ports: BTreeSet<&'a str>,
    signed: BTreeSet<&'a str>,
    /// The module of each instance.
    instances: BTreeMap<&'a str, &'a str>,
}

pub(crate) struct Outline<'a> {
    pub modules: BTreeMap<&'a str, Module<'a>>,
}

impl<'a> Outline<'a> {
    /// The text has no macros.
    pub fn of(verilog: &'a str) -> Self {
        let tokens = tokens(verilog);
        let after_keyword = tokens.split(|&token| token == "module").skip(1);
        let bodies = BTreeMap::from_iter(after_keyword.filter_map(<[_]>::split_first));
        let read = |body: &[&'a str]| {
            let mut module = Module::default();
            for (n, token) in body.iter().enumerate() {
                let rest = &body[n + 1..];
                match *token {
                    "input" | "output" | "inout" => module.ports.extend(declared(rest)),
                    "signed" => module.signed.extend(declared(rest)),
                    kind if bodies.contains_key(token) => {
                        module.instances.extend(instance(rest).map(|name| (name, kind)));
                    }
                    _ => {}
                }
            }
            module
        };
        Self { modules: bodies.iter().map(|(&&name, body)| (name, read(body))).collect() }
    }

    /// Whether the signal at the end of a path of instances is declared `signed`.
    pub fn is_signed(&self, top: &str, path: &[String]) -> bool {
        let Some((name, instances)) = path.split_last() else { return false };
        let step = |module: Option<&Module<'a>>, instance: &String| {
            self.modules.get(module?.instances.get(instance.as_str())?)
        };
        let array = name.split('[').next().unwrap_or(name);
        let module = instances.iter().fold(self.modules.get(top), step);
        module.is_some_and(|module| module.signed.contains(array))
    }
}

/// Words and single marks, without comments, strings and whatever is in square brackets.
fn tokens(mut text: &str) -> Vec<&str> {
    let (mut tokens, mut depth) = (Vec::new(), 0usize);
    while let Some(first) = text.chars().next() {
        let past = |open: &str, close: &str| {
            let inside = text.strip_prefix(open)?;
            Some(inside.split_once(close).map_or("", |(_, rest)| rest))
        };
        if let Some(rest) =
            past("//", "\n").or_else(|| past("/*", "*/")).or_else(|| past("\"", "\""))
        {
            text = rest;
            continue;
        }
        let word = text.find(|c| !is_word_character(c) && c != '$').unwrap_or(text.len());
        let token;
        (token, text) = text.split_at(word.max(first.len_utf8()));
        match first {
            '[' => depth += 1,
            ']' => depth = depth.saturating_sub(1),
            _ if depth == 0 && !first.is_whitespace() => tokens.push(token),
            _ => {}
        }
    }
    tokens
}

/// The names in the rest of a declaration, such as `wire a, b;`.
fn declared<'a>(tokens: &[&'a str]) -> impl Iterator<Item = &'a str> {
    const TYPES: [&str; 5] = [",", "wire", "reg", "logic", "signed"];
    const ENDS: [&str; 7] = [";", "=", "(", ")", "input", "output", "inout"];
    let rest = tokens.iter().copied().take_while(|token| !ENDS.contains(token));
    rest.filter(|token| !TYPES.contains(token))
}

/// The name in the rest of an instantiation, after any `#(...)`.
fn instance<'a>(tokens: &[&'a str]) -> Option<&'a str> {
    let mut depth = 0;
    tokens.iter().copied().find(|&token| {
        depth += i32::from(token == "(") - i32::from(token == ")");
        depth == 0 && !["#", ")"].contains(&token)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_signed_only_in_the_module_that_says_so() {
        let outline = Outline::of(
            "// module top signed x
             module leaf #(parameter N = (3)) (input wire signed [N-1:0] x, y, output [3:0] z);
             endmodule
             module top (input [3:0] x /* signed y */); reg signed [7:0] taps [0:3]; wire y;
                 leaf #(.N(4)) first (.x(x)); leaf second (.x(x));
             endmodule",
        );
        let signed = |path: &&str| {
            outline.is_signed("top", &Vec::from_iter(path.split('.').map(Into::into)))
        };
        assert!(["first.x", "first.y", "second.x", "taps[2]"].iter().all(signed));
        assert!(!["x", "y", "first.z", "third.x"].iter().any(signed));
        assert_eq!(Vec::from_iter(outline.modules["leaf"].ports.clone()), ["x", "y", "z"]);
    }
}
