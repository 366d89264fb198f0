//! Exact clocks from the ECP5's PLLs. The limits are those of its data sheet, FPGA-DS-02012.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

const PHASE_DETECTOR_MHZ: RangeInclusive<f64> = 10.0..=400.0;
const VCO_MHZ: RangeInclusive<f64> = 400.0..=800.0;
/// A link between two PLLs that is no faster than this is easy to route.
const LINK_MHZ: f64 = 100.0;
const DIVIDERS: RangeInclusive<u32> = 1..=128;
const OUTPUTS: [&str; 3] = ["CLKOS", "CLKOS2", "CLKOS3"];

/// One EHXPLLL. CLKOP serves only as feedback, which leaves the VCO free to suit the other outputs.
#[derive(Clone, Debug)]
pub(crate) struct Pll {
    input: String,
    input_divider: u32,
    feedback_divider: u32,
    vco_mhz: f64,
    outputs: Vec<(String, u32)>,
}

impl Pll {
    /// Every setting, with the fastest phase detector first, then the VCO nearest its mid-range.
    fn all(input: &str, input_mhz: f64) -> Vec<Self> {
        let mut all = Vec::new();
        for input_divider in
            DIVIDERS.filter(|&n| PHASE_DETECTOR_MHZ.contains(&(input_mhz / f64::from(n))))
        {
            let vco = |n: u32| input_mhz / f64::from(input_divider) * f64::from(n);
            let mut usable: Vec<u32> = DIVIDERS.filter(|&n| VCO_MHZ.contains(&vco(n))).collect();
            usable.sort_by_key(|&n| (vco(n) - 600.0).abs() as u32);
            all.extend(usable.into_iter().map(|n| Self {
                input: input.into(),
                input_divider,
                feedback_divider: n,
                vco_mhz: vco(n),
                outputs: Vec::new(),
            }));
        }
        all
    }

    fn detector_hz(&self) -> u64 {
        (self.vco_mhz * 1e6 / f64::from(self.feedback_divider)).round() as u64
    }

    /// Takes the clocks that this VCO divides to exactly, and returns the rest.
    fn serve<'a>(&mut self, wanted: &[(&'a str, f64)]) -> Vec<(&'a str, f64)> {
        let unserved = |&(name, mhz): &(&str, f64)| {
            let divider = (self.vco_mhz / mhz).round();
            let exact =
                (self.vco_mhz / mhz - divider).abs() < 1e-9 && DIVIDERS.contains(&(divider as u32));
            self.outputs.extend(exact.then(|| (name.to_owned(), divider as u32)));
            !exact
        };
        wanted.iter().copied().filter(unserved).collect()
    }

    /// `reset` holds the PLL, and the wire `lock` says that it runs.
    pub fn verilog(&self, lock: &str, reset: &str) -> String {
        let Self { input, input_divider, feedback_divider, vco_mhz, .. } = self;
        let (feedback, mut wires, mut settings, mut ports) =
            (format!("{lock}_feedback"), String::new(), String::new(), String::new());
        let outputs =
            self.outputs.iter().zip(OUTPUTS).map(|((net, divider), port)| (net, *divider, port));
        for (net, divider, port) in
            [(&feedback, *feedback_divider, "CLKOP")].into_iter().chain(outputs)
        {
            wires += &format!(", {net}");
            settings += &format!(
                ",\n    .{port}_ENABLE(\"ENABLED\"), .{port}_DIV({divider}), .{port}_CPHASE({}), .{port}_FPHASE(0)",
                divider - 1
            );
            ports += &format!(", .{port}({net})");
        }
        format!(
            "// The VCO runs at {vco_mhz:.3} MHz.
wire {lock}{wires};
(* ICP_CURRENT = \"12\", LPF_RESISTOR = \"8\", MFG_ENABLE_FILTEROPAMP = \"1\", MFG_GMCREF_SEL = \"2\" *)
EHXPLLL #(
    .PLLRST_ENA(\"ENABLED\"), .FEEDBK_PATH(\"CLKOP\"), .CLKI_DIV({input_divider}), .CLKFB_DIV(1){settings}
) {lock}_pll (
    .CLKI({input}), .CLKFB({feedback}), .RST({reset}), .LOCK({lock}){ports},
    .STDBY(1'b0), .PHASESEL0(1'b0), .PHASESEL1(1'b0), .PHASEDIR(1'b1), .PHASESTEP(1'b1), .PHASELOADREG(1'b1),
    .PLLWAKESYNC(1'b0), .ENCLKOP(1'b0)
);
"
        )
    }
}

