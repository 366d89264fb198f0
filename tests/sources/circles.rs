//! A circle from any source, to any system and code, is round on a 16:9 receiver.

use fastrand::Rng;
use widecast::{AnySystem, Aspect, DecodeOptions, EncodeOptions, Input, Plane, Standard};

use super::y4m;
use crate::support::Sandbox;

/// BT.1119 table 2: the first row of 576 and the number of them, and the width of the raster in
/// heights.
fn window(aspect: Aspect) -> [f64; 3] {
    let [top, rows] = match aspect {
        Aspect::Letterbox14x9 => [36.0, 504.0],
        Aspect::Top14x9 => [0.0, 504.0],
        Aspect::Letterbox16x9 | Aspect::WiderLetterbox => [72.0, 432.0],
        Aspect::Top16x9 => [0.0, 432.0],
        _ => [0.0, 576.0],
    };
    [top / 576.0, rows / 576.0, if aspect == Aspect::Full16x9 { 16.0 / 9.0 } else { 4.0 / 3.0 }]
}

/// A white circle on grey, which fills the rows of a window. `frame` is the width in heights.
fn drawing(size: [usize; 2], tags: &str, [top, rows, frame]: [f64; 3]) -> Vec<u8> {
    y4m(size, tags, 2, |_, x, y| {
        let across = ((x as f64 + 0.5) / size[0] as f64 - 0.5) * frame / rows;
        let down = ((y as f64 + 0.5) / size[1] as f64 - top) / rows - 0.5;
        match across.hypot(down) {
            ..0.25 => 220,
            _ if down.abs() < 0.5 => 80,
            _ => 16,
        }
    })
}

const KINDS: usize = 7;

/// Makes a source of one kind, and gives its name and any `--source-aspect` that it needs.
fn source(sandbox: &Sandbox, kind: usize, rng: &mut Rng) -> (&'static str, Option<Aspect>) {
    let (rows, rate, link) = [(576, "25:1", "625"), (480, "30000:1001", "525")][rng.usize(..2)];
    let code = Aspect::ALL[rng.usize(..8)];
    let framed = |code: Aspect, tagged: bool| {
        let [top, height, shape] = window(code);
        let pixel = format!("A{}:702000", (shape * rows as f64 * 1000.0).round());
        let tags = format!("F{rate} It {}", if tagged { &pixel } else { "" });
        drawing([720, rows], &tags, [top, height, shape * 720.0 / 702.0])
    };
    if kind < 3 {
        let shape = [0.6, 1.0, 1.25, 4.0 / 3.0, 1.5, 1.66, 16.0 / 9.0, 1.85, 2.39][rng.usize(..9)];
        let (wide, high) = [(1, 1), (4, 3), (8, 9)][if kind == 1 { 0 } else { rng.usize(..3) }];
        let width = (shape * 200.0 * f64::from(high) / f64::from(wide)) as usize * 2;
        let frame = width as f64 * f64::from(wide) / f64::from(high) / 400.0;
        let tags =
            format!("F24:1 I{} A{wide}:{high}", ['p', 't'][usize::from(kind != 1 && rng.bool())]);
        sandbox.write("x.y4m", drawing([width, 400], &tags, [0.0, 1.0, frame]));
    }
    match kind {
        0 => {}
        1 => drop(sandbox.run("ffmpeg -v error -y -i x.y4m -frames:v 1 x.png")),
        2 => drop(sandbox.run("ffmpeg -v error -y -i x.y4m -c:v ffv1 x.mkv")),
        3 => sandbox.write("x.y4m", framed(Aspect::Full16x9, true)),
        4 => sandbox.write("x.y4m", framed(Aspect::Full4x3, true)),
        _ => sandbox.write("x.y4m", framed(code, false)),
    }
    if kind == 6 {
        let options = format!("--source-aspect {code} --system bt656-{link}");
        sandbox.run(&format!("widecast encode x.y4m {options} -o x.656"));
    }
    (
        ["x.y4m", "x.png", "x.mkv", "x.y4m", "x.y4m", "x.y4m", "x.656"][kind],
        (kind == 5).then_some(code),
    )
}

/// The width and the height of what is brighter than a code.
fn extent(luma: &Plane, code: i16) -> [f64; 2] {
    let is_lit = |x: usize, y: usize| luma.row(y)[x] > code;
    let across = (0..luma.height()).map(|y| (0..720).filter(|&x| is_lit(x, y)).count());
    let down = (0..720).step_by(4).map(|x| (0..luma.height()).filter(|&y| is_lit(x, y)).count());
    [across.max().unwrap() as f64 / 702.0, down.max().unwrap() as f64 / luma.height() as f64]
}

/// Each round gives every system one of its codes and one kind of source. `WIDECAST_CIRCLES` asks
/// for more rounds: 63 reach every code with every kind.
#[test]
fn a_circle_is_round_unless_there_is_a_warning() {
    let rounds = std::env::var("WIDECAST_CIRCLES").map_or(2, |text| text.parse().unwrap());
    let (sandbox, mut rng, mut measured) = (Sandbox::new(), Rng::with_seed(17), 0);
    let draws =
        (0..rounds).flat_map(|round| AnySystem::all().enumerate().map(move |it| (round, it)));
    for (round, (place, system)) in draws {
        let (aspects, output): (&[Aspect], _) = match system {
            AnySystem::Link(_) => (&Aspect::ALL, "out.656"),
            AnySystem::Composite(it) if it.has_helpers() => (&[Aspect::Letterbox16x9], "out.u16"),
            AnySystem::Composite(it) if it.standard() == Standard::Lines625 => {
                (&Aspect::ALL, "out.u16")
            }
            _ => (&[Aspect::Full4x3, Aspect::Letterbox16x9, Aspect::Full16x9], "out.u16"),
        };
        let (kind, mut options) = ((place + 3 * round) % KINDS, EncodeOptions::default());
        let (name, declared) = source(&sandbox, kind, &mut rng);
        options.aspect = aspects.get((place + round) % (aspects.len() + 1)).copied();
        (options.source_aspect, options.frames) = (declared, Some(2));
        let case = format!("kind {kind} as {} {:?}, round {round}", system.name(), options.aspect);
        let (input, output) = (Input::file(sandbox.path(name)), sandbox.path(output));
        let warnings =
            widecast::encode_file(input, system, &output, &options).expect(&case).warnings;
        if let Some(warning) = warnings.first() {
            let is_4x3 =
                kind >= 4 && warning.message.contains("is 4:3 and of the raster's own size");
            assert!(is_4x3 || system.name() == "pal-m", "{case}: {warning}");
            continue;
        }

        let mut shown = DecodeOptions::default();
        (shown.wide_screen, shown.frames) = (true, Some(1));
        let decoded = widecast::decode(&output, &shown, |frame| {
            let [width, height] = extent(&frame.pictures[0].y, 600);
            let roundness = width * 16.0 / 9.0 / height;
            assert!((roundness - 1.0).abs() < 0.025, "{case}: {roundness}");
            // Unless it was forced into a narrower raster, it reaches the edges of the screen.
            let [width, height] = extent(&frame.pictures[0].y, 190);
            let is_forced =
                options.aspect.is_some_and(|it| it != Aspect::Full16x9) || system.name() == "pal-m";
            // At 525 lines there is no code for 14:9, which goes within 4:3.
            let least = if frame.pictures[0].y.height() == 480 { 0.79 } else { 0.84 };
            assert!(is_forced || width.max(height) > least, "{case}: {width} by {height}");
            Ok(())
        });
        measured += decoded.expect(&case).value as usize;
    }
    assert!(measured >= 12 * rounds, "{measured}");
}
