//! Exact integer expressions, each of which knows the range of its values.

use widecast_spec::digits::signed_digits;

use super::nets::{Net, NetId};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Op {
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    /// A comparison, with its Verilog operator.
    Compare(&'static str),
}

impl Op {
    pub fn sign(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::And => "&",
            Self::Or => "|",
            Self::Xor => "^",
            Self::Shl => "<<",
            Self::Shr => ">>",
            Self::Compare(sign) => sign,
        }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Expr {
    Net(NetId),
    Constant {
        value: i128,
        name: Option<String>,
    },
    Flag(bool),
    Slice {
        net: NetId,
        lowest: usize,
        width: usize,
    },
    /// A net or slice, read as two's complement.
    Signed(Box<Expr>),
    /// The parity of a net or slice.
    Parity(Box<Expr>),
    Not(Box<Expr>),
    Neg(Box<Expr>),
    Binary(Box<Expr>, Op, Box<Expr>),
}

type Range = (i128, i128);

/// A range that reaches this stands for any integer. Only the low bits of such a value can be used.
const UNBOUNDED: i128 = 1 << 120;

pub(super) fn bits_for((low, high): Range, signed: bool) -> usize {
    let magnitude = 128 - high.max(!low).max(0).leading_zeros() as usize;
    magnitude + usize::from(signed)
}

/// The low bits of a value.
pub(super) fn wrap(value: i128, width: usize, signed: bool) -> i128 {
    let spare = 128 - width.min(127);
    if signed { value << spare >> spare } else { ((value as u128) << spare >> spare) as i128 }
}

impl Expr {
    pub fn number(value: i128) -> Self {
        Self::Constant { value, name: None }
    }

    pub fn binary(left: Self, op: Op, right: Self) -> Self {
        Self::Binary(Box::new(left), op, Box::new(right))
    }

    pub fn low_bits(self, width: usize) -> Self {
        Self::binary(self, Op::And, Self::number((1 << width) - 1))
    }

    /// The product with a constant, as shifts and adds, so that it takes no multiplier.
    pub fn times(self, factor: i128) -> Self {
        let term = |digit: i64| match digit.trailing_zeros() {
            0 => self.clone(),
            shift => Self::binary(self.clone(), Op::Shl, Self::number(shift.into())),
        };
        let sum = signed_digits(factor as i64).into_iter().rev().fold(None, |sum, digit| {
            Some(match sum {
                None if digit < 0 => Self::Neg(Box::new(term(digit))),
                None => term(digit),
                Some(sum) => {
                    Self::binary(sum, if digit < 0 { Op::Sub } else { Op::Add }, term(digit))
                }
            })
        });
        sum.unwrap_or(Self::number(0))
    }

    /// Calls `visit` on this expression and all inside it.
    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        match self {
            Self::Signed(x) | Self::Parity(x) | Self::Not(x) | Self::Neg(x) => x.walk(visit),
            Self::Binary(left, _, right) => {
                left.walk(visit);
                right.walk(visit);
            }
            _ => {}
        }
    }

    pub fn nets(&self) -> Vec<NetId> {
        let mut nets = Vec::new();
        self.walk(&mut |part| {
            if let Self::Net(net) | Self::Slice { net, .. } = part {
                nets.push(*net);
            }
        });
        nets
    }

    /// The value, if no net can change it.
    pub fn constant(&self, nets: &[Net]) -> Option<i128> {
        let (low, high) = self.range(nets);
        (low == high).then_some(low)
    }

    /// This expression, if one net had that value and all others were zero.
    pub fn given(&self, id: NetId, value: i128, nets: &[Net]) -> Self {
        let inner = |x: &Self| x.given(id, value, nets);
        let of = |net: &NetId| if *net == id { value } else { 0 };
        let bits = |x: &Self| inner(x).range(nets).0;
        match self {
            Self::Net(net) if nets[*net].boolean => Self::Flag(of(net) == 1),
            Self::Net(net) => Self::number(of(net)),
            Self::Slice { net, lowest, width } => {
                Self::number(wrap(of(net) >> lowest, *width, false))
            }
            Self::Signed(x) => Self::number(wrap(bits(x), x.width(nets).unwrap_or(1), true)),
            Self::Parity(x) => {
                Self::Flag(wrap(bits(x), x.width(nets).unwrap_or(1), false).count_ones() % 2 == 1)
            }
            Self::Not(x) => Self::Not(Box::new(inner(x))),
            Self::Neg(x) => Self::Neg(Box::new(inner(x))),
            Self::Binary(left, op, right) => Self::binary(inner(left), *op, inner(right)),
            Self::Constant { .. } | Self::Flag(_) => self.clone(),
        }
    }

    pub fn is_bounded(&self, nets: &[Net]) -> bool {
        self.range(nets).1 < UNBOUNDED
    }

    pub fn is_boolean(&self, nets: &[Net]) -> bool {
        match self {
            Self::Net(id) => nets[*id].boolean,
            Self::Flag(_) | Self::Parity(_) | Self::Binary(_, Op::Compare(_), _) => true,
            Self::Not(x) => x.is_boolean(nets),
            Self::Binary(left, Op::And | Op::Or | Op::Xor, right) => {
                left.is_boolean(nets) && right.is_boolean(nets)
            }
            _ => false,
        }
    }

    /// The bits of a net or slice.
    pub fn width(&self, nets: &[Net]) -> Option<usize> {
        match self {
            Self::Net(id) => Some(nets[*id].width),
            Self::Slice { width, .. } => Some(*width),
            Self::Signed(x) => x.width(nets),
            _ => None,
        }
    }

    pub fn range(&self, nets: &[Net]) -> Range {
        let span = |signed: bool| {
            let count = 1 << self.width(nets).unwrap_or(1).min(122);
            if signed { (-count / 2, count / 2 - 1) } else { (0, count - 1) }
        };
        let (low, high) = match self {
            Self::Net(id) => span(nets[*id].signed),
            Self::Slice { .. } | Self::Parity(_) => span(false),
            Self::Signed(_) => span(true),
            Self::Constant { value, .. } => (*value, *value),
            Self::Flag(flag) => ((*flag).into(), (*flag).into()),
            Self::Not(x) | Self::Neg(x) => {
                let (low, high) = x.range(nets);
                let offset = if matches!(self, Self::Neg(_)) {
                    0
                } else if x.is_boolean(nets) {
                    1
                } else {
                    -1
                };
                (offset - high, offset - low)
            }
            Self::Binary(left, op, right) => binary_range(left.range(nets), *op, right.range(nets)),
        };
        if low <= -UNBOUNDED || high >= UNBOUNDED { (-UNBOUNDED, UNBOUNDED) } else { (low, high) }
    }

    /// The net behind a net or slice, with the lowest bit and the width that it takes.
    pub fn field(&self, nets: &[Net]) -> Option<(NetId, (usize, usize))> {
        match self {
            Self::Net(net) => Some((*net, (0, nets[*net].width))),
            Self::Slice { net, lowest, width } => Some((*net, (*lowest, *width))),
            Self::Signed(x) => x.field(nets),
            _ => None,
        }
    }

    /// Whether this is arithmetic on constants with a name among them, which says more than its value.
    pub fn is_formula(&self, nets: &[Net]) -> bool {
        match self {
            Self::Constant { name, .. } => name.is_some(),
            _ if self.is_boolean(nets) || !self.nets().is_empty() => false,
            Self::Not(x) | Self::Neg(x) | Self::Binary(x, Op::Shl, _) => x.is_formula(nets),
            Self::Binary(_, Op::Shr, _) => false,
            Self::Binary(left, _, right) => left.is_formula(nets) || right.is_formula(nets),
            _ => false,
        }
    }

    /// How many low bits a shift has left empty.
    pub fn trailing_zeros(&self, nets: &[Net]) -> usize {
        match self {
            Self::Binary(x, Op::Shl, count) if let Some(count @ 0..128) = count.constant(nets) => {
                x.trailing_zeros(nets) + count as usize
            }
            Self::Binary(left, Op::Or | Op::Xor, right) => {
                left.trailing_zeros(nets).min(right.trailing_zeros(nets))
            }
            _ => 0,
        }
    }

    /// The opposite of a condition.
    pub fn negation(&self, nets: &[Net]) -> Self {
        const OPPOSITES: [&str; 6] = ["==", "!=", "<", ">=", ">", "<="];
        match self {
            Self::Binary(left, Op::Compare(sign), right)
                if let Some(n) = OPPOSITES.iter().position(|other| other == sign) =>
            {
                Self::Binary(left.clone(), Op::Compare(OPPOSITES[n ^ 1]), right.clone())
            }
            Self::Not(x) if x.is_boolean(nets) => (**x).clone(),
            _ if self.is_boolean(nets) => Self::Not(Box::new(self.clone())),
            _ => Self::binary(self.clone(), Op::Compare("=="), Self::number(0)),
        }
    }
}

fn binary_range((a, b): Range, op: Op, (c, d): Range) -> Range {
    let corners = |f: fn(i128, i128) -> i128| {
        let values = [f(a, c), f(a, d), f(b, c), f(b, d)];
        values.into_iter().fold((i128::MAX, i128::MIN), |(low, high), v| (low.min(v), high.max(v)))
    };
    let fixed = a == b && c == d;
    let point = |value: i128| (value, value);
    match op {
        Op::Add => (a + c, b + d),
        Op::Sub => (a - d, b - c),
        Op::Mul => corners(i128::saturating_mul),
        // A negative count shifts every bit out.
        Op::Shl if d < 0 => point(0),
        Op::Shr if d < 0 => (a >> 127, b >> 127),
        Op::Shl | Op::Shr if c < 0 => {
            let (low, high) = binary_range((a, b), op, (0, d));
            (low.min(0), high.max(if op == Op::Shl || b >= 0 { 0 } else { -1 }))
        }
        Op::Shl => corners(|x, by| x.saturating_mul(1 << by.min(121))),
        Op::Shr => corners(|x, by| x >> by.min(121)),
        Op::Compare(sign) => {
            // The orders that the ranges allow, and whether each passes.
            let orders = [('<', a < d), ('>', b > c), ('=', a <= d && c <= b)];
            let passes = orders.iter().filter(|(_, possible)| *possible);
            let passes =
                passes.map(|&(order, _)| i128::from(sign.contains(order) != (sign == "!=")));
            passes.fold((1, 0), |(low, high), x| (low.min(x), high.max(x)))
        }
        Op::And if fixed => point(a & c),
        Op::Or if fixed => point(a | c),
        Op::Xor if fixed => point(a ^ c),
        Op::And if a >= 0 || c >= 0 => (
            0,
            if a < 0 {
                d
            } else if c < 0 {
                b
            } else {
                b.min(d)
            },
        ),
        Op::And | Op::Or | Op::Xor => {
            let count = 1 << bits_for((a.min(c), b.max(d)), false);
            (if a.min(c) < 0 { -count } else { 0 }, count - 1)
        }
    }
}
