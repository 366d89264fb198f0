//! Models of the AXI4-Stream video adapters, between sources and sinks that dawdle and misbehave.

use fastrand::Rng;
use widecast_rtl_common::latency;
use widecast_sim::{Bench, Script};
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::raster::{PICTURE_WIDTH, Position, Standard};

use super::queue::Queue;

const BLACK: u32 = (C_ZERO as u32) << 10 | Y_BLACK as u32;

/// Longer than a FIFO can cover.
fn pause_clocks(fifo_pixels: usize) -> usize {
    2 * fifo_pixels + 1000
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Transfer {
    data: u32,
    user: bool,
    last: bool,
    fid: bool,
}

impl Transfer {
    fn new(data: u32, column: usize, row: usize) -> Self {
        let (user, last) = (column == 0 && row < 2, column == PICTURE_WIDTH - 1);
        Self { data, user, last, fid: row % 2 == 1 }
    }

    /// The pixel at a position, if that is in the picture.
    fn at(standard: Standard, at: Position, data: u32) -> Option<Self> {
        let column = at.sample.checked_sub(standard.first_picture_sample())?;
        let row = standard.row_of_line(at.line).filter(|_| column < PICTURE_WIDTH)?;
        Some(Self::new(data, column, row))
    }

    fn ports(self) -> [u32; 4] {
        [self.data, self.user.into(), self.last.into(), self.fid.into()]
    }
}

/// Fields of noise, top first.
fn fields<const N: usize>(rng: &mut Rng, standard: Standard) -> [Vec<Transfer>; N] {
    std::array::from_fn(|field| {
        let rows = (field % 2..standard.picture_rows()).step_by(2);
        let pixels = rows.flat_map(|row| (0..PICTURE_WIDTH).map(move |column| (column, row)));
        pixels.map(|(column, row)| Transfer::new(rng.u32(..1 << 20), column, row)).collect()
    })
}

/// Plays `stream` into the adapter for some beats, with a pause before one of its pixels. Returns
/// the bench, and the pixels that reached the picture.
fn feed(
    name: &str,
    rng: &mut Rng,
    (standard, fifo_pixels): (Standard, usize),
    stream: &[Transfer],
    pause_before: Option<usize>,
    beats: usize,
) -> (Bench, Vec<Transfer>) {
    let mut script = Script::new(1);
    let (raster, mut queue, mut shown) = (standard.bt601(), Queue::<Transfer>::new(), Vec::new());
    let (mut beat, mut sent, mut paused, mut offering, mut pixel) = (0, 0, 0, false, BLACK);
    let (mut locked, mut underflow, mut misframed) = (false, false, false);
    for now in 0.. {
        if beat == beats {
            break;
        }
        let pausing = pause_before == Some(sent) && paused < pause_clocks(fifo_pixels);
        paused += usize::from(pausing);
        offering |= sent < stream.len() && !pausing && rng.u8(..16) > 0;
        let [data, user, last, fid] =
            if offering { stream[sent].ports() } else { [(); 4].map(|()| rng.u32(..)) };
        let (ready, strobe, at) =
            (queue.len() < fifo_pixels, rng.u8(..8) > 0, raster.position(beat));
        script.step().hold("s_axis_tvalid", offering).hold("s_axis_tdata", data);
        script.hold("s_axis_tuser", user).hold("s_axis_tlast", last).hold("s_axis_fid", fid);
        script.hold("video_valid", strobe).shows("s_axis_tready", ready);
        script.shows("out_at_field", at.field).shows("out_at_line", at.line);
        script.shows("out_at_sample", at.sample).shows("y", pixel & 1023).shows("c", pixel >> 10);
        script.shows("locked", locked).shows("underflow", underflow).shows("misframed", misframed);

        let front = queue.front(now);
        let mut pop = !locked && front.is_some_and(|front| !front.user || front.last);
        if strobe {
            (beat, pixel) = (beat + 1, BLACK);
            if let Some(wanted) = Transfer::at(standard, raster.position(beat), 0) {
                let taken = front.filter(|front| {
                    (front.user, front.last) == (wanted.user, wanted.last)
                        && if wanted.user { front.fid == wanted.fid } else { locked }
                });
                underflow |= locked && front.is_none();
                misframed |= locked && front.is_some() && taken.is_none();
                (locked, pixel) = (taken.is_some(), taken.map_or(BLACK, |taken| taken.data));
                pop |= locked;
                shown.extend(taken);
            }
        }
        if pop {
            queue.pop(now);
        }
        if offering && ready {
            queue.push(now + latency::FIFO, stream[sent]);
            (sent, offering) = (sent + 1, false);
        }
    }
    (script.bench(name), shown)
}

pub fn video_in(rng: &mut Rng, standard: Standard, fifo_pixels: usize) -> Vec<Bench> {
    let ([first, late, short, last], raster) = (fields(rng, standard), standard.bt601());
    // Faults come further into a field than the FIFO reaches, or blanking would cover the pause.
    let rows = 4 + fifo_pixels / PICTURE_WIDTH;
    let (tail, cut) = (&last[last.len() - 3000..], rows * PICTURE_WIDTH + 100);
    let stream = [tail, &first, &late, &short[..cut], &short[cut + 1..], &last].concat();
    let pause = Some(tail.len() + first.len() + cut);
    let name =
        "joined in mid-field, then a whole field, a late pixel, a short row and a whole field";
    let (faults, shown) =
        feed(name, rng, (standard, fifo_pixels), &stream, pause, 2 * raster.frame_samples());
    // The short row goes wrong where its tlast comes early.
    let kept = [
        &first,
        &late[..cut],
        &short[..cut],
        &short[cut + 1..(rows + 1) * PICTURE_WIDTH - 1],
        &last,
    ];
    assert!(shown == kept.concat(), "each fault costs the rest of its field, and no more");

    let beats = 28 * raster.line_samples;
    let (swapped, shown) =
        feed("the wrong field first", rng, (standard, fifo_pixels), &late, None, beats);
    assert!(shown.is_empty(), "a bottom field waits for its turn");
    vec![faults, swapped]
}

pub fn video_out(rng: &mut Rng, standard: Standard, fifo_pixels: usize) -> Vec<Bench> {
    let mut script = Script::new(1);
    let (raster, mut queue) = (standard.bt601(), Queue::<Transfer>::new());
    let (mut offered, mut received) = (Vec::new(), Vec::new());
    // It starts in the last rows of a frame. The sink pauses in the field after the first whole one.
    let mut beat = (standard.line_of_row(standard.picture_rows() - 1) - 1) * raster.line_samples;
    let field_pixels = PICTURE_WIDTH * standard.picture_rows() / 2;
    let (mut arriving, mut sending, mut overflow, mut paused) = (None::<Transfer>, false, false, 0);
    for now in 0.. {
        if beat == raster.frame_samples() * 2 + 40 * raster.line_samples {
            break;
        }
        let pausing = received.len() == field_pixels + 5000 && paused < pause_clocks(fifo_pixels);
        paused += usize::from(pausing);
        let (strobe, ready) = (rng.u8(..16) > 0, !pausing && rng.u8(..16) > 0);
        let at = raster.position(if strobe { beat } else { rng.usize(..raster.frame_samples()) });
        let (data, front) = (rng.u32(..1 << 20), queue.front(now));
        let [tdata, user, last, fid] = front.map_or([None; 4], |front| front.ports().map(Some));
        script.step().hold("video_valid", strobe).hold("at_field", at.field);
        script.hold("at_line", at.line).hold("at_sample", at.sample);
        script.hold("y", data & 1023).hold("c", data >> 10).hold("m_axis_tready", ready);
        script.shows("m_axis_tvalid", front.is_some()).shows("overflow", overflow);
        script.may_show("m_axis_tdata", tdata).may_show("m_axis_tuser", user);
        script.may_show("m_axis_tlast", last).may_show("m_axis_fid", fid);

        if let Some(pixel) = arriving.filter(|pixel| pixel.user || sending) {
            sending = queue.len() < fifo_pixels;
            overflow |= !sending;
            if sending {
                queue.push(now + latency::FIFO, pixel);
            }
        }
        if ready {
            received.extend(queue.pop(now));
        }
        arriving = Transfer::at(standard, at, data).filter(|_| strobe);
        offered.extend(arriving);
        beat += usize::from(strobe);
    }
    let [offered, received] = [&offered, &received]
        .map(|pixels| pixels.chunk_by(|_, next| !next.user).collect::<Vec<_>>());
    assert!(
        received[0] == offered[1]
            && received[1] == &offered[2][..5000 + fifo_pixels]
            && offered[3].starts_with(received[2]),
        "whole fields come through, and an overflow costs only the rest of its field"
    );
    vec![script.bench("joined in mid-field, then a whole field, an overflow and a recovery")]
}
