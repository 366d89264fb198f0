module top (input wire clock, input wire [3:0] buttons, output wire led);
    reg [3:0] started = 0, pressed = 0, level = 0;
    always @(posedge clock) begin
        started <= {started[2:0], 1'b1};
        {level, pressed} <= {pressed, buttons};
    end
    widecast_dimmer dimmer (.clock(clock), .reset(!started[3]), .valid(1'b1), .level(level), .lit(led));
endmodule
