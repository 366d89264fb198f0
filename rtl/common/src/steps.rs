//! The four steps that follow each beat, for primitives that share their arithmetic. Their beats
//! must be four clocks apart or more.
//!
//! A beat may come with the last step of the one before, or after it. So it may take only what was
//! written on one of the first three.

pub(crate) const STEPS: usize = 4;

/// Gives `step`, which counts from 0 to 3 while `stepping` is high.
pub(crate) const COUNTER: &str = "// Four steps follow each beat.
reg [1:0] step;
reg stepping;
always @(posedge clock) begin
    if (reset) begin
        stepping <= 1'b0;
        step <= 2'd0;
    end else begin
        stepping <= enable || stepping && step != 2'd3;
        if (stepping) step <= step + 2'd1;
    end
end
";

/// One of four values, by the step. The first is for step `first`.
pub(crate) fn by_step(values: &[String; STEPS], first: usize) -> String {
    let [a, b, c, d] = std::array::from_fn(|step| &values[(step + STEPS - first) % STEPS]);
    format!("step[1] ? (step[0] ? {d} : {c}) : (step[0] ? {b} : {a})")
}
