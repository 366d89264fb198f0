//! How Verilog is set out: indentation, long lines, comments and lint waivers.

/// Columns, before indentation.
const LINE_WIDTH: usize = 100;

/// Tools take a comment that starts with one of these for an order.
const PRAGMAS: &str = "altera ambit cadence coverage exemplar leda lint_ pragma psl rtl_synthesis \
    spyglass surefire synopsys synplify synthesis translate_ vcs verilator verilog_ xilinx";

pub(super) fn indent(text: &str) -> String {
    text.lines()
        .map(|line| if line.is_empty() { "\n".into() } else { format!("    {line}\n") })
        .collect()
}

/// A statement, broken before its outermost operators if it is too long for one line.
pub(super) fn wrapped(code: &str) -> String {
    let (mut depth, mut breaks) = (0, Vec::new());
    for (at, c) in code.char_indices() {
        depth += i32::from("({[".contains(c)) - i32::from(")}]".contains(c));
        let binds = [" || ", " && ", " | ", " ^ ", " & ", " + ", " - "]
            .iter()
            .position(|operator| code[at..].starts_with(operator));
        breaks.extend(binds.map(|binds| (at, (depth, binds.min(5)))));
    }
    let (mut start, mut lines) = (0, Vec::new());
    while code.len() - start > LINE_WIDTH {
        let within = breaks.iter().filter(|(at, _)| (start + 20..start + LINE_WIDTH).contains(at));
        let Some(&(at, _)) = within.rev().min_by_key(|(_, rank)| rank) else { break };
        lines.push(&code[start..at]);
        start = at + 1;
    }
    lines.push(&code[start..]);
    lines.join("\n        ")
}

/// Any text as comment lines that no tool will act on.
pub(super) fn comment(text: &str) -> String {
    let line = |line: &str| {
        // Markdown's marks for code and links mean nothing here, and a backtick starts a directive.
        let line = line.strip_prefix(' ').unwrap_or(line).replace("[`", "").replace("`]", "");
        let line = line.replace('`', "").replace(char::is_control, " ");
        let (line, start) = (line.trim_end(), line.trim_start().to_lowercase());
        let is_order = PRAGMAS.split(' ').any(|word| start.starts_with(word));
        // A last backslash would join the next line to this one.
        match is_order || line.ends_with('\\') {
            true => format!("// \"{line}\"\n"),
            false if line.is_empty() => "//\n".into(),
            false => format!("// {line}\n"),
        }
    };
    text.lines().map(line).collect()
}

/// One line of code, with each of some Verilator warnings turned off for it, and why.
pub(super) fn waived(line: &str, waivers: &[(&str, String)]) -> String {
    let off =
        waivers.iter().map(|(rule, why)| format!("/* verilator lint_off {rule} */ // {why}\n"));
    let on = waivers.iter().map(|(rule, _)| format!("/* verilator lint_on {rule} */\n"));
    off.chain([format!("{line}\n")]).chain(on).collect()
}

/// Pieces in a row, with a blank line round each that has several lines.
pub(super) fn paragraphs(pieces: impl IntoIterator<Item = String>) -> String {
    let (mut text, mut apart) = (String::new(), false);
    for piece in pieces.into_iter().filter(|piece| !piece.is_empty()) {
        let lines = piece.lines().filter(|line| !line.starts_with("//")).count();
        if !text.is_empty() && (apart || lines > 1 || piece.starts_with("//")) {
            text.push('\n');
        }
        text += &piece;
        apart = lines > 1;
    }
    text
}
