//! Frames that start with the second field.

use widecast_spec::picture::Picture;

/// Pairs each first field with the second field before it. Every row keeps its place, so the
/// pictures show their odd rows first.
#[derive(Default)]
pub(super) struct Swapper {
    last: Option<Picture>,
}

impl Swapper {
    pub fn swap(&mut self, picture: &mut Picture) {
        // Nothing comes before the first field of all, so it stands for both.
        let earlier = self.last.replace(picture.clone()).unwrap_or_else(|| {
            let mut lowered = picture.clone();
            for plane in [&mut lowered.y, &mut lowered.cb, &mut lowered.cr] {
                let width = plane.width();
                plane.samples_mut().rotate_right(width);
            }
            lowered
        });
        *picture = picture.clone().woven_with(&earlier);
    }
}
