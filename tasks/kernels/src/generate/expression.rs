//! Numbers, bits and Rust's own integers.

use std::fmt::Display;

use super::block::{LENGTH, Writer};
use super::types::{Place, Type};

/// Source, and n such that its value lies within ±2^n.
type Number = (String, u32);

/// Rust works a number out in 64 bits.
const MOST_BITS: u32 = 62;
const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

fn within((text, bits): Number, most: u32) -> Number {
    if bits <= most { (text, bits) } else { (format!("({text} >> {})", bits - most), most) }
}

impl Writer {
    pub fn constant(&mut self, of: &str, value: impl Display) -> String {
        let name = format!("{}_{}", self.name.to_uppercase(), self.items.len());
        if self.chance(4) {
            self.items += &format!("impl {} {{ const {name}: {of} = {value}; }}\n", self.name);
            return format!("Self::{name}");
        }
        self.items += &format!("const {name}: {of} = {value};\n");
        name
    }

    pub fn state(&mut self, of: Type) -> String {
        let Type::State(name, states) = of else { unreachable!("{of} is no state") };
        format!("{name}::{}", self.pick(&["A", "B", "C", "D", "E"][..states]))
    }

    /// Often a power of two, or next to one.
    fn magnitude(&mut self, bits: u32) -> i64 {
        let most = (1 << self.rng.u32(..=bits)) - 1;
        let any = self.rng.i64(0..=most);
        self.pick(&[any, any, most, most / 2 + 1])
    }

    fn signed(&mut self, bits: u32) -> i64 {
        self.magnitude(bits) * self.pick(&[1, 1, -1])
    }

    pub fn params(&mut self) -> Number {
        let values: [i64; LENGTH] = std::array::from_fn(|_| self.signed(12));
        (self.field("p", "Vec<Param>".into(), format!("Param::each({values:?})")), 12)
    }

    pub fn indexed(&mut self, place: &str) -> String {
        let (fixed, last) = (self.rng.usize(..LENGTH), LENGTH - 1);
        let index = match self.rng.choice(self.counters.clone()) {
            _ if !place.contains('#') => return place.into(),
            Some(i) => self.pick(&[
                i.clone(),
                format!("{last} - {i}"),
                format!("({i} + 1) % {LENGTH}"),
                format!("{i} ^ 1"),
            ]),
            None if self.chance(4) => self.constant("usize", fixed),
            None => fixed.to_string(),
        };
        place.replace('#', &index)
    }

    pub fn read(&mut self, suits: impl Fn(Type) -> bool) -> Option<Place> {
        let places: Vec<_> = self.readable.iter().filter(|place| suits(place.1)).collect();
        // The later ones are the results of more work, which should show at an output.
        let [a, b] = [(); 2].map(|()| self.rng.choice(0..places.len()));
        let (place, of) = places[a.max(b)?].clone();
        Some((self.indexed(&place), of))
    }

    fn unsigned(&mut self) -> Number {
        match self.read(|of| matches!(of, Type::U(_))) {
            Some((text, Type::U(bits))) => (text, bits),
            _ => unreachable!("x0 is unsigned"),
        }
    }

    /// A slice that lies within its signal, of up to so many bits.
    pub fn small(&mut self, most: u32) -> String {
        let (signal, bits) = self.unsigned();
        let width = most.min(bits);
        format!("{signal}.get_bits::<{width}>({})", self.rng.u32(..=bits - width))
    }

    /// A shift's count, and the most that it can be.
    fn count(&mut self) -> (String, u32) {
        let fixed = self.rng.u32(..12);
        match self.rng.u8(..9) {
            0 => (self.small(3), 7),
            1 => (self.small(5), 31),
            2 => (format!("({fixed} - {})", self.small(4)), fixed),
            3 => (format!("{}.to_signed_bits()", self.small(3)), 3),
            4 => (self.bit(0), 1),
            5 if let Some(i) = self.rng.choice(self.counters.clone()) => (i, LENGTH as u32),
            6 => (self.constant("u32", fixed * 3), fixed * 3),
            _ => (fixed.to_string(), fixed),
        }
    }

