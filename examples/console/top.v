// The console as PAL, on the 4-bit DAC of a ULX3S's jack.
module top (input wire clock, output wire [3:0] video);
    reg [3:0] started = 0;
    always @(posedge clock) started <= {started[2:0], 1'b1};
    wire reset = !started[3];

    wire [7:0] r, g, b;
    wire hsync, vsync, de;
    wire [9:0] code, shaped;
    console console (
        .clock(clock), .reset(reset), .r(r), .g(g), .b(b), .hsync(hsync), .vsync(vsync), .de(de)
    );
    widecast_rgb_to_composite converter (
        .clock(clock), .reset(reset), .r(r), .g(g), .b(b), .hsync(hsync), .vsync(vsync), .de(de),
        .send_wss(1'b1), .wss(14'h0008), .code(code), .luma(), .chroma()
    );
    widecast_dac_noise_shaper dac (
        .clock(clock), .reset(reset), .valid(1'b1), .code(code), .out_code(shaped)
    );
    assign video = shaped[3:0];
endmodule
