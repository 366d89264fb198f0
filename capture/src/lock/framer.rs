//! Cutting a stream into frames, through dropouts, cuts, pauses and cueing.

use anyhow::Result;
use widecast_spec::raster::Standard;
use widecast_spec::slicer::separator::broad_lines;

use super::clock::{Clock, STEADY, Speed};
use super::probe::{Probed, line_period};
use super::pulses::{FieldSync, Pulses};
use super::walk::Walk;
use super::{Field, Framed, MARGIN, Next};
use crate::carried::Carried;
use crate::source::Tape;

/// Lines before a frame that help to confirm its field sync.
const LEAD_LINES: f64 = 12.0;
/// However the speed changes, a line is taken to have so many samples.
const PERIODS: [f64; 2] = [500.0, 4800.0];
/// A field whose length is out by more than this share has been cut.
const FIELD_SLACK: f64 = 0.15;

pub(crate) struct Framer {
    tape: Tape,
    standard: Standard,
    progressive: bool,
    /// Whether the sync tips carry pulses that hide them.
    busy: bool,
    /// Samples in a line, lately.
    period: f64,
    speed: Speed,
    clock: Clock,
    /// Where to look for the next frame.
    cursor: f64,
    /// Where the last frame ended.
    end: Option<f64>,
    /// Where the first ended, in lines.
    first_end: Option<f64>,
    /// A frame that is to be shown again.
    repeat: Option<Next>,
}

/// What comes of looking at the cursor.
enum Look {
    Found(Next),
    /// The cursor or the period has changed.
    Again,
}

impl Framer {
    pub fn new(tape: Tape, probed: Probed, stated_rate_hz: Option<f64>) -> Self {
        let Probed { standard, period, from, progressive, busy, .. } = probed;
        let raster = standard.bt601();
        let line_hz = raster.sample_rate_hz() / raster.line_samples as f64;
        Self {
            tape,
            standard,
            progressive,
            busy,
            period,
            speed: Speed::new(line_hz, stated_rate_hz),
            clock: Clock::default(),
            cursor: from as f64,
            end: None,
            first_end: None,
            repeat: None,
        }
    }

    /// From the start of the file to the end of its first frame.
    pub fn lines_to_first_end(&self) -> f64 {
        self.first_end.unwrap_or(0.0)
    }

    /// Whether the next frame is the last one again.
    pub fn repeats(&self) -> bool {
        self.repeat.is_some()
    }

    pub fn read_ahead(&mut self) {
        self.tape.read_ahead();
    }

    /// It gives false, and changes nothing, if its tape cannot go to where it is to be restored.
    pub fn carry(&mut self, carried: &mut Carried<'_>) -> Result<bool> {
        if !self.tape.carry(carried)? {
            return Ok(false);
        }
        carried.flag(&mut self.busy);
        carried.real(&mut self.period);
        carried.real(&mut self.cursor);
        carried.maybe(&mut self.end, Carried::real);
        self.speed.carry(carried);
        self.clock.carry(carried);
        self.repeat = None;
        Ok(true)
    }

    pub fn next(&mut self) -> Result<Next> {
        if let Some(next) = self.repeat.take() {
            return Ok(next);
        }
        // The period is taken afresh once at each place, so that the search moves on.
        let mut retimed = None;
        loop {
            let (pulses, syncs) = self.survey(1.02)?;
            let period = syncs.first().map_or(self.period, |sync| sync.period);
            let period = period.clamp(PERIODS[0], PERIODS[1]);
            if (period / self.period - 1.0).abs() > STEADY && retimed != Some(self.cursor) {
                (self.period, retimed) = (period, Some(self.cursor));
            } else if let Look::Found(next) = self.frame(&pulses, &syncs)? {
                return Ok(next);
            }
        }
    }