    /// A count for `>>`, which may pass any width.
    fn far_count(&mut self) -> String {
        match self.rng.u8(..10) {
            0 => self.read(|of| matches!(of, Type::U(_) | Type::S(_))).expect("there is x0").0,
            1 => self.rng.u32(..80).to_string(),
            _ => self.count().0,
        }
    }

    /// A `U`, an `S` or an `Int`.
    pub fn number(&mut self, depth: u32) -> Number {
        if depth == 0 {
            let bits = self.pick(&[3, 12, 33, MOST_BITS]);
            return match (self.rng.u8(..16), self.read(|of| matches!(of, Type::U(_) | Type::S(_))))
            {
                (0, _) => {
                    let value = format!("Param::new({}_i64)", self.signed(bits));
                    (format!("self.{}.val()", self.field("p", "Param".into(), value)), bits)
                }
                (1, _) => {
                    let (name, bits) = self.params();
                    (self.indexed(&format!("self.{name}[#].val()")), bits)
                }
                (2, _) => (format!("{}.to_signed_bits()", self.small(self.widths[2])), 9),
                (3, _) => (self.small(self.widths[1]), 4),
                (_, Some((text, Type::U(bits) | Type::S(bits)))) => (text, bits),
                _ => unreachable!("there is x0"),
            };
        }
        let (inner, other) = (self.pick(&[0, depth - 1, depth - 1]), self.rng.u32(..depth));
        let (mut a, choice) = (within(self.number(inner), MOST_BITS - 1), self.rng.u8(..16));
        match choice {
            0..9 => {
                let (mut b, swap) = match self.chance(6) {
                    true => (self.integer_of("i32", 31, other), true),
                    false => (self.operand(other), false),
                };
                let op = self.pick(&["+", "+", "-", "-", "*", "*", "&", "|", "^"]);
                if op == "*" {
                    a = within(a, MOST_BITS - b.1);
                }
                let bits = if op == "*" { a.1 + b.1 } else { a.1.max(b.1) + 1 };
                if swap {
                    std::mem::swap(&mut a, &mut b);
                }
                (format!("({} {op} {})", a.0, b.0), bits)
            }
            9 if self.chance(3) => (format!("({} << {})", self.signed(8), self.small(5)), 39),
            9 | 10 => {
                let (count, most) = self.count();
                let (text, bits) = within(a, MOST_BITS - most);
                (format!("({text} << {count})"), bits + most)
            }
            11..14 => (format!("({} >> {})", a.0, self.far_count()), a.1),
            15 if self.chance(3) => {
                let (of, bits) = (self.pick(&["U", "S"]), self.width());
                (format!("{}.into::<{of}<{bits}>>()", a.0), bits)
            }
            14 => (format!("({}{})", self.pick(&["-", "!"]), a.0), a.1 + 1),
            _ => {
                let bits = self.width();
                let width = if self.chance(4) {
                    format!("{{ {} + 1 }}", bits - 1)
                } else {
                    bits.to_string()
                };
                (format!("{}.get_bits::<{width}>({})", a.0, self.far_count()), bits)
            }
        }
    }

    /// Whatever may stand on the right of a number.
    pub fn operand(&mut self, depth: u32) -> Number {
        match self.rng.u8(..12) {
            0 => (self.bit(depth), 1),
            1..4 => self.integer(depth),
            4 if let Some(i) = self.rng.choice(self.counters.clone()) => {
                (self.pick(&[i.clone(), format!("({i} * 5 + 1)"), format!("(1 << {i})")]), 5)
            }
            5 if let Some(value) = self.wrapping(7, depth) => (format!("{value}.index()"), 7),
            _ => within(self.number(depth), MOST_BITS - 1),
        }
    }

    fn integer(&mut self, depth: u32) -> Number {
        let types = [
            ("i32", 31),
            ("i32", 31),
            ("u8", 8),
            ("i16", 15),
            ("u16", 16),
            ("u32", 32),
            ("u64", 45),
            ("usize", 9),
        ];
        let (of, bits) = self.pick(&types);
        self.integer_of(of, bits, depth)
    }

