//! The engine in the receiving direction. Each system's own tests run it as an encoder.

use widecast::engine::{Runner, Trace};
use widecast::{Depth, Engine, Link, Mismatch, Picture, Result, Standard};
use widecast_model::codec::Memoryless;
use widecast_model::studio::multiplex::Multiplex;

use super::receiver::Receiver;
use crate::support::Sandbox;

const LINK: Link = Link::bt656(Standard::Lines625);
/// The engine is started part of the way into a clip.
const FIRST: u64 = 5;

/// The model of a receiver, with a fault that it adds to each picture.
struct Model(fn(&mut Picture));

impl Memoryless for Model {
    type Input = Multiplex;
    type Output = Picture;

    fn frame(&self, _: u64, frame: &Multiplex) -> Picture {
        let mut picture = frame.picture();
        self.0(&mut picture);
        picture
    }
}

fn noise(seed: u64) -> Picture {
    let mut random = fastrand::Rng::with_seed(seed);
    Picture::from_fn(LINK.standard, |_, _| [(); 3].map(|()| random.i16(4..=1019)))
}

fn receive(engine: Engine, model: &Model, sent: &[Picture]) -> Result<Vec<(u64, Picture)>> {
    let (sandbox, mut received) = (Sandbox::new(), Vec::new());
    let view = widecast_sim::View { path: sandbox.path("receiver.vcd"), signals: Vec::new() };
    let trace = Trace { view, frame: FIRST, lines: 1..=1 };
    let words = sent.iter().map(|picture| Ok(Multiplex::new(LINK, picture, Depth::Ten)));
    let keep = |index, picture| {
        received.push((index, picture));
        Ok(())
    };
    let runner = Runner::new(Receiver(LINK), engine, FIRST, Some(trace))?;
    assert!(!runner.run(model, words, FIRST..u64::MAX, keep)?.empty_trace);
    Ok(received)
}

#[test]
fn a_receiver_gives_the_pictures_that_were_sent_on_every_engine() {
    let sent = [1, 2].map(noise);
    for engine in [Engine::Model, Engine::Rtl, Engine::Netlist] {
        let received = receive(engine, &Model(|_| ()), &sent).unwrap();
        assert!(received.into_iter().eq((FIRST..).zip(sent.clone())), "{engine}");
    }
}

#[test]
fn a_receiver_that_differs_from_its_model_is_caught_at_that_sample() {
    let wrong = Model(|picture| picture.cr.row_mut(2)[7] ^= 1);
    let error = receive(Engine::Rtl, &wrong, &[noise(1)]).unwrap_err();
    let Mismatch { port, beat, model, rtl, .. } = error.downcast().unwrap();
    // Row 2 is line 24, and Cr 7 comes with the luma of column 15.
    assert_eq!((port.as_str(), beat, model ^ rtl), ("out_c", 23 * 1728 + 288 + 31, 1));
}
