//! No modules import each other in a circle.
//!
//! A module and those inside it are one unit: a parent may use its children, and they may use what
//! it defines. So the rule is for siblings. A path from anywhere in one to anywhere in another is
//! an import. A name that comes through a re-export or a glob counts where it is defined, so a
//! prelude is on no circle itself and hides none. Code under `#[cfg(test)]` is left out.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::support::Sandbox;

/// The segments of a path. That of a module is from its crate's root.
type Names = Vec<String>;

const ITEMS: [&str; 7] = ["const", "enum", "fn", "static", "struct", "trait", "type"];

#[derive(Default)]
struct Module {
    /// The path that each `use` gives a name to.
    bindings: BTreeMap<String, Names>,
    globs: Vec<Names>,
    /// The names that it defines.
    items: BTreeSet<String>,
    /// Every path that it mentions, with those of one name.
    paths: BTreeSet<Names>,
}

#[derive(Default)]
struct Crate(BTreeMap<Names, Module>);

fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

fn inside(token: &TokenTree, delimiter: Delimiter) -> Option<TokenStream> {
    match token {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(group.stream()),
        _ => None,
    }
}

impl Crate {
    fn read(root: &Path) -> Self {
        let mut read = Self::default();
        read.file(root, root.parent().unwrap(), &[]);
        read
    }

    fn file(&mut self, file: &Path, folder: &Path, module: &[String]) {
        let text = fs::read_to_string(file).unwrap_or_else(|e| panic!("{}: {e}", file.display()));
        self.scan(text.parse().unwrap(), folder, module);
    }

    fn module(&mut self, module: &[String]) -> &mut Module {
        self.0.entry(module.to_vec()).or_default()
    }

    /// `folder` has the files of the module's children.
    fn scan(&mut self, tokens: TokenStream, folder: &Path, module: &[String]) {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let for_tests = |attribute| {
            inside(attribute, Delimiter::Bracket)
                .is_some_and(|words| words.to_string().replace(' ', "") == "cfg(test)")
        };
        let end = |rest: &[TokenTree], at_block: bool| {
            let ends = |t| is(t, ";") || at_block && inside(t, Delimiter::Brace).is_some();
            rest.iter().position(ends).map_or(rest.len(), |place| place + 1)
        };
        self.module(module);
        let mut rest = &tokens[..];
        while !rest.is_empty() {
            let taken = match rest {
                [hash, attribute, ..] if is(hash, "#") && for_tests(attribute) => end(rest, true),
                [word, TokenTree::Ident(name), body, ..] if is(word, "mod") => {
                    let child = [module, &[name.to_string()]].concat();
                    let folder = folder.join(name.to_string());
                    match (inside(body, Delimiter::Brace), folder.with_extension("rs")) {
                        (Some(body), _) => self.scan(body, &folder, &child),
                        (None, file) if file.exists() => self.file(&file, &folder, &child),
                        (None, _) => self.file(&folder.join("mod.rs"), &folder, &child),
                    }
                    3
                }
                [word, next, ..] if is(word, "use") && !is(next, "<") => {
                    self.module(module).import(&rest[1..end(rest, false)], &[]);
                    end(rest, false)
                }
                [word, TokenTree::Ident(name), ..] if ITEMS.iter().any(|item| is(word, item)) => {
                    self.module(module).items.insert(name.to_string());
                    1
                }
                [dot, TokenTree::Ident(_), next, ..] if is(dot, ".") && !is(next, ":") => 2,
                [TokenTree::Ident(first), later @ ..] => {
                    let segment = |three: &[TokenTree; 3]| match three {
                        [a, b, TokenTree::Ident(name)] if is(a, ":") && is(b, ":") => {
                            Some(name.to_string())
                        }
                        _ => None,
                    };
                    let later = later.as_chunks().0.iter().map_while(segment);
                    let path: Names = [first.to_string()].into_iter().chain(later).collect();
                    let taken = 3 * path.len() - 2;
                    self.module(module).paths.insert(path);
                    taken
                }
                [TokenTree::Group(group), ..] => {
                    self.scan(group.stream(), folder, module);
                    1
                }
                _ => 1,
            };
            rest = &rest[taken..];
        }
    }

    /// The module that defines what a path names, and whether it names that module itself. `None`
    /// if it leaves the crate, or starts at an item.
    fn resolve(&self, from: &[String], path: &[String]) -> Option<(Names, bool)> {
        let mut at = from.to_vec();
        for (n, name) in path.iter().enumerate() {
            let child = [&at[..], std::slice::from_ref(name)].concat();
            let bound = self.0[&at].bindings.get(name).filter(|path| path[0] != *name);
            match (name.as_str(), bound) {
                ("crate", _) => at.clear(),
                ("super", _) => drop(at.pop()),
                ("self", _) => {}
                _ if self.0.contains_key(&child) => at = child,
                (_, Some(bound)) => match self.resolve(&at, bound)? {
                    (module, true) => at = module,
                    item => return Some(item),
                },
                _ => return (n > 0).then_some((at, false)),
            }
        }
        Some((at, true))
    }

