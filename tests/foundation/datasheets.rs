//! Each core's ports and datasheet are promises, so a change to one shows in review.
//!
//! `INSTA_UPDATE=always cargo test datasheets` writes the snapshots afresh.

use std::collections::BTreeSet;
use std::path::Path;

use widecast_registry::blocks;

const FOLDER: &str = "datasheets";

#[test]
fn each_core_keeps_its_datasheet() {
    let settings = &mut insta::Settings::clone_current();
    settings.set_snapshot_path(FOLDER);
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    for block in blocks() {
        settings.bind(|| insta::assert_snapshot!(block.name, block.datasheet().unwrap()));
    }
}

#[test]
fn no_core_has_gone() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/foundation").join(FOLDER);
    let files = folder.read_dir().unwrap().map(|file| file.unwrap().file_name());
    let mut pinned: BTreeSet<String> =
        files.filter_map(|file| Some(file.to_str()?.strip_suffix(".snap")?.into())).collect();
    assert!(!pinned.is_empty());
    pinned.retain(|name| blocks().all(|block| block.name != name));
    assert!(pinned.is_empty(), "these have a datasheet, and are not in the registry: {pinned:?}");
}
