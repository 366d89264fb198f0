//! RAM and ROM, in the forms that synthesis tools infer.

use num_traits::AsPrimitive;

use crate::chosen::width;
use crate::prelude::*;

/// A port as one word. A struct has a net for each field, and its first field is the lowest.
fn word(port: &str, of: &TypeDescriptor) -> String {
    let TypeKind::Composite(fields) = &of.kind else { return port.into() };
    let nets = fields.iter().rev().map(|f| word(&format!("{port}_{}", f.fieldname), &f.kind));
    format!("{{{}}}", nets.collect::<Vec<_>>().join(", "))
}

fn ram<T: Synth>(address_bits: usize, depth: Option<usize>, write_when: &str) -> String {
    let [write_data, read_data] = ["write_data", "read_data"].map(|x| word(x, &T::descriptor()));
    let bits = match T::descriptor().kind {
        TypeKind::Bits(bits) | TypeKind::Signed(bits) => bits,
        TypeKind::Composite(_) | TypeKind::Enum(_) => T::BITS,
    };
    let (top, last) = (bits - 1, depth.unwrap_or(1 << width(address_bits)) - 1);
    format!(
        "(* no_rw_check *) reg [{top}:0] words [0:{last}];
reg [{top}:0] word;
always @({write_when}) words[write_address] <= {write_data};
always @(posedge clock) if (enable) word <= words[read_address];
assign {read_data} = word;"
    )
}

/// A RAM of numbers or structs, with one write port and one read port. `read_data` follows
/// `read_address` by one beat.
///
/// Reset leaves the contents alone, and they start unknown. Reading the word that is being written
/// gives an unknown value on the FPGA.
#[derive(LogicBlock, Default)]
pub struct Ram<const A: usize, T: Synth> {
    pub write: Signal<In, Bit>,
    pub write_address: Signal<In, U<A>>,
    pub write_data: Signal<In, T>,
    pub read_address: Signal<In, U<A>>,
    pub read_data: Signal<Out, T>,
    _depth: Option<usize>,
}

impl<const A: usize, T: Synth> Ram<A, T> {
    /// A RAM of fewer than 2^`A` words.
    pub fn new(depth: usize) -> Self {
        assert!(depth <= 1 << A, "{depth} words need more than {A} address bits");
        Self { _depth: Some(depth), ..Self::default() }
    }
}

impl<const A: usize, T: Synth> Logic for Ram<A, T> {
    primitive!(|this| ram::<T>(A, this._depth, "posedge clock) if (enable && write"));
}

/// A [`Ram`] whose write port has a clock of its own.
#[derive(LogicBlock, Default)]
pub struct DualClockRam<const A: usize, T: Synth> {
    pub write_clock: Signal<In, Bit>,
    pub write: Signal<In, Bit>,
    pub write_address: Signal<In, U<A>>,
    pub write_data: Signal<In, T>,
    pub read_address: Signal<In, U<A>>,
    pub read_data: Signal<Out, T>,
}

impl<const A: usize, T: Synth> Logic for DualClockRam<A, T> {
    primitive!(|_this| ram::<T>(A, None, "posedge write_clock) if (write"));
}

/// A table. `data` follows `address` by one beat, and is zero past the table's end.
#[derive(LogicBlock, Default)]
pub struct Rom<const A: usize, T: Synth> {
    pub address: Signal<In, U<A>>,
    pub data: Signal<Out, T>,
    _words: Vec<i64>,
    _in_block_ram: bool,
}

impl<const A: usize, T: Synth> Rom<A, T> {
    pub fn new<V: AsPrimitive<i64>>(words: impl IntoIterator<Item = V>) -> Self {
        let words: Vec<i64> = words.into_iter().map(V::as_).collect();
        let lowest = if matches!(T::descriptor().kind, TypeKind::Signed(_)) {
            -1 << (T::BITS - 1)
        } else {
            0
        };
        assert!(words.len() <= 1 << A, "{} words need more than {A} address bits", words.len());
        for word in &words {
            assert!(
                (lowest..lowest + (1 << T::BITS)).contains(word),
                "{word} does not fit {}",
                T::descriptor().name
            );
        }
        Self { _words: words, ..Self::default() }
    }

    /// Spends a block RAM, however small the table, to save LUTs.
    pub fn in_block_ram(self) -> Self {
        Self { _in_block_ram: true, ..self }
    }

    fn verilog(&self) -> String {
        let word = |address: usize| {
            let word = self._words.get(address).unwrap_or(&0);
            let sign = if *word < 0 { "-" } else { "" };
            format!("words[{address}] = {sign}{}'d{};", T::BITS, word.unsigned_abs())
        };
        let words: Vec<String> = (0..1 << A).map(word).collect();
        let rows: String = words.chunks(4).map(|row| format!("    {}\n", row.join(" "))).collect();
        let (top, last) = (T::BITS - 1, words.len() - 1);
        // Yosys would spend a whole block RAM on a table that a few dozen LUTs can hold.
        let style = match (self._in_block_ram, A) {
            (true, _) => "(* rom_style = \"block\" *) ",
            (false, ..=7) => "(* rom_style = \"logic\" *) ",
            (false, _) => "",
        };
        format!(
            "{style}reg [{top}:0] words [0:{last}];
reg [{top}:0] word;
initial begin
{rows}end
always @(posedge clock) begin
    if (reset) word <= {}'d0;
    else if (enable) word <= words[address];
end
assign data = word;",
            T::BITS
        )
    }
}

impl<const A: usize, T: Synth> Logic for Rom<A, T> {
    primitive!(|this| this.verilog());
}
