// A tiny 288p machine on a 25 MHz clock: colour bars under a bouncing square.
module console (
    input wire clock,
    input wire reset,
    output reg [7:0] r, g, b,
    output reg hsync, vsync, de
);
    localparam LINE_CLOCKS = 1600, LINES = 312;
    // The picture is 256 pixels of five clocks each, on 256 lines.
    localparam FIRST_CLOCK = 272, FIRST_LINE = 38, SIDE = 32;

    reg [10:0] clocks;
    reg [8:0] line;
    reg [2:0] part;
    reg [8:0] x;
    reg [7:0] left, top;
    reg leftwards, upwards;

    wire [8:0] y = line - FIRST_LINE;
    wire [7:0] across = x[7:0] - left, down = y[7:0] - top;
    wire in_square = across < SIDE * 3 / 4 && down < SIDE;

    always @(posedge clock) begin
        clocks <= clocks + 1;
        part <= part == 4 ? 0 : part + 1;
        if (part == 4 && !x[8]) x <= x + 1;
        if (clocks == FIRST_CLOCK) {x, part} <= 0;
        if (clocks == LINE_CLOCKS - 1) begin
            clocks <= 0;
            line <= line == LINES - 1 ? 0 : line + 1;
        end
        if (clocks == 0 && line == 0) begin
            left <= leftwards ? left - 1 : left + 1;
            top <= upwards ? top - 1 : top + 1;
            if (left == (leftwards ? 1 : 255 - SIDE * 3 / 4)) leftwards <= !leftwards;
            if (top == (upwards ? 1 : 255 - SIDE)) upwards <= !upwards;
        end
        if (reset) {clocks, line, part, x, left, top, leftwards, upwards} <= 0;

        // Plain pulses are enough: the converter shapes and serrates its own.
        hsync <= !reset && clocks < 64;
        vsync <= !reset && line < 3;
        de <= !x[8] && !y[8];
        r <= in_square ? 255 : x[6] ? 0 : 191;
        g <= in_square ? 255 : x[7] ? 0 : 191;
        b <= in_square ? 255 : x[5] ? 0 : 191;
    end
endmodule
