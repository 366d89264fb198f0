// What the ECP5's PLL and pad cells do, as far as our tops use them. These models are our own.
`timescale 1ps / 1fs

// It measures its input, and divides the VCO that the feedback path through CLKOP would settle on.
module EHXPLLL #(
    parameter PLLRST_ENA = "", FEEDBK_PATH = "", CLKI_DIV = 1, CLKFB_DIV = 1,
    CLKOP_ENABLE = "", CLKOP_DIV = 1, CLKOP_CPHASE = 0, CLKOP_FPHASE = 0,
    CLKOS_ENABLE = "", CLKOS_DIV = 0, CLKOS_CPHASE = 0, CLKOS_FPHASE = 0,
    CLKOS2_ENABLE = "", CLKOS2_DIV = 0, CLKOS2_CPHASE = 0, CLKOS2_FPHASE = 0
) (
    input CLKI, CLKFB, RST, STDBY, PHASESEL0, PHASESEL1, PHASEDIR, PHASESTEP, PHASELOADREG, PLLWAKESYNC, ENCLKOP,
    output CLKOP,
    output reg LOCK = 0, CLKOS = 0, CLKOS2 = 0
);
    real since, vco_ps;
    // Even, so that related outputs stay in step for ever.
    longint vco_fs;
    initial begin
        #1000 wait (!RST);
        @(posedge CLKI) since = $realtime;
        @(posedge CLKI) vco_ps = ($realtime - since) * CLKI_DIV / (CLKFB_DIV * CLKOP_DIV);
        if (vco_ps < 1250 || vco_ps > 2500) $fatal(1, "the VCO is outside 400 to 800 MHz");
        vco_fs = 2 * longint'(500 * vco_ps);
        LOCK = 1;
    end
    if (CLKOS_DIV > 0) initial begin
        wait (LOCK);
        forever #(vco_fs * CLKOS_DIV / 2000.0) CLKOS = !CLKOS;
    end
    if (CLKOS2_DIV > 0) initial begin
        wait (LOCK);
        forever #(vco_fs * CLKOS2_DIV / 2000.0) CLKOS2 = !CLKOS2;
    end
endmodule

module IFS1P3DX (input SCLK, SP, CD, D, output reg Q = 0);
    always @(posedge SCLK) Q <= !CD && (SP ? D : Q);
endmodule

module IFS1P3BX (input SCLK, SP, PD, D, output reg Q = 1);
    always @(posedge SCLK) Q <= PD || (SP ? D : Q);
endmodule

module OFS1P3BX (input SCLK, SP, PD, D, output reg Q = 1);
    always @(posedge SCLK) Q <= PD || (SP ? D : Q);
endmodule

// D0 shows while the clock is high, and D1 while it is low. The real cell takes some clocks longer.
module ODDRX1F (input SCLK, RST, D0, D1, output Q);
    reg first = 0, second = 0;
    always @(posedge SCLK) {second, first} <= RST ? 2'b00 : {D1, D0};
    assign Q = SCLK ? first : second;
endmodule

module BB (inout B, input I, T, output O);
    assign B = T ? 1'bz : I;
    assign O = B;
endmodule
