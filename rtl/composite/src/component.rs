//! From the 4:2:2 stream to three signed components.

use widecast_rtl_common::prelude::*;
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::pal::{CHROMA_FRACTION_BITS, CHROMA_TAP_BITS, CHROMA_TAPS};
use widecast_spec::raster::Standard;

/// Blanks all but the picture, and interpolates and band-limits Cb and Cr (SMPTE 170M 7.2, BT.470).
///
/// Zero is black. Luma is in BT.601 codes, and chroma has two more fractional bits.
#[derive(LogicBlock, SmartDefault)]
pub struct Component {
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub out_y: Signal<Out, S<11>>,
    pub out_cb: Reg<S<13>, Out>,
    pub out_cr: Reg<S<13>, Out>,

    area: PictureArea,
    luma: Reg<S<11>>,
    chroma: Reg<S<10>>,
    #[default(Delay::new(Self::LATENCY - PictureArea::LATENCY))]
    luma_delay: Delay<S<11>>,
    /// Half of the taps each. On the multiplexed stream, one gives the component that is there, and
    /// the other gives the one that is not.
    #[default(half_of_taps(0))]
    on_sample: Fir<10, 13>,
    #[default(half_of_taps(1))]
    between: Fir<10, 13>,
    #[default(Delay::new(fir_latency(CHROMA_TAPS.len())))]
    odd: Delay<Bit>,
    early_cb: Reg<S<13>>,
}

/// The taps at an even, or an odd, distance from the centre.
fn half_of_taps(parity: usize) -> Fir<10, 13> {
    let kept =
        |k: usize| if k.abs_diff(CHROMA_TAPS.len() / 2) % 2 == parity { CHROMA_TAPS[k] } else { 0 };
    Fir::new(
        &(0..CHROMA_TAPS.len()).map(kept).collect::<Vec<_>>(),
        CHROMA_TAP_BITS - CHROMA_FRACTION_BITS,
    )
}

// `luma` and `chroma` keep step with `area`.
const _: () = assert!(PictureArea::LATENCY == latency::REGISTER);

impl Component {
    /// The filter, then `early_cb` and `out_cb`.
    pub const LATENCY: usize =
        PictureArea::LATENCY + fir_latency(CHROMA_TAPS.len()) + 2 * latency::REGISTER;

    pub fn new(standard: Standard) -> Self {
        Self { area: PictureArea::new(standard), ..Self::default() }
    }
}

impl Logic for Component {
    #[hdl_gen]
    fn update(&mut self) {
        self.area.at.next = self.at.val();
        self.luma.next = (self.y.val() - Y_BLACK).into();
        self.chroma.next = (self.c.val() - C_ZERO).into();

        self.luma_delay.x.next = 0.into();
        self.on_sample.x.next = 0.into();
        if self.area.in_picture.val() {
            self.luma_delay.x.next = self.luma.val();
            self.on_sample.x.next = self.chroma.val();
        }
        self.between.x.next = self.on_sample.x.val();
        self.odd.x.next = self.area.column.val().get_bit(0);

        // Cr comes a beat after its Cb, so Cb waits for it.
        if self.odd.y.val() {
            self.early_cb.next = self.between.y.val();
            self.out_cr.next = self.on_sample.y.val();
        } else {
            self.early_cb.next = self.on_sample.y.val();
            self.out_cr.next = self.between.y.val();
        }
        self.out_cb.next = self.early_cb.val();
        self.out_y.next = self.luma_delay.y.val();
    }
}
