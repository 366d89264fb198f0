//! What each operator means on each of Rust's types, as an exact expression.

use anyhow::{Result, bail, ensure};
use rust_hdl_core::prelude::{TypeDescriptor, TypeKind};
use syn::BinOp;

use super::expression::{Expr, Op};
use super::nets::{Kind, Net};

/// One of Rust's own integer types.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Integer {
    pub bits: u32,
    pub signed: bool,
    /// Rust infers a loop variable's type from all its uses, so only this is known of it: it holds
    /// at least so many bits.
    pub guessed: Option<u32>,
}

impl Integer {
    pub const I32: Self = Self { bits: 32, signed: true, guessed: None };
    pub const USIZE: Self = Self { bits: usize::BITS, signed: false, guessed: None };

    pub fn named(name: &str) -> Option<Self> {
        let (sign, bits) = name.split_at_checked(1).filter(|(sign, _)| "iu".contains(sign))?;
        let bits = if bits == "size" { usize::BITS } else { bits.parse().ok()? };
        (bits >= 8).then_some(Self { bits, signed: sign == "i", guessed: None })
    }

    pub fn magnitude_bits(self) -> u32 {
        self.bits - u32::from(self.signed)
    }

    fn holds(self, (low, high): (i128, i128)) -> bool {
        let max = i128::MAX >> 127_u32.saturating_sub(self.magnitude_bits());
        low >= if self.signed { !max } else { 0 } && high <= max
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Type {
    Signal(Kind),
    Rust(Integer),
}

pub(super) const BIT: Type = Type::Signal(Kind::Bit);
pub(super) const EXACT: Type = Type::Signal(Kind::Exact);

#[derive(Clone)]
pub(super) struct Value {
    pub expr: Expr,
    pub of: Type,
}

impl Value {
    pub fn new(expr: Expr, of: Type) -> Self {
        Self { expr, of }
    }

    /// The type of a literal that meets this value.
    pub fn partner(&self) -> Option<Integer> {
        match self.of {
            Type::Rust(integer) => Some(integer),
            Type::Signal(Kind::Wrapping(_)) => Some(Integer { bits: 64, ..Integer::USIZE }),
            Type::Signal(_) => None,
        }
    }

    /// Refuses a Rust integer that may have wrapped.
    pub fn unwrapped(self, nets: &[Net]) -> Result<Self> {
        if let Type::Rust(integer) = self.of {
            ensure!(
                integer.holds(self.expr.range(nets)),
                "it may overflow Rust's {}{}; use a Param, whose arithmetic is exact",
                if integer.signed { 'i' } else { 'u' },
                integer.bits
            );
        }
        Ok(self)
    }

    /// The expression, for a place where its upper bits matter.
    pub fn in_full(self, nets: &[Net]) -> Result<Expr> {
        ensure!(self.expr.is_bounded(nets), "it may need more than 120 bits");
        Ok(self.expr)
    }

    /// As Rust makes an `Int` of it, which reads the top bit of a `u64` as a sign.
    fn exact(self, nets: &[Net]) -> Result<Self> {
        if let Type::Rust(_) = self.of {
            let fits = Integer { bits: 64, ..Integer::I32 }.holds(self.expr.range(nets));
            ensure!(fits, "a Rust integer may not fit an i64");
        }
        Ok(self)
    }

    pub fn not(self, nets: &[Net]) -> Result<Self> {
        let Self { expr, of } = self;
        let not = |expr| Expr::Not(Box::new(expr));
        // An expression reads `!` as logical on what looks like a flag, whatever its type.
        let number = |expr: Expr| match expr.is_boolean(nets) {
            true => Expr::binary(expr, Op::Add, Expr::number(0)),
            false => expr,
        };
        let below = |bits: usize, expr| Expr::binary(expr, Op::Xor, Expr::number((1 << bits) - 1));
        let expr = match &of {
            &BIT if expr.is_boolean(nets) => not(expr),
            &BIT => Expr::binary(expr, Op::Compare("=="), Expr::number(0)),
            Type::Rust(Integer { guessed: Some(_), .. }) => {
                bail!("`!` depends on the loop variable's type; give a bound a suffix, as in 0_u8")
            }
            &Type::Rust(Integer { bits: bits @ ..64, signed: false, .. }) => {
                below(bits as usize, expr)
            }
            &Type::Signal(Kind::Wrapping(bits)) => below(bits, expr),
            &EXACT | Type::Rust(_) => not(number(expr)),
            _ => bail!("only numbers and Bits have `!`"),
        };
        Ok(Self { expr, of })
    }

    pub fn negated(self, nets: &[Net]) -> Result<Self> {
        ensure!(matches!(self.of, EXACT | Type::Rust(_)), "only numbers can be negated");
        let expr = match self.expr {
            Expr::Constant { value, name: None } => Expr::number(-value),
            expr => Expr::Neg(Box::new(expr)),
        };
        Self { expr, of: self.of }.unwrapped(nets)
    }

    pub fn binary(self, operator: &BinOp, right: Self, nets: &[Net]) -> Result<Self> {
        let op = match operator {
            BinOp::Add(_) => Op::Add,
            BinOp::Sub(_) => Op::Sub,
            BinOp::Mul(_) => Op::Mul,
            BinOp::And(_) | BinOp::BitAnd(_) => Op::And,
            BinOp::Or(_) | BinOp::BitOr(_) => Op::Or,
            BinOp::BitXor(_) => Op::Xor,
            BinOp::Shl(_) => Op::Shl,
            BinOp::Shr(_) => Op::Shr,
            BinOp::Eq(_) => Op::Compare("=="),
            BinOp::Ne(_) => Op::Compare("!="),
            BinOp::Lt(_) => Op::Compare("<"),
            BinOp::Le(_) => Op::Compare("<="),
            BinOp::Gt(_) => Op::Compare(">"),
            BinOp::Ge(_) => Op::Compare(">="),
            BinOp::Div(_) => return self.divided(right, i128::checked_div, nets),
            BinOp::Rem(_) => return self.divided(right, i128::checked_rem, nets),
            _ => bail!("a kernel has no such operator"),
        };
        self.apply(op, right, nets)
    }

    fn divided(self, by: Self, how: fn(i128, i128) -> Option<i128>, nets: &[Net]) -> Result<Self> {
        let constant = |x: Self| match x.of {
            Type::Rust(_) => x.unwrapped(nets).ok()?.expr.constant(nets),
            Type::Signal(_) => None,
        };
        let of = self.of.clone();
        match constant(self).zip(constant(by)).and_then(|(a, b)| how(a, b)) {
            Some(value) => Self::new(Expr::number(value), of).unwrapped(nets),
            None => bail!("only Rust's constants can be divided, and not by zero"),
        }
    }

    pub fn apply(self, op: Op, right: Self, nets: &[Net]) -> Result<Self> {
        use Kind::{Bit, Exact, State, Wrapping};
        use Type::{Rust, Signal};
        let (shift, compare) = (matches!(op, Op::Shl | Op::Shr), matches!(op, Op::Compare(_)));
        let of = match (&self.of, &right.of) {
            (Signal(Exact), Signal(Exact | Bit) | Rust(_)) | (Rust(_), Signal(Exact)) => EXACT,
            (Signal(Bit), Signal(Bit)) => BIT,
            (Signal(State(a)), Signal(State(b))) if a == b && compare => BIT,
            (Rust(_), Rust(_)) => self.of.clone(),
            (Signal(Wrapping(16)), Signal(Wrapping(16))) if op == Op::Mul => Signal(Wrapping(32)),
            (Signal(Wrapping(bits)), Signal(Wrapping(_) | Bit) | Rust(_))
            | (Rust(_), Signal(Wrapping(bits))) => Signal(Wrapping(*bits)),
            _ => bail!("only numbers and Bits have operators, and only states compare besides"),
        };
        let right = if op == Op::And { right.mask_for(&self, nets) } else { right };
        let check = |x: Self, whole: bool| {
            let x = if of == EXACT { x.exact(nets)? } else { x.unwrapped(nets)? };
            if let (Signal(Wrapping(bits)), Rust(_), false) = (&of, &x.of, shift) {
                ensure!(x.expr.range(nets).1 >> bits == 0, "an integer does not fit {bits} Bits");
            }
            if whole { x.in_full(nets) } else { Ok(x.expr) }
        };
        let (left, right) =
            (check(self, compare || op == Op::Shr)?, check(right, compare || shift)?);
        if let (true, Rust(integer)) = (shift, &of) {
            let (low, high) = right.range(nets);
            let most = integer.guessed.unwrap_or(integer.bits - 1);
            ensure!(low >= 0 && high <= most.into(), "a Rust integer may be shifted too far");
        }
        let small = |x: &Expr| x.constant(nets).map(|value| value.abs() < 1 << 62);
        let expr = match (op, small(&left), small(&right)) {
            (Op::Mul, None, Some(true)) => left.times(right.range(nets).0),
            (Op::Mul, Some(true), None) => right.times(left.range(nets).0),
            (Op::Shl | Op::Shr, _, Some(_)) if !(0..128).contains(&right.range(nets).0) => {
                bail!("a constant shift is from 0 to 127")
            }
            _ => Expr::binary(left, op, right),
        };
        match of {
            _ if compare => Ok(Self::new(expr, BIT)),
            Signal(Wrapping(bits)) => {
                let (low, high) = expr.range(nets);
                let fits = low >= 0 && high >> bits == 0;
                Ok(Self::new(if fits { expr } else { expr.low_bits(bits) }, of))
            }
            Rust(Integer { guessed: Some(bits), .. })
                if op == Op::Shl && expr.range(nets).1 >> bits > 0 =>
            {
                bail!(
                    "`<<` depends on the loop variable's type; give a bound a suffix, as in 0_u32"
                )
            }
            _ => Self::new(expr, of).unwrapped(nets),
        }
    }

    /// `x & !MASK` reads better with `~`, which is the same where `x` has no bits above the mask's.
    fn mask_for(self, x: &Self, nets: &[Net]) -> Self {
        if let (Type::Rust(of), Expr::Binary(mask, Op::Xor, ones), EXACT) =
            (&self.of, &self.expr, x.of.clone())
            && !of.signed
            && !mask.is_boolean(nets)
            && of.bits < 64
            && ones.constant(nets) == Some((1 << of.bits) - 1)
            && of.holds(x.expr.range(nets))
        {
            return Self::new(Expr::Not(mask.clone()), EXACT);
        }
        self
    }

    /// `width` bits, from `lowest` up.
    pub fn slice(self, lowest: Self, width: usize, nets: &[Net]) -> Result<Self> {
        let of = match self.of {
            EXACT if (1..64).contains(&width) => EXACT,
            Type::Signal(Kind::Wrapping(_)) if (1..=100).contains(&width) => {
                Type::Signal(Kind::Wrapping(width))
            }
            _ => bail!("a slice is 1 to 62 bits of a number"),
        };
        let expr = match (&self.expr, lowest.expr.constant(nets)) {
            (&Expr::Net(net), Some(lowest @ 0..128))
                if lowest as usize + width <= nets[net].width =>
            {
                Expr::Slice { net, lowest: lowest as usize, width }
            }
            (_, Some(0)) => self.expr.low_bits(width),
            _ => self.apply(Op::Shr, lowest, nets)?.expr.low_bits(width),
        };
        Ok(Self { expr, of })
    }

    /// What `.into::<T>()` makes of it within an expression.
    pub fn resized(self, to: &TypeDescriptor) -> Result<Self> {
        let expr = match (&self.of, Kind::of(to), &to.kind) {
            (&EXACT, Kind::Exact | Kind::Wrapping(_), &TypeKind::Bits(bits @ 1..64)) => {
                self.expr.low_bits(bits)
            }
            (&EXACT, Kind::Exact, &TypeKind::Signed(bits @ 1..=64)) => {
                let half = || Expr::number(1 << (bits - 1));
                Expr::binary(
                    Expr::binary(self.expr, Op::Add, half()).low_bits(bits),
                    Op::Sub,
                    half(),
                )
            }
            _ => bail!("a number cannot become a {}", to.name),
        };
        Ok(Self::new(expr, Type::Signal(Kind::of(to))))
    }

    /// What `.into()` makes of it for a signal. The assignment keeps the low bits.
    pub fn converted(self, to: &Kind, nets: &[Net]) -> Result<Expr> {
        use Kind::{Bit, Exact, State, Wrapping};
        match (&self.of, to) {
            (Type::Signal(from), _) if from == to => {}
            (Type::Rust(_) | Type::Signal(Bit), Exact)
            | (Type::Signal(Bit | State(_)), Wrapping(_))
            | (Type::Signal(Exact), Wrapping(..64))
            | (Type::Signal(Wrapping(1)), Bit) => {}
            (Type::Rust(_), Wrapping(bits)) => {
                let (low, high) = self.expr.range(nets);
                ensure!(low >= 0 && high >> bits == 0, "an integer does not fit {bits} Bits");
            }
            _ => bail!(
                "`.into()` goes only between numbers: Verilog cannot follow a `From` of your own"
            ),
        }
        Ok(self.expr)
    }
}