    /// One of Rust's integers, whose operators work at their type's width.
    fn integer_of(&mut self, of: &str, bits: u32, depth: u32) -> Number {
        let narrow = !["u64", "usize"].contains(&of);
        let value = if of.starts_with('i') { self.signed(bits) } else { self.magnitude(bits) };
        let mut text = match self.rng.u8(..8) {
            0 if narrow => return (format!("{of}::{}", self.pick(&["MIN", "MAX"])), bits),
            0..4 => self.constant(of, value),
            _ if of == "i32" && depth == 0 => format!("({value})"),
            _ => format!("({value}_{of})"),
        };
        if depth == 0 {
            return (text, value.unsigned_abs().checked_ilog2().map_or(1, |log| log + 1));
        }
        for _ in 0..depth {
            let (small, any) = (self.rng.u8(1..8), self.rng.u8(..128));
            text = match self.rng.u8(..6) {
                _ if self.wild && narrow && self.rng.bool() => {
                    format!("({text} {} {small})", self.pick(&["+", "-", "*", "<<"]))
                }
                0 | 1 if narrow => format!("(!{text})"),
                2 if narrow => format!("((!{any} >> 1) {} {text})", self.pick(&["&", "|", "^"])),
                3 => format!("({text} {} {any})", self.pick(&["&", "|", "^"])),
                _ => format!("({text} {} {small})", self.pick(&[">>", "/", "%"])),
            };
        }
        (text, bits)
    }

    /// rust-hdl's `Bits`, if there is a signal of them.
    pub fn wrapping(&mut self, bits: u32, depth: u32) -> Option<String> {
        if depth == 0 {
            return Some(self.read(|of| of == Type::Bits(bits))?.0);
        }
        let (a, op) = (self.wrapping(bits, depth - 1)?, self.pick(&["+", "-", "&", "|", "^"]));
        Some(match self.rng.u8(..6) {
            0 => format!("(!{a})"),
            1 => format!("({a} {} {}_u64)", self.pick(&["<<", ">>"]), self.rng.u32(..bits)),
            2 => format!("({a} {op} {}_u64)", self.magnitude(bits - 1)),
            3 => format!("({a} + {})", self.bit(0)),
            _ => format!("({a} {op} {})", self.wrapping(bits, 0)?),
        })
    }

    pub fn bit(&mut self, depth: u32) -> String {
        let (compare, flag) = (self.pick(&COMPARISONS), self.rng.bool());
        if depth == 0 {
            return match self.rng.u8(..12) {
                0 => flag.to_string(),
                1 | 2 => self.constant("bool", flag),
                3 => format!("{}.xor()", self.unsigned().0),
                4 | 5 if let Some((state, of)) = self.read(|of| matches!(of, Type::State(..))) => {
                    format!("({state} {compare} {})", self.state(of))
                }
                4..9 if let Some((text, _)) = self.read(|of| of == Type::Bit) => text,
                _ => format!("{}.get_bit({})", self.number(0).0, self.rng.u8(..3)),
            };
        }
        let other = self.rng.u32(..depth);
        match self.rng.u8(..16) {
            0 | 1 => format!("(!{})", self.bit(depth - 1)),
            2..6 => {
                let op = self.pick(&["&&", "&&", "||", "||", "^", "&", "|", compare]);
                format!("({} {op} {})", self.bit(depth - 1), self.bit(other))
            }
            6 => format!("{}.get_bit({})", self.number(depth - 1).0, self.far_count()),
            7 if let Some(value) = self.wrapping(16, depth) => {
                format!("({value} {compare} {})", self.magnitude(15))
            }
            8 if self.chance(3) => {
                format!("({} {compare} {})", self.integer_of("u8", 8, other).0, self.rng.u8(..))
            }
            9 => self.bit(0),
            _ => format!("({} {compare} {})", self.number(depth - 1).0, self.operand(other).0),
        }
    }
}
