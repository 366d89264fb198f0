//! The frame synchroniser between a source and a raster that each keep their own time.
//!
//! A frame counts only with all its pixels, so these benches are long. To shorten them, the source
//! leaves out most of its blanking, and the raster waits or plays only the top of a frame.

use std::collections::VecDeque;
use std::ops::Range;

use fastrand::Rng;
use widecast_model::synchroniser::{Beat, Synchroniser};
use widecast_rtl_board::synchroniser::Patience;
use widecast_sim::memory::STARVE;
use widecast_sim::{Bench, Stimulus};
use widecast_spec::raster::{PICTURE_WIDTH, Position, Standard};

/// Clocks in a beat of the raster, and beats of the source in 16 clocks, alone or beside the raster.
/// They are as quick as the ideal memory allows at its slowest.
const BEAT_CLOCKS: usize = 3;
const PACE_ALONE: usize = 9;
const PACE_BESIDE: usize = 4;
/// Clocks for a pixel to cross from the source's clock, and to spare.
const MARGIN: usize = 16;

#[rustfmt::skip]
const INPUTS: [&str; 15] = [
    "source_valid", "source_at_field", "source_at_line", "source_at_sample", "source_y", "source_c",
    "video_valid", "at_field", "at_line", "at_sample", "y", "c",
    "source_locked", "wanted", "still",
];
#[rustfmt::skip]
const OUTPUTS: [&str; 10] = [
    "out_at_field", "out_at_line", "out_at_sample", "out_y", "out_c",
    "showing", "fed", "dropped", "repeated", "overrun",
];
const NOTHING: Beat = Beat { at: Position { field: 0, line: 0, sample: 0 }, y: 0, c: 0 };

pub fn benches(rng: &mut Rng, standard: Standard, patience: Patience) -> Vec<Bench> {
    let mut story = || Story::new(rng.fork(), standard, patience);
    vec![
        rates_and_loss(story(), patience),
        slow_memory(story(), patience),
        silence(story(), patience),
    ]
}

fn rates_and_loss(mut story: Story, patience: Patience) -> Bench {
    story.play_top();

    // Two frames come before the raster starts one. Rubbish between frames, out of lock, is harmless.
    story.queue_frame().send_all().wait_for_silence(patience.timeout_clocks - MARGIN);
    story.queue_frame().send_all();
    story.locked = false;
    story.queue_line(story.standard.line_of_row(9)).send_all();
    story.locked = true;
    let whole_frame = 1..=story.standard.lines();
    story.queue_frame().send(PICTURE_WIDTH).play(whole_frame);
    assert_eq!((story.model.dropped, story.model.repeated), (1, 0), "a faster source");

    // The third has been coming all through that frame, and is not yet whole.
    story.play_top().send_all().queue_frame().send(PICTURE_WIDTH).play_top();
    assert_eq!((story.model.dropped, story.model.repeated), (1, 1), "a slower source");

    story.source.clear();
    for showings in 1..=patience.most_showings {
        assert_eq!(story.play_top().model.showing(), showings < patience.most_showings);
    }
    story.model.still = true;
    assert!(story.play_top().model.showing(), "a still is kept");
    story.model.wanted = false;
    story.play_top().bench("a faster source, a slower one, and loss of input")
}

fn slow_memory(mut story: Story, patience: Patience) -> Bench {
    // The memory stops for two lines of one frame, and then for the very end of the next.
    story.queue_frame().send(100 * PICTURE_WIDTH).starve_for(2 * PICTURE_WIDTH).send_all();
    story.queue_frame().send(PICTURE_WIDTH).play_top();
    let blanking = story.standard.bt601().line_samples;
    story.send(story.source.len() - blanking - MARGIN / 2).queue_frame();
    story.starve_for(blanking + 2 * MARGIN).play_top();
    assert!(!story.model.fed(), "a frame that is not all in memory is never shown");

    story.model.still = true;
    story.wait_for_silence(patience.timeout_clocks + MARGIN).send_all();
    assert!(story.play_top().model.showing(), "a still may pause, and needs no frame after it");
    story.bench("a memory that is too slow, and then a still")
}

fn silence(mut story: Story, patience: Patience) -> Bench {
    story.queue_frame().send_all().wait_for_silence(patience.timeout_clocks + MARGIN);
    assert!(!story.queue_frame().send(PICTURE_WIDTH).play_top().model.showing());
    story.bench("a source that stops between two frames")
}

/// A bench as it is told, clock by clock. Outputs are checked whenever the raster runs.
struct Story {
    rng: Rng,
    standard: Standard,
    model: Synchroniser,
    source: VecDeque<Beat>,
    locked: bool,
    overrun: bool,
    /// Frames that the raster has started.
    frames: usize,
    /// The output, and the beat after it.
    leaving: [Beat; 2],
    inputs: Vec<[u16; INPUTS.len()]>,
    starved: Vec<Range<usize>>,
    /// Rows of outputs, each stretch with its first clock.
    expected: Vec<(usize, Vec<[u16; OUTPUTS.len()]>)>,
}

fn ports(Beat { at, y, c }: Beat) -> [u16; 5] {
    [at.field as u16, at.line as u16, at.sample as u16, y, c]
}

impl Story {
    fn new(rng: Rng, standard: Standard, patience: Patience) -> Self {
        Self {
            rng,
            standard,
            model: Synchroniser::new(standard, patience.most_showings, patience.timeout_clocks),
            source: VecDeque::new(),
            locked: true,
            overrun: false,
            frames: 0,
            leaving: [NOTHING; 2],
            inputs: Vec::new(),
            starved: Vec::new(),
            expected: Vec::new(),
        }
    }