    /// The pulses of so many frames, and the field syncs from the cursor on.
    fn survey(&mut self, frames: f64) -> Result<(Pulses, Vec<FieldSync>)> {
        let (cursor, period, standard) = (self.cursor, self.period, self.standard);
        let lines = [-LEAD_LINES, frames * standard.lines() as f64 + 20.0];
        let [from, to] = lines.map(|lines| (cursor + lines * period) as i64);
        let (samples, origin) = self.tape.wind(from, to)?;
        let find = |period, busy| {
            let pulses = Pulses::find(samples, origin as f64, period, busy);
            let syncs = pulses.field_syncs(standard);
            (pulses, syncs)
        };
        let (mut pulses, mut syncs) = find(period, self.busy);
        // The speed may have changed, or what the tips carry.
        let rough = syncs.is_empty().then(|| line_period(&samples[samples.len() * 3 / 4..]));
        if let Some(rough) = rough.flatten().filter(|rough| (0.7..1.4).contains(&(rough / period)))
        {
            let mut tries = [false, true].into_iter().map(|busy| (busy, find(rough, busy)));
            if let Some(found) = tries.find(|(_, (_, syncs))| !syncs.is_empty()) {
                (self.busy, (pulses, syncs)) = found;
            }
        }
        syncs.retain(|sync| self.top(sync) > cursor - period);
        Ok((pulses, syncs))
    }

    /// Where the first whole line of a field starts.
    fn top(&self, sync: &FieldSync) -> f64 {
        let lines_before = (broad_lines(self.standard)[0] - 1) as f64;
        sync.start - (lines_before - if sync.second_field { 0.5 } else { 0.0 }) * sync.period
    }

    fn frame(&mut self, pulses: &Pulses, syncs: &[FieldSync]) -> Result<Look> {
        let (cursor, period, lines) = (self.cursor, self.period, self.standard.lines());
        let firsts = syncs.iter().filter(|sync| !sync.second_field);
        let mut frame_starts = firsts.map(|sync| self.top(sync)).peekable();
        let synced = frame_starts.next_if(|&start| start < cursor + period);
        let following = frame_starts.next();

        let walk =
            Walk::new(pulses, self.standard, 1..=lines + 1, [synced.unwrap_or(cursor), period]);
        let (start, end) = (walk.starts[0], walk.starts[lines]);
        let second_field = walk.starts[broad_lines(self.standard)[1] - 1] + period / 2.0;
        let whole = syncs
            .iter()
            .any(|sync| sync.second_field && (sync.start - second_field).abs() < period / 4.0);
        let framed = synced.is_some() || (whole && self.end == Some(cursor));
        if !(syncs.is_empty() || whole && framed)
            && let Some(look) = self.fields()?
        {
            return Ok(look);
        }
        if end - period >= self.tape.end() as f64 && following.is_none() {
            return Ok(Look::Found(Next::End(self.left_over())));
        }
        if !framed {
            self.cursor = following.unwrap_or(cursor + lines as f64 * period / 4.0);
            return Ok(Look::Again);
        }
        if let Some(gap) = self.gap_before(start, 0.5) {
            return Ok(Look::Found(gap));
        }

        let early = following.filter(|&next| next < end - period / 2.0);
        let fault = early
            .map(|next| format!("it is cut short by {:.1} lines", (end - next) / period))
            .or_else(|| walk.fault(pulses.noisy))
            .or_else(|| {
                (!whole || synced.is_none()).then(|| "a field sync is missing or misplaced".into())
            });
        let fault = fault.or_else(|| self.follow(walk.period()));
        let span = [start as i64 - MARGIN as i64, end as i64 + MARGIN as i64];
        let next = early.unwrap_or(end);
        let keep = (next - LEAD_LINES * self.period) as i64;
        let (mut samples, from) = self.tape.take(span, keep, pulses.blanking);
        // The probe may have read far ahead.
        samples.shrink_to(2 * samples.len());
        let starts = walk.starts.iter().map(|start| start - from as f64).collect();
        let framed = Framed { place: Some(start), ..Framed::new(samples, None, starts, walk.seen) };
        let damaged = fault.is_some();
        Ok(self.show(Next::Frame(framed, fault), [start, next], damaged))
    }

