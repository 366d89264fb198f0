//! What the front end carries from one frame to the next, as whole numbers for an index.

/// Each part lists its state once, and this either saves or restores it.
pub(crate) enum Carried<'a> {
    Saving(&'a mut Vec<u64>),
    Restoring(std::slice::Iter<'a, u64>),
}

impl Carried<'_> {
    pub fn word(&mut self, word: &mut u64) {
        match self {
            Self::Saving(words) => words.push(*word),
            Self::Restoring(words) => *word = words.next().copied().unwrap_or(0),
        }
    }

    pub fn whole<T: Copy + Default + TryInto<i64> + TryFrom<i64>>(&mut self, number: &mut T) {
        let mut word = (*number).try_into().unwrap_or(0).cast_unsigned();
        self.word(&mut word);
        *number = word.cast_signed().try_into().unwrap_or_default();
    }

    pub fn real(&mut self, number: &mut f64) {
        let mut word = number.to_bits();
        self.word(&mut word);
        *number = f64::from_bits(word);
    }

    pub fn one_of<T: Copy + PartialEq>(&mut self, value: &mut T, all: &[T]) {
        let mut place = all.iter().position(|one| one == value).unwrap_or(all.len());
        self.whole(&mut place);
        *value = all.get(place).copied().unwrap_or(*value);
    }

    pub fn flag(&mut self, flag: &mut bool) {
        self.one_of(flag, &[false, true]);
    }

    pub fn maybe<T: Default>(
        &mut self,
        value: &mut Option<T>,
        inner: impl FnOnce(&mut Self, &mut T),
    ) {
        let mut there = value.is_some();
        self.flag(&mut there);
        match there {
            true => inner(self, value.get_or_insert_default()),
            false => *value = None,
        }
    }
}
