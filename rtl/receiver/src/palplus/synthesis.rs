//! Back to 576 rows: QMF synthesis for luma, and interpolation for chroma.

use widecast_rtl_common::DotProduct;
use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{LastRow, RowWindow};
use widecast_spec::palplus::inverse::WEIGHT_BITS;
use widecast_spec::receiver::program::{CHROMA_WINDOW, LEAN_BITS, LUMA_WINDOW, Programs, Recipe};

use crate::small_product::SmallProduct;

/// A recipe's words: its weights, its three lines of chroma, and its lean.
const CHROMA_WORD: usize = LUMA_WINDOW;
const LEAN_WORD: usize = CHROMA_WORD + 3;
const RECIPE_WORDS: usize = 16;
const LUMA_HALF: i32 = 1 << WEIGHT_BITS;
const CHROMA_HALF: i32 = 1 << LEAN_BITS;

type Weighing = DotProduct<12, 16, 30>;

/// A weighted sum of the last lines that were read. The weights are loaded as each turn starts.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Synthesis {
    pub beat: Signal<In, U<10>>,
    pub recipe: Signal<In, U<7>>,
    /// This turn's line has chroma.
    pub paired: Signal<In, Bit>,
    /// With one fractional bit.
    pub y: Signal<In, S<12>>,
    pub c: Signal<In, S<10>>,
    pub out_y: Reg<S<13>, Out>,
    pub out_c: Reg<S<10>, Out>,

    recipes: Rom<11, S<16>>,
    #[default(many(LEAN_WORD + 1))]
    word: Vec<Reg<S<16>>>,
    /// The oldest row would take it two more block RAMs, and takes one alone.
    #[default(RowWindow::new(LUMA_WINDOW - 1))]
    luma: RowWindow<12, 1>,
    oldest: LastRow<S<12>>,
    #[default(Weighing::new(LUMA_WINDOW))]
    weighing: Weighing,
    limit: Resize<20, 13>,
    #[default(RowWindow::new(CHROMA_WINDOW))]
    chroma: RowWindow<10, 1>,
    picked: [Reg<S<10>>; 3],
    upright: Reg<S<11>>,
    lean: SmallProduct<11, 4, 15>,
    leaning: Reg<S<15>>,
}

impl Synthesis {
    pub const LATENCY: usize = RowWindow::<12, 1>::LATENCY + Weighing::LATENCY + latency::REGISTER;

    pub fn new(programs: &Programs) -> Self {
        let words = |recipe: &Recipe| {
            let chroma = recipe.chroma.map(|line| line as i16);
            let mut words = [&recipe.weights[..], &chroma, &[recipe.lean]].concat();
            words.resize(RECIPE_WORDS, 0);
            words
        };
        Self { recipes: Rom::new(programs.recipes.iter().flat_map(words)), ..Self::default() }
    }
}

impl Logic for Synthesis {
    #[hdl_gen]
    fn update(&mut self) {
        self.recipes.address.next =
            ((self.recipe.val() * RECIPE_WORDS) | self.beat.val().get_bits::<4>(0)).into();
        for n in 0..self.word.len() {
            if self.beat.val() == n + latency::ROM {
                self.word[n].next = self.recipes.data.val();
            }
        }

        connect!(self => self.luma: beat as column);
        self.luma.x[0].next = self.y.val();
        self.luma.keep.next = true;
        self.luma.top.next = false;
        self.luma.beyond.next = false;
        connect!(self => self.oldest: beat as column);
        self.oldest.keep.next = true;
        self.oldest.x.next = self.luma.rows[LUMA_WINDOW - 2].val();
        for k in 0..self.luma.rows.len() {
            self.weighing.a[k].next = self.luma.rows[k].val();
        }
        self.weighing.a[LUMA_WINDOW - 1].next = self.oldest.y.val();
        for k in 0..LUMA_WINDOW {
            self.weighing.b[k].next = self.word[k].val();
        }
        self.limit.x.next = ((self.weighing.sum.val() + LUMA_HALF) >> (WEIGHT_BITS + 1)).into();
        self.out_y.next = self.limit.y.val();

        connect!(self => self.chroma: beat as column, paired as keep);
        self.chroma.x[0].next = self.c.val();
        self.chroma.top.next = false;
        self.chroma.beyond.next = false;
        for n in 0..3 {
            for k in 0..CHROMA_WINDOW {
                if k == 0 || self.word[CHROMA_WORD + n].val().get_bits::<3>(0) == k {
                    self.picked[n].next = self.chroma.rows[k].val();
                }
            }
        }
        self.upright.next = (self.picked[0].val() + self.picked[1].val()).into();
        self.lean.a.next = (self.picked[2].val() - self.picked[0].val()).into();
        self.lean.b.next = self.word[LEAN_WORD].val().into();
        self.leaning.next = self.lean.p.val();
        self.out_c.next = (((self.upright.val() << LEAN_BITS) + self.leaning.val() + CHROMA_HALF)
            >> (LEAN_BITS + 1))
            .into();
    }
}
