//! Back to 576 rows: QMF synthesis for luma, and interpolation for chroma.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::RowWindow;
use widecast_spec::palplus::inverse::WEIGHT_BITS;
use widecast_spec::receiver::program::{CHROMA_WINDOW, LEAN_BITS, LUMA_WINDOW, Programs, Recipe};

/// A recipe's words: its weights, its three lines of chroma, and its lean.
const CHROMA_WORD: usize = LUMA_WINDOW;
const LEAN_WORD: usize = CHROMA_WORD + 3;
const RECIPE_WORDS: usize = 16;
/// Products in each partial sum.
const GROUP: usize = 4;
const GROUPS: usize = LUMA_WINDOW.div_ceil(GROUP);
const LUMA_HALF: i32 = 1 << WEIGHT_BITS;
const CHROMA_HALF: i32 = 1 << LEAN_BITS;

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
    #[default(RowWindow::new(LUMA_WINDOW))]
    luma: RowWindow<12, 1>,
    #[default(many(LUMA_WINDOW))]
    product: Vec<Mul<12, 16, 28>>,
    #[default(many(GROUP * GROUPS))]
    term: Vec<Signal<Local, S<28>>>,
    #[default(many(GROUPS))]
    part: Vec<Reg<S<30>>>,
    limit: Resize<20, 13>,
    #[default(RowWindow::new(CHROMA_WINDOW))]
    chroma: RowWindow<10, 1>,
    picked: [Reg<S<10>>; 3],
    upright: Reg<S<11>>,
    leaning: Reg<S<15>>,
}

impl Synthesis {
    pub const LATENCY: usize = RowWindow::<12, 1>::LATENCY + latency::MUL + 2 * latency::REGISTER;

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
        for k in 0..self.term.len() {
            self.term[k].next = 0.into();
        }
        for k in 0..self.product.len() {
            self.product[k].a.next = self.luma.rows[k].val();
            self.product[k].b.next = self.word[k].val();
            self.term[k].next = self.product[k].p.val();
        }
        for n in 0..self.part.len() {
            self.part[n].next = (self.term[GROUP * n].val()
                + self.term[GROUP * n + 1].val()
                + self.term[GROUP * n + 2].val()
                + self.term[GROUP * n + 3].val())
            .into();
        }
        self.limit.x.next =
            ((self.part[0].val() + self.part[1].val() + self.part[2].val() + LUMA_HALF)
                >> (WEIGHT_BITS + 1))
                .into();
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
        self.leaning.next = ((self.picked[2].val() - self.picked[0].val())
            * self.word[LEAN_WORD].val().get_bits::<4>(0))
        .into();
        self.out_c.next = (((self.upright.val() << LEAN_BITS) + self.leaning.val() + CHROMA_HALF)
            >> (LEAN_BITS + 1))
            .into();
    }
}
