// A board round a design's top: an oscillator, a BT.656 source with its I2C port or an ADC, an SDRAM
// chip and a recorder.
// The macros are defined before it. It reads the source's words, high byte first, and
// prints lines: a sample in hexadecimal, or a word and what it says.
`timescale 1ps / 1fs

module board;
    localparam STDIN = 32'h8000_0000;
    reg board_clock = 0, bt656_clock = 0, powering_up = 1;
    reg [9:0] bt656_data = 0;
    reg [11:0] adc = 0;
    reg [3:0] switches_on = 0;
    wire [5:0] buttons = `BUTTONS;
    wire [3:0] switches = `SWITCHES, preview, sdram_dqm, tmds;
    wire [7:0] leds;
    wire [9:0] dac, bt656_out;
    wire [12:0] sdram_a;
    wire [1:0] sdram_ba;
    wire uart_rx = 1, uart_tx, sdi, dac_clock, adc_clock, bt656_out_clock;
    wire sdram_clock, sdram_cke, sdram_cs_n, sdram_ras_n, sdram_cas_n, sdram_we_n;
`ifdef SDRAM_BITS
    wire [`SDRAM_BITS-1:0] sdram_d;
`endif
`ifdef I2C
    tri1 i2c_scl, i2c_sda;
`endif
`ifdef HELD_PINS
    wire [`HELD_PINS-1:0] held_high;
    always @(posedge board_clock) if (!(&held_high)) $display("fault a held_high pin is low");
`endif

    top fpga (`PINS);

    always #(`BOARD_PERIOD_PS / 2.0) board_clock = !board_clock;

`ifdef SOURCE_PERIOD_PS
    // The source is plugged in after power-up, and changes its data on its falling edge.
    integer high;
    initial begin
        void'($value$plusargs("switches=%d", switches_on));
        #(100e6);
        for (high = $fgetc(STDIN); high >= 0; high = $fgetc(STDIN)) begin
            bt656_data = high << 8 | $fgetc(STDIN);
            #(`SOURCE_PERIOD_PS / 2.0) bt656_clock = 1;
            #(`SOURCE_PERIOD_PS / 2.0) bt656_clock = 0;
        end
        $display("fault the source has no more words");
        $finish;
    end
`endif

`ifdef I2C
    // It acknowledges every byte, at any address.
    reg [7:0] heard;
    reg [3:0] heard_bits = 0;
    reg acknowledging = 0, scl_was = 1, sda_was = 1;
    assign i2c_sda = acknowledging ? 1'b0 : 1'bz;
    always @(posedge board_clock) begin
        {scl_was, sda_was} <= {i2c_scl, i2c_sda};
        if (scl_was && i2c_scl && sda_was && !i2c_sda) begin
            heard_bits <= 0;
            $display("i2c-start 0");
        end else if (!scl_was && i2c_scl) begin
            heard <= {heard[6:0], i2c_sda};
            heard_bits <= heard_bits == 8 ? 0 : heard_bits + 1;
        end else if (scl_was && !i2c_scl) begin
            acknowledging <= heard_bits == 8;
            if (heard_bits == 8) $display("i2c-byte %h", heard);
        end
    end
`endif

`ifdef SDRAM_BITS
    wire driven = !fpga.sdram_d_pad[0].floating;
    wire [11:0] violations;
    wire [31:0] read_data;
    reg [31:0] returned;
    widecast_chip chip (
        .clock(sdram_clock), .reset(powering_up), .sdram_command({sdram_ras_n, sdram_cas_n, sdram_we_n}),
        .sdram_bank(sdram_ba), .sdram_address(sdram_a), .sdram_data(sdram_d), .sdram_drive(driven),
        .read_data(read_data), .violations(violations), .transferring()
    );
    assign sdram_d = driven ? {`SDRAM_BITS{1'bz}} : returned;
    always @(posedge sdram_clock) begin
        powering_up <= 0;
        if (!powering_up && violations != 0) $display("sdram %h", violations);
        if (sdram_cs_n || sdram_dqm != 0) $display("fault the SDRAM is not selected, or is masked");
        // Its access time, and the round trip through pads and board.
        #8000 returned = read_data;
    end
`endif

    // The first 2^14 samples are timed, in femtoseconds.
    longint count = 0;
    real first_ps;
    task record(input [9:0] sample);
        if (count == 0) first_ps = $realtime;
        if (count == 1 << 14) $display("timed %h", longint'(($realtime - first_ps) * 1000));
        count = count + 1;
        $display("%h", sample);
    endtask

`ifdef DAC
    // From the first code of frame 0.
    reg [`DAC_CLOCKS-1:0] started = 0;
    always @(`DAC_EDGE) begin
        if (started[`DAC_CLOCKS-1]) record(`DAC);
        started <= started << 1 | (started[0] || fpga.core_frame_starts);
    end
`elsif SCREEN
    // The ADC's data changes 25 ns after its clock, as an AD9280's does.
    integer upper;
    always @(posedge adc_clock) begin
        upper = $fgetc(STDIN);
        #25000 adc = upper << 8 | $fgetc(STDIN);
    end

    // A pixel is five ones and then five zeros on the clock's lane.
    reg [9:0] lane [0:3];
    always @(fpga.serial_clock) begin
        #1000 for (int n = 0; n < 4; n++) lane[n] = {tmds[n], lane[n][9:1]};
        if (lane[3] == 10'b0000011111) for (int n = 0; n < 3; n++) record(lane[n]);
    end
`elsif SERIAL
    // Eight bits at a time, the first lowest.
    reg [7:0] bits;
    reg [2:0] bit_index = 0;
    always @(fpga.serial_clock) begin
        #1000 bits = {sdi, bits[7:1]};
        bit_index = bit_index + 1;
        if (bit_index == 0) record(bits);
    end
`else
    always @(posedge bt656_out_clock) record(bt656_out);
`endif
endmodule