    /// Whole fields that do not make a frame together: a pause, a console, or what a cut leaves.
    fn fields(&mut self) -> Result<Option<Look>> {
        let (pulses, syncs) = self.survey(1.0 + FIELD_SLACK)?;
        let (period, standard, rows) = (self.period, self.standard, self.standard.lines() / 2);
        let length = standard.lines() as f64 / 2.0 * period;
        let tops: Vec<f64> = syncs.iter().map(|sync| self.top(sync)).collect();
        let lasts = |n: usize| Some(tops.get(n + 1)? - tops[n]);
        let whole = |lasts: f64| (lasts / length - 1.0).abs() < FIELD_SLACK;
        let opens_frame = |n: usize| {
            lasts(n).is_some_and(|lasts| (lasts - length - period / 2.0).abs() < 0.7 * period)
                && !syncs[n].second_field
                && syncs[n + 1].second_field
        };
        if !lasts(0).is_some_and(whole) {
            return Ok(None);
        }
        if tops[0] > self.cursor + period {
            self.cursor = tops[0];
            return Ok(Some(Look::Again));
        }
        let ends = tops[1] + (rows - 1) as f64 * period > self.tape.end() as f64;
        let cut = lasts(1).map_or(ends, |lasts| lasts < length && !whole(lasts));
        let paired = !cut && !opens_frame(1);
        // A recording seldom starts or ends between frames.
        if !paired && ends {
            return Ok(Some(Look::Found(Next::End(self.left_over()))));
        }
        if !paired && self.end.is_none() && syncs[0].second_field {
            return Ok(None);
        }
        if let Some(gap) = self.gap_before(tops[0], 0.75) {
            return Ok(Some(Look::Found(gap)));
        }

        let walk = |n: usize| {
            let first = if syncs[n].second_field { standard.second_field_line() } else { 1 };
            Walk::new(&pulses, standard, first..=first + rows, [tops[n], period])
        };
        let walks: Vec<Walk> = (0..=usize::from(paired)).map(walk).collect();
        let next = match lasts(1).filter(|&lasts| whole(lasts)) {
            _ if !paired => tops[1],
            Some(lasts) => tops[1] + lasts,
            None => walks[1].starts[rows],
        };
        let broken = walks.iter().find_map(|walk| walk.fault(pulses.noisy));
        let fault = match broken.or_else(|| self.follow(walks[0].period())) {
            _ if !paired => Some("one of its fields is lost".into()),
            None if self.progressive => None,
            None if syncs[0].second_field == syncs[1].second_field => {
                Some("a field is repeated, as in a pause".into())
            }
            fault => fault.or_else(|| Some("a field is too long or too short".into())),
        };
        let (samples, origin) = self.tape.wind(0, next as i64 + MARGIN as i64)?;
        let field = |(walk, sync): (&Walk, &FieldSync)| {
            let starts: Vec<f64> = walk.starts.iter().map(|at| at - origin as f64).collect();
            let planes = (samples, None);
            let framed = Framed::of_field(standard, planes, &starts, &walk.seen, pulses.blanking);
            let framed = Framed { place: Some(walk.starts[0]), ..framed };
            Field { framed: Some(framed), second: sync.second_field, origin: None }
        };
        let (damaged, fields) = (fault.is_some(), walks.iter().zip(&syncs).map(field).collect());
        Ok(Some(self.show(Next::Fields(fields, fault), [tops[0], next], damaged)))
    }

    /// Takes the period of unbroken lines, and says if they run at the wrong speed.
    fn follow(&mut self, period: f64) -> Option<String> {
        self.period = period.clamp(PERIODS[0], PERIODS[1]);
        self.speed.follow(period);
        self.speed.fault(period)
    }

    fn frames_in(&self, samples: f64) -> f64 {
        samples / self.speed.normal_period(self.period) / self.standard.lines() as f64
    }

    fn gap_before(&mut self, start: f64, least_frames: f64) -> Option<Next> {
        let gap = self.end.map(|end| start - end).filter(|&gap| gap > self.period)?;
        self.end = Some(start);
        self.clock.pass(self.frames_in(gap));
        let message = format!("no frame starts for {:.0} lines", gap / self.period);
        Some(Next::Gap(self.clock.stand_ins(least_frames), message))
    }

    /// Moves past a frame, and shows it as often as keeps time.
    fn show(&mut self, next: Next, [start, end]: [f64; 2], damaged: bool) -> Look {
        (self.cursor, self.end) = (end, Some(end));
        self.first_end.get_or_insert(end / self.period);
        let showings = if damaged { self.clock.showings(self.frames_in(end - start)) } else { 1 };
        self.repeat = (showings == 2).then(|| next.clone());
        Look::Found(match showings {
            0 => Next::Gap(0, "a damaged frame is left out, so that the duration holds".into()),
            _ => next,
        })
    }

    fn left_over(&self) -> Option<String> {
        let lines = (self.tape.end() as f64 - self.end?) / self.period;
        (lines > 2.0).then(|| format!("the last {lines:.0} lines hold no whole frame"))
    }
}
