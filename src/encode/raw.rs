//! What is wrong with a word that a user gives. It is sent all the same.

use widecast_spec::{wss525, wss625};

const BAD_PARITY: &str = "its parity is wrong, so receivers will ignore it";

fn contradiction(bit: &str, says: bool, what: &str, clause: &str) -> String {
    let (said, truth) = if says { ("is", "is not") } else { ("is not", "is") };
    format!("{bit} says that {what} {said} sent, and it {truth} ({clause})")
}

/// `truth` has the aspect, Colour Plus and helper of the signal.
pub(super) fn faults625(word: u16, truth: wss625::Flags) -> Vec<String> {
    let Some(flags) = wss625::Flags::from_word(word) else { return vec![BAD_PARITY.into()] };
    let mut faults = Vec::from_iter(flags.word().err().map(|fault| fault.to_string()));
    for (bit, says, is, what, clause) in [
        ("b5", flags.colour_plus, truth.colour_plus, "Colour Plus", "BT.1119 table 5"),
        ("b6", flags.helper, truth.helper, "the helper", "BT.1119 table 6"),
    ] {
        faults.extend((says != is).then(|| contradiction(bit, says, what, clause)));
    }
    if !widecast_media::fit::same_geometry(flags.aspect, truth.aspect) {
        let (said, sent) = (flags.aspect, truth.aspect);
        faults.push(format!("it says {said}, and the picture is {sent} (BT.1119 table 2)"));
    }
    faults
}

/// `truth` has the letterbox and the helpers of the signal.
pub(super) fn faults525(word: u16, truth: wss525::Flags) -> Vec<String> {
    let Some(flags) = wss525::Flags::from_word(word) else { return vec![BAD_PARITY.into()] };
    let mut faults = Vec::from_iter(flags.word().err().map(|fault| fault.to_string()));
    for (n, clause) in [(5, "3.2.2"), (14, "3.2.4"), (15, "3.2.2"), (16, "3.2.2"), (17, "3.2.2")] {
        let is_set = word >> (n - 3) & 1 == 1;
        faults.extend(is_set.then(|| format!("B{n} must be 0 (BT.1119 Annex 2, {clause})")));
    }
    for (bit, says, is, what) in [
        ("B3", flags.letterbox, truth.letterbox, "a letterbox"),
        ("B8", flags.vt, truth.vt, "VT"),
        ("B9", flags.vh, truth.vh, "VH"),
        ("B10", flags.hh, truth.hh, "HH"),
        ("B11", flags.hh_precombed, truth.hh_precombed, "pre-combed HH"),
    ] {
        let clause = "BT.1119 Annex 2, table 8";
        faults.extend((says != is).then(|| contradiction(bit, says, what, clause)));
    }
    faults
}
