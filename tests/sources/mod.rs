//! Sources as people have them, and signalling that tells the truth of them.

mod circles;
mod links;
mod stills;
mod words;

use crate::captures::inspect;
use crate::support::Sandbox;

/// Runs `encode`, and gives its warnings.
fn encode(sandbox: &Sandbox, arguments: &str) -> String {
    let output = sandbox.output(&format!("widecast encode {arguments}"));
    let said = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{arguments}: {said}");
    said
}

/// A grey Y4M, from the 8-bit luma at each frame, column and row.
fn y4m(
    size: [usize; 2],
    tags: &str,
    frames: usize,
    luma: impl Fn(usize, usize, usize) -> u8,
) -> Vec<u8> {
    let [width, height] = size;
    let mut bytes = format!("YUV4MPEG2 W{width} H{height} {tags} Cmono\n").into_bytes();
    for frame in 0..frames {
        bytes.extend(b"FRAME\n");
        bytes.extend((0..width * height).map(|n| luma(frame, n % width, n / width)));
    }
    bytes
}

/// The word on line 23 of each frame of a `.u16`.
fn words625(sandbox: &Sandbox, name: &str) -> Vec<u16> {
    let scope = crate::composite::scope::PAL.read(&sandbox.read(name));
    let word = |frame| crate::composite::signalling::Line23::of(&scope, frame).word;
    (0..scope.mv.len() / 540_000).map(word).collect()
}

/// The last of a kind of word that `inspect` finds.
fn last_word(sandbox: &Sandbox, name: &str, service: &str) -> Option<u64> {
    inspect(sandbox, name)[service].as_array()?.last()?["word"].as_u64()
}
