//! Sums of products whose taps and samples are anywhere.

use super::terms::RUN;

/// Sets each output to the sum of products of the next two `operands`, which are of one length,
/// times `scale`.
#[inline]
pub fn dot_products<'a>(
    mut operands: impl FnMut() -> [&'a [[i16; RUN]]; 2],
    scale: f32,
    out: &mut [f32],
) {
    let mut rest = &mut *out;
    #[cfg(target_arch = "x86_64")]
    if let Some(kernels) = super::simd::Kernels::for_length(rest.len()) {
        let eights;
        (eights, rest) = rest.as_chunks_mut();
        kernels.dot_products(&mut operands, scale, eights);
    }
    for out in rest {
        let [a, b] = operands().map(<[_]>::as_flattened);
        *out =
            a.iter().zip(b).map(|(&a, &b)| i32::from(a) * i32::from(b)).sum::<i32>() as f32 * scale;
    }
}