    fn noise(&mut self, frame: usize, line: usize, sample: usize) -> Beat {
        let raster = self.standard.bt601();
        let beat = frame * raster.frame_samples() + (line - 1) * raster.line_samples + sample;
        Beat { at: raster.position(beat), y: self.rng.u16(..1024), c: self.rng.u16(..1024) }
    }

    /// A row of picture with two samples either side, or a whole line of blanking.
    fn queue_line(&mut self, line: usize) -> &mut Self {
        let first = self.standard.first_picture_sample();
        let samples = match self.standard.row_of_line(line) {
            Some(_) => first - 2..first + PICTURE_WIDTH + 2,
            None => 0..self.standard.bt601().line_samples,
        };
        for sample in samples {
            let beat = self.noise(self.frames, line, sample);
            self.source.push_back(beat);
        }
        self
    }

    /// Each field, and the line after it.
    fn queue_frame(&mut self) -> &mut Self {
        let (rows, lines) = (self.standard.picture_rows() / 2, self.standard.lines());
        for first in self.standard.first_picture_lines() {
            for line in first..=first + rows {
                self.queue_line((line - 1) % lines + 1);
            }
        }
        self
    }

    fn clock(&mut self, pace: usize, local: Option<Beat>) {
        let now = self.inputs.len();
        let sent = self.source.pop_front_if(|_| (now + 1) * pace / 16 != now * pace / 16);
        self.model.receive(self.locked, sent);
        let mut row = [0; INPUTS.len()];
        for (beat, row) in [sent, local].into_iter().zip(row.chunks_mut(6)) {
            row[0] = beat.is_some().into();
            row[1..].copy_from_slice(&ports(beat.unwrap_or(NOTHING)));
        }
        row[12..]
            .copy_from_slice(&[self.locked, self.model.wanted, self.model.still].map(u16::from));
        self.inputs.push(row);
    }

    fn send(&mut self, beats: usize) -> &mut Self {
        let left = self.source.len() - beats;
        while self.source.len() > left {
            self.clock(PACE_ALONE, None);
        }
        self
    }

    fn send_all(&mut self) -> &mut Self {
        self.send(self.source.len())
    }

    fn wait_for_silence(&mut self, clocks: usize) -> &mut Self {
        while self.model.silence < clocks {
            self.clock(0, None);
        }
        self
    }

    /// Sends some beats while the memory takes nothing, which costs the frame that they start in.
    fn starve_for(&mut self, beats: usize) -> &mut Self {
        let from = self.inputs.len();
        self.model.spoil();
        self.send(beats).overrun = true;
        self.starved.push(from..self.inputs.len());
        self
    }

    /// The start of a frame, the line that fetches its first pixels, and two rows.
    fn play_top(&mut self) -> &mut Self {
        let first = self.standard.line_of_row(0);
        self.play([1, 8, first, first + 1])
    }

    fn play(&mut self, lines: impl IntoIterator<Item = usize>) -> &mut Self {
        let (from, mut rows) = (self.inputs.len(), Vec::new());
        for line in lines {
            for sample in 0..self.standard.bt601().line_samples {
                let beat = self.noise(self.frames, line, sample);
                for clock in 0..BEAT_CLOCKS {
                    rows.push(self.outputs());
                    self.clock(PACE_BESIDE, (clock == 0).then_some(beat));
                    if clock == 0 {
                        self.leaving = [self.leaving[1], self.model.show(beat)];
                    } else if (clock, line, sample) == (1, 1, 0) {
                        self.model.start_frame();
                    }
                }
            }
        }
        self.frames += 1;
        self.expected.push((from, rows));
        self
    }

    fn outputs(&self) -> [u16; OUTPUTS.len()] {
        let ([field, line, sample, y, c], model) = (ports(self.leaving[0]), &self.model);
        let [showing, fed, overrun] = [model.showing(), model.fed(), self.overrun].map(u16::from);
        let [dropped, repeated] = [model.dropped, model.repeated].map(|count| count as u16 % 128);
        [field, line, sample, y, c, showing, fed, dropped, repeated, overrun]
    }

    fn bench(&self, name: &str) -> Bench {
        let mut stimulus = Stimulus::idle(self.inputs.len());
        for (n, port) in INPUTS.into_iter().enumerate() {
            // A column holds its last value, so it may end at its last change.
            let last_change = self.inputs.windows(2).rposition(|rows| rows[0][n] != rows[1][n]);
            let rows = &self.inputs[..last_change.map_or(1, |before| before + 2)];
            stimulus = stimulus.input(port, rows.iter().map(|row| row[n]));
        }
        if let Some(last) = self.starved.last() {
            let starved = |clock| self.starved.iter().any(|clocks| clocks.contains(&clock));
            stimulus = stimulus.input(STARVE, (0..=last.end).map(starved));
        }
        let mut bench = Bench::new(name, stimulus);
        for (from, rows) in &self.expected {
            for (n, port) in OUTPUTS.into_iter().enumerate() {
                bench = bench.expect(port, rows.iter().map(|row| row[n])).after(*from);
            }
        }
        let (from, rows) = &self.expected[self.expected.len().min(2) - 1];
        bench.showing(*from..from + rows.len().min(4096))
    }
}
