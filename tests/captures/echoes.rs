//! Echoes, and the ghost-cancellation reference.

use super::*;

/// The delay and the gain of each echo that `inspect` reports.
fn echoes(sandbox: &Sandbox, name: &str) -> Vec<[f64; 2]> {
    let found = inspect(sandbox, name);
    assert!(found["reference_frames"].as_u64() > Some(0), "{name} has no reference");
    let echo = |echo: &Value| ["delay_us", "gain"].map(|key| echo[key].as_f64().unwrap());
    found["echoes"].as_array().unwrap().iter().map(echo).collect()
}

#[test]
fn echoes_are_measured_and_cancelled_from_the_first_frame() {
    let sandbox = Sandbox::new();
    for (system, paths, options) in [
        ("palplus", &[[-0.8, 0.1], [3.1, 0.25]][..], "--gain 0.7"),
        ("palplus", &[[0.6, -0.2], [11.3, 0.1], [33.0, 0.08]], "--gain 0.7 --output-rate 20M"),
        // It lifts sync pulses out of the framer's sight.
        ("palplus", &[[20.0, 0.3]], "--gain 0.6"),
        ("edtv2", &[[-1.5, -0.08], [7.7, 0.2]], "--gain 0.7"),
    ] {
        record(&sandbox, "x.s16", &[(&format!("{system} --gcr"), 5)]);
        let added: String = paths.iter().map(|[us, gain]| format!(" --echo={us}:{gain}")).collect();
        sandbox.run(&format!("widecast channel x.s16 -o y.s16 --snr 52 {options}{added}"));
        let found = echoes(&sandbox, "y.s16");
        assert_eq!(inspect(&sandbox, "y.s16")["damaged_frames"], serde_json::json!([]), "{added}");
        let close = |(a, b): (&[f64; 2], &[f64; 2])| (0..2).all(|n| (a[n] - b[n]).abs() < 0.01);
        assert!(found.len() == paths.len() && found.iter().zip(paths).all(close), "{found:?}");
        let [clean, cleared, kept] = ["x.s16", "y.s16", "y.s16 --keep-echoes"]
            .map(|arguments| decode_warned(&sandbox, arguments).0.pictures);
        let scores = [&cleared, &kept].map(|pictures| worst_psnr(pictures, &clean));
        assert!(scores[0] > 38.0 && scores[1] < 28.0, "{system}{added}: {scores:?}");
    }
    assert!(sandbox.run("widecast inspect y.s16").contains("at 7.70 us late"));
    let whole = decode(&sandbox, "y.s16").pictures;
    assert!(decode(&sandbox, "y.s16 --start 4").pictures == whole[whole.len() * 4 / 5..]);
}

#[test]
fn a_signal_without_echoes_is_left_alone() {
    let sandbox = Sandbox::new();
    for system in ["palplus", "edtv2"] {
        record(&sandbox, "x.u16", &[(&format!("{system} --gcr"), 3)]);
        sandbox.run("widecast convert x.u16 -o same.u16");
        assert!(sandbox.read("same.u16") == sandbox.read("x.u16"), "{system}");
        for options in ["--snr 24", "--bandwidth 3M", "--wander 3 --output-rate 20M"] {
            sandbox.run(&format!("widecast channel x.u16 -o y.s16 --gain 0.7 {options}"));
            assert_eq!(echoes(&sandbox, "y.s16"), [[0.0; 2]; 0], "{system} {options}");
        }
    }
    // A dropout in one frame's chirp.
    record(&sandbox, "x.s16", &[("palplus --gcr", 4)]);
    let mut signal = sandbox.read("x.s16");
    signal[PAL_FRAME_BYTES + 2 * (317 * 864 + 280)..][..100].fill(0);
    sandbox.write("x.s16", signal);
    assert!(echoes(&sandbox, "x.s16").is_empty());
}

#[test]
#[ignore = "needs the reference data"]
fn the_philips_generators_reference_serves() {
    let sandbox = Sandbox::new();
    sandbox.borrow("signals/philips/philips_4_3.u16.xz", "x.u16");
    assert!(echoes(&sandbox, "x.u16").is_empty());
    sandbox.run("widecast channel x.u16 -o y.s16 --echo 5.2:0.3 --gain 0.6");
    sandbox.run("widecast channel x.u16 -o z.s16 --gain 0.6");
    let [cleared, clean] = ["y.s16", "z.s16"].map(|name| decode(&sandbox, name).pictures);
    assert!(worst_psnr(&cleared, &clean) > 42.0, "{}", worst_psnr(&cleared, &clean));
}
