//! Frames whose fields were not sent together, and so are each locked to on their own.

use widecast_model::plain::Colour;
use widecast_spec::picture::SignalFrame;

use super::sync::redraw;
use super::{ChromaGain, Frame};

/// One field, as the first field of a frame that is otherwise blank.
pub(crate) struct Part {
    pub frame: Frame,
    /// Whether it was sent as a second field.
    pub second: bool,
}

/// The fields as one interlaced frame. A lone field stands for both.
pub(super) fn weave(parts: &[Part], gain: ChromaGain) -> (SignalFrame, Colour) {
    let (first, last) = (&parts[0].frame, &parts[parts.len() - 1].frame);
    let ((mut signal, colour), (other, other_colour)) = (first.signal(gain), last.signal(gain));
    let (lines, split) = (first.standard.lines(), first.standard.second_field_line());
    for line in split..=lines {
        signal.line_mut(line).copy_from_slice(other.line(line - split + 1));
    }
    redraw(first, &mut signal, 1..=split - 1);
    redraw(last, &mut signal, split..=lines);
    let killed = colour == Colour::Killed && other_colour == Colour::Killed;
    (signal, if killed { Colour::Killed } else { Colour::Composite })
}
