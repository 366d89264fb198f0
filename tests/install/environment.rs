//! docs/environment.md against the source.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

/// What stands before the name of a variable that Rust reads.
const READS: [&str; 3] = ["env::var(\"", "env::var_os(\"", " env = \""];
/// Cargo sets the first for build scripts, and a test passes the second to itself.
const PRIVATE: [&str; 2] = ["OUT_DIR", "WIDECAST_TEST_"];

fn name_at(text: &str) -> &str {
    text.split(|c: char| !c.is_ascii_uppercase() && !c.is_ascii_digit() && c != '_').next().unwrap()
}

/// The variables that Rust files and scripts read, and any name that looks like one of ours.
fn gather(path: &Path, found: &mut BTreeSet<String>) {
    let name = path.file_name().unwrap().to_string_lossy();
    if path.is_dir() {
        if !name.starts_with('.') && !path.join("CACHEDIR.TAG").exists() && name != "target" {
            path.read_dir().unwrap().for_each(|entry| gather(&entry.unwrap().path(), found));
        }
    } else if (name.ends_with(".rs") || !name.contains('.')) && !path.ends_with(file!()) {
        let text = fs::read_to_string(path).unwrap_or_default();
        let read = READS.iter().flat_map(|before| text.split(before).skip(1));
        let ours = text.match_indices("WIDECAST_").map(|(at, _)| at);
        let ours = ours.filter(|&at| text[..at].ends_with(['"', '$', '{'])).map(|at| &text[at..]);
        found.extend(read.chain(ours).map(|text| name_at(text).to_owned()));
    }
}

#[test]
fn the_docs_name_every_variable_that_is_read_and_none_of_ours_that_is_not() {
    let (root, mut read) = (Path::new(env!("CARGO_MANIFEST_DIR")), BTreeSet::new());
    root.read_dir().unwrap().for_each(|entry| gather(&entry.unwrap().path(), &mut read));
    read.retain(|name| !PRIVATE.iter().any(|private| name.starts_with(private)));
    assert!(read.contains("WIDECAST_REFERENCE") && read.contains("PATH"), "{read:?}");

    let page = fs::read_to_string(root.join("docs/environment.md")).unwrap();
    let first_cells = page.lines().filter_map(|row| row.split('|').nth(1));
    let named: BTreeSet<String> =
        first_cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).map(String::from).collect();
    let missing: Vec<_> = read.difference(&named).collect();
    assert!(missing.is_empty(), "docs/environment.md lacks {missing:?}");
    let gone: Vec<_> = named.difference(&read).filter(|n| n.starts_with("WIDECAST_")).collect();
    assert!(gone.is_empty(), "nothing reads {gone:?}");
}
