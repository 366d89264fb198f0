// A board round a design's top: an oscillator, a BT.656 source, an SDRAM chip and a recorder.
// The test defines the macros.
`timescale 1ps / 1fs

module board;
    reg board_clock = 0, bt656_clock = 0, powering_up = 1;
    reg [9:0] bt656_data = 0;
    wire [5:0] buttons = `BUTTONS;
    wire [3:0] switches = 4'b0011, preview, sdram_dqm;
    wire [7:0] leds;
    wire [9:0] dac, bt656_out;
    wire [12:0] sdram_a;
    wire [1:0] sdram_ba, held_high;
    wire uart_rx = 1, uart_tx, sdi, dac_clock, bt656_out_clock;
    wire sdram_clock, sdram_cke, sdram_cs_n, sdram_ras_n, sdram_cas_n, sdram_we_n;
`ifdef SDRAM_BITS
    wire [`SDRAM_BITS-1:0] sdram_d;
`endif

    top fpga (`PINS);

    always #(`BOARD_PERIOD_PS / 2.0) board_clock = !board_clock;

`ifdef HOLDS_HIGH
    always @(posedge board_clock) if (held_high != 2'b11) $fatal(1, "the ESP32's GPIO0 is not high");
`endif

    // The source is plugged in after power-up, and changes its data on its falling edge.
    integer source, high;
    initial begin
        source = $fopen("source.bin", "rb");
        #(100e6);
        for (high = $fgetc(source); high >= 0; high = $fgetc(source)) begin
            bt656_data = high << 8 | $fgetc(source);
            #(`SOURCE_PERIOD_PS / 2.0) bt656_clock = 1;
            #(`SOURCE_PERIOD_PS / 2.0) bt656_clock = 0;
        end
    end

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
        if (!powering_up && violations != 0) $fatal(1, "the SDRAM's rules are broken: %b", violations);
        if (sdram_cs_n || sdram_dqm != 0) $fatal(1, "the SDRAM is not selected, or is masked");
        // Its access time, and the round trip through pads and board.
        #8000 returned = read_data;
    end
`endif

    // A line of the record is a sample in hexadecimal. The last is the femtoseconds that they took.
    integer record, count = 0;
    real first_ps;
    initial record = $fopen("record.txt", "w");
    always @(`RECORD_AT) begin
        `RECORD_DELAY
        if (count == 0) first_ps = $realtime;
        $fwrite(record, "%h\n", `RECORDED);
        count = count + 1;
        if (count == `SAMPLES) begin
            $fwrite(record, "%h\n", longint'(($realtime - first_ps) * 1000));
            $fclose(record);
            $finish;
        end
    end
endmodule
