//! Whole frames of the BT.656 or BT.1302 multiplex, to and from pictures.

use widecast_spec::picture::{Picture, Plane};
use widecast_spec::studio::link::{BLANKING, CODE_WORDS, Depth, Fields, Link};
use widecast_spec::studio::sdi::{EQUALISER_TEST, PLL_TEST, POLARITY_WORD, pll_test_lines};
use widecast_spec::studio::timing::{PREAMBLE, XY};

use super::convert::unreserved;

/// A frame of words, from the EAV that opens line 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Multiplex {
    pub link: Link,
    pub words: Vec<u16>,
}

impl Multiplex {
    /// Timing codes and blanking.
    pub fn black(link: Link) -> Self {
        let mut frame = Self { link, words: BLANKING.repeat(link.frame_words() / 2) };
        let fields = Fields::of(link.standard);
        for (number, line) in frame.lines_mut() {
            let fv = usize::from(fields.f(number)) << 2 | usize::from(fields.v(number)) << 1;
            for (start, h) in [(0, 1), (link.sav(), 0)] {
                line[start..start + PREAMBLE.len()].copy_from_slice(&PREAMBLE);
                line[start + CODE_WORDS - 1] = XY[fv | h];
            }
        }
        frame
    }

    /// Carries a picture that is as wide as the link's active line.
    pub fn new(link: Link, picture: &Picture, depth: Depth) -> Self {
        assert_eq!(picture.y.width(), link.width(), "the picture is at the link's sampling rate");
        let mut frame = Self::black(link);
        for row in 0..link.standard.picture_rows() {
            frame.write_row(link.standard.line_of_row(row), picture, row, depth);
        }
        frame
    }

    pub(crate) fn write_row(&mut self, line: usize, picture: &Picture, row: usize, depth: Depth) {
        let (active, planes) = (self.link.active(), [&picture.y, &picture.cb, &picture.cr]);
        interleave(planes.map(|plane| plane.row(row)), depth, &mut self.line_mut(line)[active]);
    }

    /// The pathological check field, on every line with V = 0.
    pub(crate) fn check_field(link: Link) -> Self {
        let mut frame = Self::black(link);
        let fields = Fields::of(link.standard);
        for (lines, lower) in fields.active_lines.iter().zip(pll_test_lines(link.standard)) {
            for number in lines.clone() {
                let (pairs, _) = frame.line_mut(number)[link.active()].as_chunks_mut();
                pairs.fill(if number < lower { EQUALISER_TEST } else { PLL_TEST });
            }
        }
        frame.line_mut(*fields.active_lines[0].start())[link.line_words() - 1] = POLARITY_WORD;
        frame
    }

    /// The picture, as wide as the link's active line.
    pub fn picture(&self) -> Picture {
        let (standard, width) = (self.link.standard, self.link.width());
        let [mut y, mut cb, mut cr] =
            [width, width / 2, width / 2].map(|w| Plane::filled(w, standard.picture_rows(), 0));
        for row in 0..standard.picture_rows() {
            let active = &self.line(standard.line_of_row(row))[self.link.active()];
            separate(active, y.row_mut(row), cb.row_mut(row), cr.row_mut(row));
        }
        Picture { y, cb, cr }
    }

    /// A line, by the standard's number.
    pub fn line(&self, number: usize) -> &[u16] {
        &self.words[(number - 1) * self.link.line_words()..][..self.link.line_words()]
    }

    pub fn line_mut(&mut self, number: usize) -> &mut [u16] {
        &mut self.words[(number - 1) * self.link.line_words()..][..self.link.line_words()]
    }

    /// Each line with its number.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &[u16])> {
        (1..).zip(self.words.chunks_exact(self.link.line_words()))
    }

    pub fn lines_mut(&mut self) -> impl Iterator<Item = (usize, &mut [u16])> {
        (1..).zip(self.words.chunks_exact_mut(self.link.line_words()))
    }
}

#[vectorised]
fn interleave(rows: [&[i16]; 3], depth: Depth, active: &mut [u16]) {
    let step = 1 << (10 - depth as u32);
    let word = |code: i16| (unreserved(code + step / 2) & -step) as u16;
    let [y, cb, cr] = rows;
    let pixels = y.as_chunks::<2>().0.iter().zip(cb).zip(cr);
    for (words, ((y, &cb), &cr)) in active.as_chunks_mut().0.iter_mut().zip(pixels) {
        *words = [word(cb), word(y[0]), word(cr), word(y[1])];
    }
}

#[vectorised]
fn separate(active: &[u16], y: &mut [i16], cb: &mut [i16], cr: &mut [i16]) {
    let pixels = y.as_chunks_mut::<2>().0.iter_mut().zip(cb).zip(cr);
    for (words, ((y, cb), cr)) in active.as_chunks::<4>().0.iter().zip(pixels) {
        let code = |i: usize| unreserved(words[i] as i16);
        (*cb, *cr, *y) = (code(0), code(2), [code(1), code(3)]);
    }
}
