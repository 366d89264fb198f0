//! The sums of products, on the x86 instruction that multiplies and adds two samples at once.
//!
//! Compilers do not find that instruction in the plain loops, where the encoders and decoders would
//! spend most of their time. The plain loops stay the definition, and tests compare the two.
#![allow(unsafe_code)]

use widecast_spec::machine::Level;

use super::Rounding;
use super::terms::{BLOCK, Block, PERIOD, RUN, Term, Weights, packed};

/// The kernels, for a module that has the operations on its `Vector`, the `LANES` in one, and how
/// many to `UNROLL` so that their sums fill the registers.
macro_rules! kernels {
    ($features:literal) => {
        pub const SPAN: usize = UNROLL * LANES;

        #[inline]
        #[target_feature(enable = $features)]
        fn load(samples: &[i16]) -> Vector {
            // SAFETY: the slice is one vector long, and any bits are a vector.
            unsafe { samples[..LANES].as_ptr().cast::<Vector>().read_unaligned() }
        }

        #[inline]
        #[target_feature(enable = $features)]
        fn store(samples: Vector, out: &mut [i16]) {
            // SAFETY: the slice is one vector long.
            unsafe { out[..LANES].as_mut_ptr().cast::<Vector>().write_unaligned(samples) }
        }

        #[inline]
        #[target_feature(enable = $features)]
        fn store_what_fits(samples: Vector, out: &mut [i16]) {
            if out.len() >= LANES {
                store(samples, out);
            } else if !out.is_empty() {
                let mut all = [0; LANES];
                store(samples, &mut all);
                out.copy_from_slice(&all[..out.len()]);
            }
        }

        #[inline]
        #[target_feature(enable = $features)]
        fn splat_pair(pair: [i16; 2]) -> Vector {
            splat(packed(pair))
        }

        /// Every 128 bits of the result hold four samples from the first sums, then four from the second.
        #[inline]
        #[target_feature(enable = $features)]
        fn narrow([first, second]: [Vector; 2], Rounding { bits, range, .. }: Rounding) -> Vector {
            let bits = splat(bits as i32);
            let samples = pack(shift(first, bits), shift(second, bits));
            min(max(samples, splat_pair([range[0]; 2])), splat_pair([range[1]; 2]))
        }

        /// Narrows the sums of the even outputs and of the odd ones, and puts them in order.
        #[inline]
        #[target_feature(enable = $features)]
        fn narrow_in_turn(sums: [Vector; 2], rounding: Rounding) -> Vector {
            let order = _mm_setr_epi8(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15);
            shuffle(narrow(sums, rounding), repeat(order))
        }

        /// The last span overlaps the one before it.
        fn spans(length: usize) -> impl Iterator<Item = usize> {
            (0..length.div_ceil(SPAN)).map(move |n| (n * SPAN).min(length - SPAN))
        }

        #[target_feature(enable = $features)]
        pub fn weighted_sum(terms: &[(i16, &[i16])], rounding: Rounding, out: &mut [i16]) {
            let (pairs, odd) = terms.as_chunks::<2>();
            for start in spans(out.len()) {
                let mut sums = [[splat(rounding.bias); 2]; UNROLL];
                let mut add = |weights: [i16; 2], a: &[i16], b: &[i16]| {
                    let (a, b) = (&a[start..start + SPAN], &b[start..start + SPAN]);
                    let weights = splat_pair(weights);
                    for (k, [first, second]) in sums.iter_mut().enumerate() {
                        let (a, b) = (load(&a[k * LANES..]), load(&b[k * LANES..]));
                        *first = multiply_add(*first, unpack_low(a, b), weights);
                        *second = multiply_add(*second, unpack_high(a, b), weights);
                    }
                };
                for [first, second] in pairs {
                    add([first.0, second.0], first.1, second.1);
                }
                if let [(weight, line)] = *odd {
                    add([weight, 0], line, line);
                }
                let out = &mut out[start..start + SPAN];
                for (k, sums) in sums.into_iter().enumerate() {
                    // Packing undoes the unpacking.
                    store(narrow(sums, rounding), &mut out[k * LANES..]);
                }
            }
        }

        #[target_feature(enable = $features)]
        pub fn pair_sum(terms: &[Term], samples: &[i16], rounding: Rounding, out: &mut [i16]) {
            for start in spans(out.len()) {
                let (mut sums, samples) = ([[splat(rounding.bias); 2]; UNROLL], &samples[start..]);
                for Term { offset, weights } in terms {
                    let samples = &samples[*offset..offset + SPAN];
                    let weights = [splat(weights[0]), splat(weights[1])];
                    for (k, [even, odd]) in sums.iter_mut().enumerate() {
                        let pairs = load(&samples[k * LANES..]);
                        *even = multiply_add(*even, pairs, weights[0]);
                        *odd = multiply_add(*odd, pairs, weights[1]);
                    }
                }
                let out = &mut out[start..start + SPAN];
                for (k, sums) in sums.into_iter().enumerate() {
                    store(narrow_in_turn(sums, rounding), &mut out[k * LANES..]);
                }
            }
        }

        #[target_feature(enable = $features)]
        pub fn block_sums<const STRIDE: usize, const PERIODS: usize>(
            blocks: &[Block],
            samples: &[i16],
            rounding: Rounding,
            out: &mut [i16],
        ) {
            for (number, Block { start, terms }) in blocks.iter().enumerate() {
                for lane in (0..BLOCK).step_by(LANES) {
                    let mut sums = [[splat(rounding.bias); 2]; PERIODS];
                    for (term, Weights([for_even, for_odd])) in terms.iter().enumerate() {
                        let samples = &samples[start + lane + 2 * term..]
                            [..(PERIODS - 1) * PERIOD[1] + LANES];
                        let weights = [
                            load(&for_even.as_flattened()[lane..]),
                            load(&for_odd.as_flattened()[lane..]),
                        ];
                        for (period, [even, odd]) in sums.iter_mut().enumerate() {
                            let pairs = load(&samples[period * PERIOD[1]..]);
                            *even = multiply_add(*even, pairs, weights[0]);
                            *odd = multiply_add(*odd, pairs, weights[1]);
                        }
                    }
                    for (period, sums) in sums.into_iter().enumerate() {
                        let first = period * PERIOD[0] + number * STRIDE + lane;
                        store_what_fits(
                            narrow_in_turn(sums, rounding),
                            out.get_mut(first..).unwrap_or_default(),
                        );
                    }
                }
            }
        }
    };
}

