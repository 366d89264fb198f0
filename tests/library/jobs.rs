//! The library's jobs, as a program calls them. The command's tests cover the files that they write.

use std::sync::mpsc;

use widecast::{
    AnySystem, Aspect, DecodeOptions, EncodeOptions, Engine, Error, Event, Input, Link, Monitor,
    Pattern, Picture, Plane, SimulateOptions, Standard, System, WarningKind, Word,
};

use crate::support::Sandbox;

fn options(change: impl FnOnce(&mut EncodeOptions)) -> EncodeOptions {
    let mut options = EncodeOptions::default();
    change(&mut options);
    options
}

fn bars() -> Input {
    Input::pattern(Pattern::Bars)
}

#[test]
fn every_system_in_the_table_streams_the_frames_of_its_file() {
    let (sandbox, options) = (Sandbox::new(), options(|o| (o.start, o.frames) = (3, Some(1))));
    for &system in System::ALL {
        let mut frames = Vec::new();
        let keep = |frame| {
            frames.push(frame);
            Ok(())
        };
        assert_eq!(widecast::encode(bars(), system, &options, keep).unwrap().value, 1);
        let [frame] = &frames[..] else { panic!("{system:?} gave {} frames", frames.len()) };
        let shape = (frame.codes.width(), frame.colour_frame);
        assert_eq!(shape, (system.raster.line_samples, 3 % system.colour_frames), "{system:?}");

        let name = system.name;
        sandbox.run(&format!(
            "widecast encode pattern:bars --system {name} --start 3 --frames 1 -o x.u16"
        ));
        let bytes = frame.codes.samples().iter().map(|code| code.to_le_bytes());
        assert!(bytes.eq(sandbox.read("x.u16").as_chunks().0.iter().copied()), "{system:?}");
    }
}

#[test]
fn pictures_in_memory_come_back_through_a_link() {
    let (sandbox, standard) = (Sandbox::new(), Standard::Lines525);
    let (link, mut bytes) = (Link::bt656(standard), Vec::new());
    let clip = [100, 200, 300].map(|luma| Picture::flat(standard, [luma, 400, 600]));
    let input = Input::pictures(standard, Aspect::Full16x9, clip.clone());
    let keep = |frame: Vec<u8>| {
        bytes.extend(frame);
        Ok(())
    };
    widecast::encode_link(input, link, &EncodeOptions::default(), keep).unwrap();
    sandbox.write("x.656", bytes);

    let (mut options, mut seen) = (DecodeOptions::default(), Vec::new());
    options.start = 1;
    let outcome = widecast::decode(sandbox.path("x.656"), &options, |frame| {
        assert!(frame.pictures == clip[frame.index as usize..][..1]);
        seen.push((frame.index, frame.system, frame.aspect));
        Ok(())
    });
    assert_eq!(outcome.unwrap().value, 2);
    assert_eq!(seen, [1, 2].map(|index| (index, AnySystem::Link(link), Aspect::Full16x9)));
}

#[test]
fn warnings_are_both_heard_and_returned() {
    let (sender, heard) = mpsc::channel();
    let monitor = Monitor::new(move |event| {
        let told = if let Event::Warning(w) = event { w.to_string() } else { format!("{event:?}") };
        sender.send(told).unwrap();
    });
    let options = options(|o| (o.wss, o.frames, o.monitor) = (Word::Raw(0), Some(2), monitor));
    let input =
        Input::pictures(Standard::Lines625, Aspect::Full4x3, [Picture::black(Standard::Lines625)]);
    let outcome = widecast::encode(input, System::PAL, &options, |_| Ok(())).unwrap();

    let [parity, short] = &outcome.warnings[..] else { panic!("{outcome:?}") };
    assert_eq!([parity.kind, short.kind], [WarningKind::Signalling, WarningKind::Length]);
    assert_eq!(short.message, "the clip in memory ended after 1 of the 2 frames asked for");
    let counting = "Counting(\"encoding\", Some(2))";
    let expected = [counting, &parity.message, "Frame", &short.message, "Finished"];
    assert_eq!(heard.try_iter().collect::<Vec<_>>(), expected);
}

