//! A graph of AND gates and inverters.

/// Twice a node's index, and one more if it is inverted.
pub type Bit = u32;
pub const LOW: Bit = 0;
pub const HIGH: Bit = 1;

/// Each node is the AND of two bits, or is free to take any value. The first stands for [`LOW`].
pub struct Gates(pub Vec<Option<[Bit; 2]>>);

impl Gates {
    pub fn new() -> Self {
        Self(vec![None])
    }

    fn push(&mut self, node: Option<[Bit; 2]>) -> Bit {
        self.0.push(node);
        2 * (self.0.len() as Bit - 1)
    }

    pub fn free(&mut self) -> Bit {
        self.push(None)
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            (LOW, _) => LOW,
            (HIGH, other) => other,
            _ if a == b => a,
            _ if a == b ^ 1 => LOW,
            _ => self.push(Some([a, b])),
        }
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        self.and(a ^ 1, b ^ 1) ^ 1
    }

    pub fn choose(&mut self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        if then == otherwise {
            return then;
        }
        let (a, b) = (self.and(condition, then), self.and(condition ^ 1, otherwise));
        self.or(a, b)
    }

    /// Whether the two bits of any pair differ.
    pub fn differ(&mut self, pairs: impl IntoIterator<Item = [Bit; 2]>) -> Bit {
        pairs.into_iter().fold(LOW, |any, [a, b]| {
            let differs = self.choose(a, b ^ 1, b);
            self.or(any, differs)
        })
    }
}