/// One PLL, or two in cascade, that give the named clocks exactly. Jitter grows as a phase
/// detector slows, so it is the plan whose slowest detector is fastest; then the one with fewer
/// PLLs, then the one whose other detector is fastest.
pub(crate) fn plan(input: &str, input_mhz: f64, wanted: &[(&str, f64)]) -> Option<Vec<Pll>> {
    let single = |input: &str, mhz: f64, wanted: &[(&str, f64)]| {
        Pll::all(input, mhz)
            .into_iter()
            .find_map(|mut pll| pll.serve(wanted).is_empty().then_some(pll))
    };
    let merit = |plan: &Vec<Pll>| {
        let detectors = || plan.iter().map(Pll::detector_hz);
        (detectors().min(), Reverse(plan.len()), detectors().max())
    };
    let mut best = single(input, input_mhz, wanted).map(|pll| vec![pll]);
    for mut first in Pll::all(input, input_mhz) {
        let rest = first.serve(wanted);
        for divider in DIVIDERS {
            let link_mhz = first.vco_mhz / f64::from(divider);
            let slowest_hz = first.detector_hz().min((link_mhz * 1e6).round() as u64);
            if best.as_ref().is_some_and(|best| merit(best).0 > Some(slowest_hz)) {
                break;
            }
            let second = (link_mhz <= LINK_MHZ).then(|| single("cascade", link_mhz, &rest));
            let Some(second) = second.flatten() else { continue };
            let mut plan = vec![first.clone(), second];
            plan[0].outputs.push(("cascade".into(), divider));
            if best.as_ref().is_none_or(|best| merit(&plan) > merit(best)) {
                best = Some(plan);
            }
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Works each clock out again as a fraction, from the dividers alone.
    fn fractions(mhz: u64, wanted: &[(&str, f64)]) -> Vec<(String, u64, u64)> {
        let mut clocks = vec![("in".to_owned(), mhz, 1)];
        for pll in plan("in", mhz as f64, wanted).unwrap() {
            let (_, above, below) =
                clocks.iter().find(|(name, ..)| *name == pll.input).unwrap().clone();
            let (above, below) =
                (above * u64::from(pll.feedback_divider), below * u64::from(pll.input_divider));
            assert!(
                (400 * below..=800 * below).contains(&above)
                    && above >= 10 * below * u64::from(pll.feedback_divider)
            );
            clocks.extend(
                pll.outputs
                    .iter()
                    .map(|(name, divider)| (name.clone(), above, below * u64::from(*divider))),
            );
        }
        clocks
    }

    #[test]
    fn every_clock_of_our_designs_is_exact() {
        let pairs = [(27, 1, 135), (54, 1, 100), (315, 11, 100), (630, 11, 100)];
        for (mhz, (above, below, other)) in pairs.iter().flat_map(|&pair| [(25, pair), (50, pair)])
        {
            let clocks =
                fractions(mhz, &[("video", above as f64 / below as f64), ("other", other as f64)]);
            assert!(clocks.iter().any(|(name, a, b)| name == "video" && a * below == b * above));
            assert!(clocks.iter().any(|(name, a, b)| name == "other" && *a == b * other));
        }
    }

    #[test]
    fn the_slowest_phase_detector_is_as_fast_as_it_can_be() {
        let megahertz = |wanted: &[(&str, f64)]| -> Vec<_> {
            let of = |pll: &Pll| (pll.detector_hz() / 1_000_000, pll.vco_mhz.round() as u32);
            plan("in", 25.0, wanted).unwrap().iter().map(of).collect()
        };
        assert_eq!(megahertz(&[("pal", 27.0)]), [(25, 675)]);
        assert_eq!(megahertz(&[("ntsc", 315.0 / 11.0)]), [(25, 450), (90, 630)]);
        assert_eq!(megahertz(&[("edtv2", 630.0 / 11.0), ("sdram", 100.0)]), [(25, 700), (70, 630)]);
        assert_eq!(megahertz(&[("palplus", 54.0), ("sdram", 100.0)]), [(25, 600), (60, 540)]);
    }

    #[test]
    fn a_clock_out_of_reach_is_refused_and_not_approximated() {
        assert!(plan("in", 25.0, &[("pal_4fsc", 17.734_475)]).is_none());
    }
}