mod avx512 {
    use std::arch::x86_64::{
        __m512i as Vector, _mm_setr_epi8, _mm512_broadcast_i32x4 as repeat,
        _mm512_dpwssd_epi32 as multiply_add, _mm512_max_epi16 as max, _mm512_min_epi16 as min,
        _mm512_packs_epi32 as pack, _mm512_set1_epi32 as splat, _mm512_shuffle_epi8 as shuffle,
        _mm512_srav_epi32 as shift, _mm512_unpackhi_epi16 as unpack_high,
        _mm512_unpacklo_epi16 as unpack_low,
    };

    use super::*;

    const LANES: usize = 32;
    const UNROLL: usize = 6;

    kernels!("avx512bw,avx512vnni");
}

mod avx2 {
    use std::arch::x86_64::{
        __m256i as Vector, _mm_setr_epi8, _mm256_add_epi32, _mm256_broadcastsi128_si256 as repeat,
        _mm256_madd_epi16, _mm256_max_epi16 as max, _mm256_min_epi16 as min,
        _mm256_packs_epi32 as pack, _mm256_set1_epi32 as splat, _mm256_shuffle_epi8 as shuffle,
        _mm256_srav_epi32 as shift, _mm256_unpackhi_epi16 as unpack_high,
        _mm256_unpacklo_epi16 as unpack_low,
    };

    use super::*;

    const LANES: usize = 16;
    const UNROLL: usize = 4;

    #[inline]
    #[target_feature(enable = "avx2")]
    fn multiply_add(sums: Vector, pairs: Vector, weights: Vector) -> Vector {
        _mm256_add_epi32(sums, _mm256_madd_epi16(pairs, weights))
    }

    kernels!("avx2");

    /// Eight at a time, so that their lanes can be added up together.
    #[target_feature(enable = "avx2,bmi2")]
    pub fn dot_products<'a>(
        operands: &mut impl FnMut() -> [&'a [[i16; RUN]]; 2],
        scale: f32,
        out: &mut [[f32; 8]],
    ) {
        use std::arch::x86_64::*;
        for out in out {
            let mut sums = [splat(0); 8];
            for sum in &mut sums {
                let [a, b] = operands();
                for (a, b) in a.iter().zip(b) {
                    *sum = multiply_add(*sum, load(a), load(b));
                }
            }
            let [a, b, c, d, e, f, g, h] = sums;
            let first = _mm256_hadd_epi32(_mm256_hadd_epi32(a, b), _mm256_hadd_epi32(c, d));
            let second = _mm256_hadd_epi32(_mm256_hadd_epi32(e, f), _mm256_hadd_epi32(g, h));
            let crossed = _mm256_permute2x128_si256::<0x21>(first, second);
            let sums = _mm256_add_epi32(_mm256_blend_epi32::<0xf0>(first, second), crossed);
            let scaled = _mm256_mul_ps(_mm256_cvtepi32_ps(sums), _mm256_set1_ps(scale));
            // SAFETY: the array is one vector long.
            unsafe { _mm256_storeu_ps(out.as_mut_ptr(), scaled) }
        }
    }
}

/// Kernels that this processor can run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Kernels {
    avx512: bool,
}

macro_rules! dispatch {
    ($(fn $name:ident<$($size:ident),*>($($argument:ident: $type:ty),*);)*) => {$(
        #[inline]
        pub fn $name<$(const $size: usize),*>(self, $($argument: $type),*) {
            // SAFETY: `for_length` has seen that the processor has the features.
            unsafe {
                match self.avx512 {
                    true => avx512::$name::<$($size),*>($($argument),*),
                    false => avx2::$name::<$($size),*>($($argument),*),
                }
            }
        }
    )*};
}

impl Kernels {
    /// The widest that suit so many outputs.
    #[inline]
    pub fn for_length(length: usize) -> Option<Self> {
        let level = Level::in_use();
        let avx512 = length >= avx512::SPAN && level == Level::Avx512;
        (length >= avx2::SPAN && level != Level::None).then_some(Self { avx512 })
    }

    dispatch! {
        fn weighted_sum<>(terms: &[(i16, &[i16])], rounding: Rounding, out: &mut [i16]);
        fn pair_sum<>(terms: &[Term], samples: &[i16], rounding: Rounding, out: &mut [i16]);
        fn block_sums<STRIDE, PERIODS>(blocks: &[Block], samples: &[i16], rounding: Rounding, out: &mut [i16]);
    }

    /// A sum is too short to gain from wider vectors.
    #[inline]
    pub fn dot_products<'a>(
        self,
        operands: &mut impl FnMut() -> [&'a [[i16; RUN]]; 2],
        scale: f32,
        out: &mut [[f32; 8]],
    ) {
        // SAFETY: as above.
        unsafe { avx2::dot_products(operands, scale, out) }
    }
}
