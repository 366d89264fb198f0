
// The core with a memory behind it, which answers late and refuses a quarter of all clocks.
module @MODULE@ (
@PORTS@
);
    wire memory_request_valid, memory_request_write, memory_reply_ready, memory_reply_valid, willing;
    wire [@TOP_ADDRESS_BIT@:0] memory_request_address;
    wire [31:0] memory_request_data, memory_reply_data;

    reg starved;
    always @(posedge clock) if (reset) starved <= 1'b0; else if (@STROBE@) starved <= @STARVE@;
    assign memory_reply_ready = willing && !starved;

    @CORE@ core (
@CONNECTIONS@
    );

    @MEMORY@ memory (
        .clock(clock),
        .reset(reset),
        .request_valid(memory_request_valid && !starved),
        .request_write(memory_request_write),
        .request_address(memory_request_address),
        .request_data(memory_request_data),
        .reply_ready(willing),
        .reply_valid(memory_reply_valid),
        .reply_data(memory_reply_data)
    );
endmodule

