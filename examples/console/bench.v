// Writes the converter's codes for some fields, as a .u16 file.
module bench;
    localparam FIELDS = 6;
    reg clock = 0;
    integer file, n;
    top top (.clock(clock), .video());
    initial begin
        file = $fopen("console.u16", "wb");
        for (n = 0; n < FIELDS * 1600 * 312; n = n + 1) begin
            #1 clock = 1;
            #1 clock = 0;
            $fwrite(file, "%c%c", top.code[7:0], {6'd0, top.code[9:8]});
        end
        $fclose(file);
        $finish;
    end
endmodule
