//! The receiver's timing.

use widecast_rtl_common::prelude::*;
use widecast_spec::studio::link::{Fields, Link};
use widecast_spec::studio::timing::FLYWHEEL_LINES;

use super::timing_code::TimingCode;
use crate::place::{ByLink, LineSet, Place};

/// Gives each word of a BT.656 or BT.1302 stream its place, and counts on through lost codes.
///
/// Two EAVs one line length apart give the link and the start of the line. A change of F, seen over
/// four lines of vertical blanking, gives the line number. Lock is lost when either disagrees with
/// the count, when F or V is wrong twice running, or after [`FLYWHEEL_LINES`] lost EAVs. V may fall
/// early at 525 lines, as older equipment has it. Words pass unchanged.
#[derive(LogicBlock, SmartDefault)]
pub struct Flywheel {
    pub word: Signal<In, U<10>>,
    pub out_word: Signal<Out, U<10>>,
    pub out_place: Reg<Place, Out>,
    /// High at the first word of a code with one wrong bit.
    pub corrected: Reg<Bit, Out>,
    /// High at the first word of a code with two.
    pub uncorrectable: Reg<Bit, Out>,

    code: TimingCode,
    #[default(Delay::new(Flywheel::LATENCY))]
    words: Delay<U<10>>,
    #[default(Param::each(Link::ALL.map(Link::line_words)))]
    line_words: Vec<Param>,
    #[default(ByLink::new(|link| link.line_words() - 1))]
    last_index: ByLink,
    #[default(ByLink::new(|link| link.standard.lines()))]
    last_line: ByLink,
    #[default([0, 1].map(|f| ByLink::new(|link| Fields::of(link.standard).first_lines[f] + 1)).into())]
    after_change: Vec<ByLink>,
    /// The lines on which each pair of F and V is right.
    #[default((0..4).map(|fv| LineSet::new(|s, line| Fields::of(s).accepts(line, fv >= 2, fv % 2 == 1))).collect())]
    accepted: Vec<LineSet>,

    /// Words since the last EAV. It stops at all ones.
    #[default(Reg::new(0xfff))]
    since_eav: Reg<U<12>>,
    /// The link and the index are known.
    aligned: Reg<Bit>,
    /// The line is known, so lock follows at the next EAV.
    numbered: Reg<Bit>,
    lost_eavs: Reg<U<5>>,
    was_wrong: Reg<Bit>,
    /// For the last three lines, newest lowest: an EAV came with V set, and its F.
    recent_blanking: Reg<U<3>>,
    recent_f: Reg<U<3>>,

    eav: Signal<Local, Bit>,
    due: Signal<Local, Bit>,
    next_line: Signal<Local, U<10>>,
    wrong: Signal<Local, Bit>,
    keeps_count: Signal<Local, Bit>,
    found_line: Signal<Local, U<10>>,
}

impl Flywheel {
    pub const LATENCY: usize = TimingCode::LATENCY + latency::REGISTER;
}

impl Logic for Flywheel {
    #[hdl_gen]
    fn update(&mut self) {
        self.code.word.next = self.word.val();
        self.words.x.next = self.word.val();
        self.out_word.next = self.words.y.val();
        connect!(self.code => self: corrected, uncorrectable);
        self.eav.next = self.code.found.val() && self.code.h.val();

        // The count.
        self.last_index.link.next = self.out_place.val().link;
        self.last_line.link.next = self.out_place.val().link;
        self.due.next = self.out_place.val().index == self.last_index.value.val();
        self.next_line.next = (self.out_place.val().line + 1).into();
        if self.out_place.val().line == self.last_line.value.val() {
            self.next_line.next = 1.into();
        }
        self.out_place.next.index = (self.out_place.val().index + 1).into();
        if self.due.val() {
            self.out_place.next.index = 0.into();
            self.out_place.next.line = self.next_line.val();
        }

        // What the flags say of the count.
        self.wrong.next = false;
        for fv in 0..self.accepted.len() {
            self.accepted[fv].link.next = self.out_place.val().link;
            self.accepted[fv].line.next = self.next_line.val();
            if self.code.f.val() == (fv >= 2) && self.code.v.val() == ((fv & 1) == 1) {
                self.wrong.next = !self.accepted[fv].holds.val();
            }
        }
        self.keeps_count.next = self.lost_eavs.val() != FLYWHEEL_LINES;
        if self.eav.val() {
            self.keeps_count.next = !(self.wrong.val() && self.was_wrong.val());
        }
        self.after_change[0].link.next = self.out_place.val().link;
        self.after_change[1].link.next = self.out_place.val().link;
        self.found_line.next = self.after_change[0].value.val().into();
        if self.code.f.val() {
            self.found_line.next = self.after_change[1].value.val().into();
        }

        if self.due.val() && self.aligned.val() {
            self.recent_blanking.next =
                ((self.recent_blanking.val() << 1) | (self.eav.val() && self.code.v.val())).into();
            self.recent_f.next = ((self.recent_f.val() << 1) | self.code.f.val()).into();
            self.numbered.next = self.numbered.val() && self.keeps_count.val();
            self.out_place.next.locked = self.numbered.val() && self.keeps_count.val();
            if self.eav.val() {
                self.was_wrong.next = self.wrong.val();
                self.lost_eavs.next = 0.into();
            } else {
                self.aligned.next = self.keeps_count.val();
                self.lost_eavs.next = (self.lost_eavs.val() + 1).into();
            }
            if self.eav.val()
                && self.code.v.val()
                && self.recent_blanking.val() == 0b111
                && ((self.code.f.val() && self.recent_f.val() == 0b001)
                    || (!self.code.f.val() && self.recent_f.val() == 0b110))
            {
                self.out_place.next.line = self.found_line.val();
                self.numbered.next = true;
                self.was_wrong.next = false;
                if self.found_line.val() != self.next_line.val() {
                    self.out_place.next.locked = false;
                }
            }
        }

        // A whole line that the count did not foresee starts everything again.
        for link in 0..self.line_words.len() {
            if self.eav.val()
                && self.since_eav.val() == self.line_words[link].val()
                && !(self.due.val() && self.aligned.val() && self.out_place.val().link == link)
            {
                self.out_place.next.link = link.into();
                self.out_place.next.line = 1.into();
                self.out_place.next.index = 0.into();
                self.out_place.next.locked = false;
                self.aligned.next = true;
                self.numbered.next = false;
                self.lost_eavs.next = 0.into();
                self.was_wrong.next = false;
                self.recent_blanking.next = 0.into();
            }
        }
        if self.eav.val() {
            self.since_eav.next = 1.into();
        } else if self.since_eav.val() != 0xfff {
            self.since_eav.next = (self.since_eav.val() + 1).into();
        }
    }
}
