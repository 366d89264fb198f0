//! Legal Verilog names.

/// The words of Verilog and SystemVerilog that could be a Rust field's name too.
const KEYWORDS: &str = "alias always and assert assign assume automatic before begin bind bins bit buf byte case \
    casex casez cell checker class clocking config constraint context cover cross deassign default defparam design \
    disable dist edge end endcase event eventually expect export extends final first_match force foreach forever fork \
    function generate genvar global highz0 highz1 iff implements implies import incdir include initial inout input \
    inside instance int integer interconnect interface intersect join large liblist library local localparam logic \
    longint mailbox matches medium modport module nand negedge nettype new nexttime nmos nor not null or output \
    package packed parameter pmos posedge primitive priority process program property protected pull0 pull1 pulldown \
    pullup pure rand randc real realtime reg release repeat restrict scalared semaphore sequence shortint signed \
    small soft solve specify string strong supply0 supply1 table tagged task this throughout time timeunit tran tri \
    tri0 tri1 typedef union unique unique0 unsigned until untyped uwire var vectored virtual void wait wand weak \
    wildcard wire with within wor xnor xor";

/// rust-hdl joins the parts of a name with `$`. A keyword gets a trailing underscore.
pub(super) fn legal(path: &str) -> String {
    let name = path.replace('$', "_");
    if KEYWORDS.split(' ').any(|keyword| keyword == name) { name + "_" } else { name }
}

pub(super) fn is_identifier(name: &str) -> bool {
    name.chars().all(is_word_character)
}

/// Whether some Verilog uses a signal, as opposed to naming it in a comment or as a cell's port.
pub(super) fn mentions(verilog: &str, name: &str) -> bool {
    let code = verilog.lines().filter(|line| line.contains(name));
    let code = code.map(|line| line.split_once("//").map_or(line, |(code, _)| code));
    code.flat_map(|line| line.split(|c| !is_word_character(c) && c != '.')).any(|word| word == name)
}

/// A name that is not taken: the stem, or else the stem with a number from 2 up.
pub(super) fn fresh(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut names = (1..).map(|n| if n == 1 { stem.into() } else { format!("{stem}_{n}") });
    names.find(|name: &String| !is_taken(name)).unwrap_or_default()
}

fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}