    /// The module whose glob gives another a name, if one does.
    fn globbed(&self, into: &[String], name: &String) -> Option<Names> {
        let mut globs =
            self.0[into].globs.iter().filter_map(|glob| Some(self.resolve(into, glob)?.0));
        globs.find(|module| {
            self.0[module].items.contains(name) || self.0[module].bindings.contains_key(name)
        })
    }

    /// Each pair of siblings of which the first imports the second, with one path that does so.
    fn imports(&self) -> BTreeMap<(String, String), String> {
        let mut imports = BTreeMap::new();
        for (from, path) in self.0.iter().flat_map(|(n, m)| m.paths.iter().map(move |p| (n, p))) {
            let through_glob = || {
                let module = self.globbed(from, &path[0])?;
                self.resolve(&module, &[&["self".into()], &path[..]].concat())
            };
            let Some((to, _)) = self.resolve(from, path).or_else(through_glob) else { continue };
            if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
                let place = format!("{} uses {}", from.join("::"), path.join("::"));
                imports.entry((from[..=fork].join("::"), to[..=fork].join("::"))).or_insert(place);
            }
        }
        imports
    }

    /// The imports that lie on a circle.
    fn circles(&self) -> Vec<String> {
        let imports = self.imports();
        let reaches = |start: &String, goal: &String| {
            let (mut seen, mut open) = (BTreeSet::new(), vec![start]);
            while let Some(at) = open.pop() {
                let next = imports.keys().filter(|(from, _)| from == at).map(|(_, to)| to);
                open.extend(next.filter(|to| seen.insert(*to)));
            }
            seen.contains(goal)
        };
        let circular = imports.iter().filter(|((from, to), _)| reaches(to, from));
        circular.map(|(_, place)| place.clone()).collect()
    }
}

impl Module {
    /// Takes in the trees of a `use`.
    fn import(&mut self, trees: &[TokenTree], prefix: &[String]) {
        for tree in trees.split(|token| is(token, ",")).filter(|tree| !tree.is_empty()) {
            let mut words = tree.iter().filter(|token| matches!(token, TokenTree::Ident(_)));
            let own = words.by_ref().take_while(|word| !is(word, "as"));
            let own = own.filter(|word| prefix.is_empty() || !is(word, "self"));
            let path: Names = prefix.iter().cloned().chain(own.map(ToString::to_string)).collect();
            if let Some(trees) = tree.iter().find_map(|token| inside(token, Delimiter::Brace)) {
                self.import(&trees.into_iter().collect::<Vec<_>>(), &path);
                continue;
            }
            let name = words.next().map(ToString::to_string).or(path.last().cloned());
            if tree.iter().any(|token| is(token, "*")) {
                self.globs.push(path);
            } else {
                self.bindings.extend(name.map(|name| (name, path.clone())));
                self.paths.insert(path);
            }
        }
    }
}

/// The root files of the libraries and programs in a folder, and in those to some depth below it.
fn roots(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let own = ["src/lib.rs", "src/main.rs"].map(|root| folder.join(root));
    let below = fs::read_dir(folder).into_iter().flatten().filter(|_| depth > 0);
    let below = below.flat_map(|entry| roots(&entry.unwrap().path(), depth - 1));
    own.into_iter().filter(|root| root.exists()).chain(below).collect()
}

#[test]
fn no_crate_has_a_circle_of_modules() {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (roots, mut found) = (roots(workspace, 2), Vec::new());
    assert!(roots.contains(&workspace.join("rtl/common/src/lib.rs")));
    for root in roots {
        let name = root.strip_prefix(workspace).unwrap().display();
        found.extend(Crate::read(&root).circles().iter().map(|place| format!("{name}: {place}")));
    }
    assert!(found.is_empty(), "these imports lie on circles:\n{}", found.join("\n"));
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    let sandbox = Sandbox::new();
    sandbox.write("lib.rs", "mod a; mod b; mod c; mod all; use a::A as Renamed; struct Shared;");
    sandbox.write("all.rs", "pub use crate::{Renamed, Shared, c::C};");
    sandbox.write("a.rs", "use crate::{Shared, b::{self, B}}; pub struct A;");
    sandbox.write("b/mod.rs", "mod inner; pub use inner::B; struct Own;");
    sandbox.write("b/inner.rs", "use super::{super::c::C, Own}; pub struct B;");
    for (c, is_circular) in [
        ("use crate::Shared; // use crate::a;", false),
        ("#[cfg(test)] mod tests { use crate::a::A; } const S: &str = \"crate::a::A\";", false),
        ("use crate::a::A;", true),
        ("use crate::all::*; pub struct C(Shared);", false),
        ("use crate::all::*; pub struct C(Renamed);", true),
        ("use super::a::*; pub struct C(A);", true),
        ("use crate::{Renamed, Shared};", true),
        ("fn f() { dbg!(crate::a::A); }", true),
        ("mod inner { use super::super::a; }", true),
    ] {
        sandbox.write("c.rs", c);
        let circles = Crate::read(&sandbox.path("lib.rs")).circles();
        assert_eq!(circles.len(), if is_circular { 3 } else { 0 }, "{c}: {circles:?}");
    }
}
