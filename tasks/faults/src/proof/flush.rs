//! Proves that what a fault does during reset has left the pipeline before any output has a meaning.
//!
//! It follows, beat by beat, which registers may differ. A solver would have to learn that through
//! every adder and multiplier.

use anyhow::Result;

use super::gates::{Bit, Gates, HIGH, LOW};
use super::pair::Pair;

/// What is certain of a register.
#[derive(Clone, Copy, PartialEq)]
enum Known {
    Fixed(Bit),
    /// Both sides have one value.
    Same,
    Apart,
}

type State = Vec<Known>;

/// What holds of both.
fn join(a: &State, b: &State) -> State {
    let one = |(&a, &b)| match (a, b) {
        _ if a == b => a,
        (Known::Apart, _) | (_, Known::Apart) => Known::Apart,
        _ => Known::Same,
    };
    a.iter().zip(b).map(one).collect()
}

/// The state after a clock, and whether an output with a meaning may differ, `beat` beats after
/// reset. A `valid` of `None` may be either.
fn step(
    pair: &Pair<'_>,
    state: &State,
    reset: Bit,
    valid: Option<Bit>,
    beat: usize,
) -> Result<(State, bool)> {
    let mut gates = Gates::new();
    let bits = |known: &Known| match *known {
        Known::Fixed(bit) => [bit; 2],
        Known::Same => [gates.free(); 2],
        Known::Apart => [gates.free(), gates.free()],
    };
    let (state, valid) = (Vec::from_iter(state.iter().map(bits)), valid.unwrap_or(gates.free()));
    let step = pair.step(&mut gates, &state, reset, valid)?;
    let known = |&[a, b]: &[Bit; 2]| match a {
        _ if a != b => Known::Apart,
        LOW | HIGH => Known::Fixed(a),
        _ => Known::Same,
    };
    let shows = pair.outputs.iter().zip(step.differs).any(|(output, differs)| {
        differs != LOW && output.first_beat.is_none_or(|first| valid != LOW && beat >= first)
    });
    Ok((step.next.iter().map(known).collect(), shows))
}

pub fn proves(pair: &Pair<'_>) -> Result<bool> {
    let mut before_reset = vec![Known::Same; pair.state_length()];
    // Sides that are the same must stay so, or the fault is not one of reset.
    let (next, shows) = step(pair, &before_reset, LOW, None, usize::MAX)?;
    if shows || next.contains(&Known::Apart) {
        return Ok(false);
    }
    // A reset may come at any time, and so may meet any state that an earlier one left.
    loop {
        match follow(pair, &before_reset)? {
            None => return Ok(false),
            Some(met) if met == before_reset => return Ok(true),
            Some(met) => before_reset = met,
        }
    }
}

/// What holds of every state from before a reset on, unless a difference may show.
fn follow(pair: &Pair<'_>, before_reset: &State) -> Result<Option<State>> {
    let last = pair.outputs.iter().filter_map(|output| output.first_beat).max().unwrap_or(0);
    let (mut state, mut met) = (step(pair, before_reset, HIGH, None, 0)?.0, before_reset.clone());
    for beat in 0..=last {
        // Any number of idle clocks may come before a beat, and of any clocks after the last.
        let valid = (beat < last).then_some(LOW);
        while state.contains(&Known::Apart) && (pair.is_strobed() || beat == last) {
            let (next, shows) = step(pair, &state, LOW, valid, beat)?;
            match join(&state, &next) {
                _ if shows => return Ok(None),
                wider if wider == state => break,
                wider => state = wider,
            }
        }
        met = join(&met, &state);
        if !state.contains(&Known::Apart) {
            break;
        }
        match step(pair, &state, LOW, Some(HIGH), beat)? {
            (_, true) => return Ok(None),
            (next, false) => state = next,
        }
    }
    Ok(Some(met))
}
