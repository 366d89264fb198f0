//! From high dynamic range to television's. The curves are BT.2100's, and the white BT.2408's. The
//! shoulder is our own design.

use widecast_spec::picture::Picture;

use crate::colour::Matrix;
use crate::scale::nearest_code;

const WHITE_NITS: f32 = 203.0;
/// The display that HLG is shown on, and its system gamma.
const HLG_PEAK_NITS: f32 = 1000.0;
const HLG_GAMMA: f32 = 1.2;
/// Light up to this share of white is kept as it is, and all the rest fits above it.
const KNEE: f32 = 0.6;
const STEPS: usize = 4096;
/// Linear light from BT.2020's primaries to BT.709's (BT.2407).
const TO_BT709: [[f32; 3]; 3] =
    [[1.6605, -0.5876, -0.0728], [-0.1246, 1.1329, -0.0083], [-0.0182, -0.1006, 1.1187]];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hdr {
    Pq,
    Hlg,
}

impl Hdr {
    /// Light as a share of white. For HLG it is the scene's, with 1 for the peak.
    fn light(self, signal: f32) -> f32 {
        match self {
            Self::Pq => {
                let root = signal.powf(32.0 / 2523.0);
                let ratio =
                    (root - 107.0 / 128.0).max(0.0) / (2413.0 / 128.0 - 299.0 / 16.0 * root);
                10_000.0 / WHITE_NITS * ratio.powf(8192.0 / 1305.0)
            }
            Self::Hlg if signal <= 0.5 => signal * signal / 3.0,
            Self::Hlg => (((signal - 0.559_910_7) / 0.178_832_77).exp() + 0.284_668_92) / 12.0,
        }
    }

    /// Makes a 4:2:2 picture of another matrix into ordinary BT.601 video.
    pub(crate) fn tone_map(self, picture: &mut Picture, matrix: Matrix) {
        let table = |curve: &dyn Fn(f32) -> f32| -> Vec<f32> {
            (0..=STEPS).map(|step| curve(step as f32 / STEPS as f32)).collect()
        };
        let at = |table: &[f32], x: f32| table[(x.clamp(0.0, 1.0) * STEPS as f32 + 0.5) as usize];
        // These two go by the root of the light, so that they are fine enough near black.
        let hlg_gain = table(&|root| HLG_PEAK_NITS / WHITE_NITS * root.powf(2.0 * HLG_GAMMA - 2.0));
        let (signal, light) = (table(&|root| root.powf(2.0 / 2.4)), table(&|x| self.light(x)));
        let map = |codes: [i16; 3]| {
            let mut rgb = matrix.rgb(codes.map(f32::from)).map(|x| at(&light, x));
            if self == Self::Hlg {
                let gain = at(&hlg_gain, Matrix::BT2020.luma(rgb).sqrt());
                rgb = rgb.map(|x| x * gain);
            }
            let rgb = TO_BT709.map(|[r, g, b]| (r * rgb[0] + g * rgb[1] + b * rgb[2]).max(0.0));
            // All three are scaled alike, which keeps the hue.
            let most = rgb[0].max(rgb[1]).max(rgb[2]).max(KNEE);
            let over = (most - KNEE) / (1.0 - KNEE);
            let gain = (KNEE + (1.0 - KNEE) * over / (1.0 + over)) / most;
            Matrix::BT601.codes(rgb.map(|x| at(&signal, (x * gain).sqrt())))
        };
        let chroma = picture.cb.samples_mut().iter_mut().zip(picture.cr.samples_mut());
        for (pair, (cb, cr)) in
            picture.y.samples_mut().as_chunks_mut::<2>().0.iter_mut().zip(chroma)
        {
            let [even, odd] = pair.map(|y| map([y, *cb, *cr]));
            *pair = [even[0], odd[0]].map(nearest_code);
            [*cb, *cr] = [even[1], even[2]].map(nearest_code);
        }
    }
}
