//! The colour controls of a receiver.

use widecast_model::plain::nearest;
use widecast_spec::levels::{C_ZERO, CODE_MAX, CODE_MIN, U_PER_CB, V_PER_CR};
use widecast_spec::picture::Picture;

/// Scales a picture's colours, and turns them from U towards V, as a vectorscope shows them.
#[doc(hidden)]
pub fn adjust_chroma(picture: &mut Picture, gain: f64, degrees: f64) {
    if gain == 1.0 && degrees == 0.0 {
        return;
    }
    let (sin, cos) = degrees.to_radians().sin_cos();
    let [same, into_cb, into_cr] = [cos, -sin * V_PER_CR / U_PER_CB, sin * U_PER_CB / V_PER_CR]
        .map(|share| (gain * share) as f32);
    let code = |level: f32| (nearest(level) + C_ZERO).clamp(CODE_MIN, CODE_MAX);
    for (cb, cr) in picture.cb.samples_mut().iter_mut().zip(picture.cr.samples_mut()) {
        let [blue, red] = [*cb, *cr].map(|code| f32::from(code - C_ZERO));
        (*cb, *cr) = (code(same * blue + into_cb * red), code(same * red + into_cr * blue));
    }
}