#[test]
fn a_damaged_video_is_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.run("ffmpeg -v error -f lavfi -i testsrc=s=64x48:r=25:d=0.16 -c:v ffv1 whole.mkv");
    let whole = sandbox.read("whole.mkv");
    sandbox.write("cut.mkv", &whole[..whole.len() * 2 / 3]);
    let input = Input::file(sandbox.path("cut.mkv"));
    let outcome = widecast::encode(input, System::PAL, &options(|_| ()), |_| Ok(())).unwrap();
    let [warning] = &outcome.warnings[..] else { panic!("{outcome:?}") };
    assert!(warning.kind == WarningKind::Damage && warning.message.contains("cut.mkv is damaged"));
}

#[test]
fn lines_that_the_run_never_reaches_are_a_warning() {
    let sandbox = Sandbox::new();
    let mut options = options(|o| (o.engine, o.frames) = (Engine::Rtl, Some(1)));
    (options.vcd, options.vcd_lines) = (Some(sandbox.path("x.vcd")), 626..=630);
    let outcome = widecast::encode(bars(), System::PAL, &options, |_| Ok(())).unwrap();
    let [warning] = &outcome.warnings[..] else { panic!("{outcome:?}") };
    assert!(warning.message.contains("the VCD is empty") && sandbox.path("x.vcd").exists());
}

#[test]
fn an_error_from_the_caller_stops_an_endless_clip() {
    let endless = std::iter::repeat(Picture::black(Standard::Lines625));
    let input = Input::pictures(Standard::Lines625, Aspect::Full4x3, endless);
    let stopped = widecast::encode(input, System::PAL, &options(|_| ()), |_| Err(Error::msg("no")));
    assert_eq!(stopped.unwrap_err().to_string(), "no");
}

#[test]
fn what_the_command_line_would_refuse_is_an_error_and_no_panic() {
    let refusal = |input, system, change: fn(&mut EncodeOptions)| {
        let error = widecast::encode(input, system, &options(change), |_| Ok(())).unwrap_err();
        format!("{error:#}")
    };
    type Case = (System, fn(&mut EncodeOptions), &'static str);
    let cases: [Case; 7] = [
        (System::PAL, |o| o.gcr = true, "--gcr does not apply to --system pal"),
        (System::PAL_M, |o| o.station_bits = 1, "--station-bits does not apply to --system pal-m"),
        (System::PAL_M, |o| o.wss = Word::Raw(8), "--wss does not apply to --system pal-m"),
        (System::NTSC, |o| o.station_bits = 4, "--station-bits 4 is not in 0 to 3"),
        (System::PAL, |o| o.start = u64::MAX, "--start 18446744073709551615 is not in"),
        (System::PAL, |o| o.frames = Some(0), "--frames 0 is not in"),
        (System::PAL, |o| o.vcd_lines = 0..=4, "--vcd-lines 0 is not in 1 to 4"),
    ];
    for (system, change, cause) in cases {
        let said = refusal(bars(), system, change);
        assert!(said.contains(cause), "{said}");
    }
    let off = options(|o| (o.wss, o.frames) = (Word::Off, Some(1)));
    widecast::encode(bars(), System::PAL_M, &off, |_| Ok(())).unwrap();

    for (cb, cause) in [
        (Plane::filled(720, 576, 512), "picture 0 has Cb of 720 by 576, not 360 by 576"),
        (Plane::filled(360, 576, -1), "picture 0 has Cb codes outside 0 to 1023"),
    ] {
        let picture = Picture { cb, ..Picture::black(Standard::Lines625) };
        let input = Input::pictures(Standard::Lines625, Aspect::Full4x3, [picture]);
        let said = refusal(input, System::PAL, |_| ());
        assert!(said.contains(cause), "{said}");
    }

    let mut options = SimulateOptions::default();
    options.engine = Engine::Model;
    assert!(
        widecast::simulate("round", &options).unwrap_err().to_string().contains("needs the rtl")
    );
}
