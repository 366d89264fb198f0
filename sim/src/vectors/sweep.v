
    // Whole frames, too long for the table. Their pictures are made here, and each line of `code`
    // is compared through a checksum. Run with +lines=N to stop after N lines.
    localparam FRAMES = @FRAMES@, LINES = @LINES@, SECOND_FIELD_LINE = @SECOND_FIELD_LINE@;
    localparam COLOUR_FRAMES = @COLOUR_FRAMES@, LATENCY = @LATENCY@;
    localparam IN_SAMPLES = @IN_SAMPLES@, OUT_SAMPLES = @OUT_SAMPLES@;
    localparam [31:0] FNV_BASIS = @FNV_BASIS@, FNV_PRIME = @FNV_PRIME@;

    reg [31:0] checksums [0:FRAMES * LINES - 1];
    reg [31:0] checksum;
    reg [8 * 40 - 1:0] clip_name;
    integer most_lines, lines_compared = 0;
    integer in_frame, in_line, in_sample, out_frame, out_line, out_sample;

    function [31:0] hash(input [31:0] key);
        begin
            hash = key * @MIX_0@;
            hash = (hash ^ hash >> 15) * @MIX_1@;
        end
    endfunction

    // Noise that stays from frame to frame, in bands of lines that are ever gentler, plus noise
    // that changes, in bands of samples.
    function [9:0] level(input [9:0] still, input [9:0] moving);
        level = 512 + (still >> in_line[6:4]) - (512 >> in_line[6:4])
            + (moving >> in_sample[9:6] - 4'd2) - (512 >> in_sample[9:6] - 4'd2);
    endfunction

    // Luma, then chroma.
    function [19:0] pixel(input other);
        reg [31:0] still, moving;
        begin
            still = hash({other, in_line[9:0], in_sample[9:0]});
            moving = hash({in_frame[9:0] + 10'd1, other, in_line[9:0], in_sample[9:0]});
            pixel = {level(still[31:22], moving[31:22]), level(still[21:12], moving[21:12])};
        end
    endfunction

    function [2:0] field(input integer frame, input integer line);
        field = frame % COLOUR_FRAMES * 2 + (line >= SECOND_FIELD_LINE);
    endfunction

    task next_line(inout integer frame, inout integer line, output integer sample);
        begin
            sample = 0;
            frame = frame + (line == LINES);
            line = line % LINES + 1;
        end
    endtask

    task set_frame(input integer frame);
        case (frame)
@SETTINGS@
        endcase
    endtask

    task differs(input [8 * 40 - 1:0] name, input [31:0] value, input [31:0] model);
        $fatal(1, "FAIL: %0s, frame %0d, field %0d, line %0d: %0s is %0h, and the model says %0h",
            clip_name, out_frame + 1, field(out_frame, out_line) + 1, out_line, name, value, model);
    endtask

    // Resets the core, and plays some of the frames from the start of a colour sequence.
    task play_clip(input [8 * 40 - 1:0] name, input integer first_frame, input integer frames);
        integer beat, offered;
        reg taken;
        begin
            clip_name = name;
            {in_frame, in_line, in_sample} = {32'd0, 32'd1, 32'd0};
            {out_frame, out_line, out_sample} = {32'd0, 32'd1, 32'd0};
            checksum = FNV_BASIS;
            offered = 0;
            set_frame(first_frame);
            reset = 1;
            tick;
            reset = 0;
            for (beat = 0; out_frame < frames && lines_compared < most_lines; beat = beat + 1) begin
                if (in_sample == 0) begin
                    if (in_line == 1 && in_frame < frames) set_frame(first_frame + in_frame);
                    port_at_field = field(in_frame, in_line);
                    port_at_line = in_line;
                end
                port_at_sample = in_sample;
@PIXELS@
                offered = offered + IN_SAMPLES;
                taken = offered >= OUT_SAMPLES;
                await_beat;
@INPUT_CHECKS@
                if (beat >= LATENCY) begin
@OUTPUT_CHECKS@
                    checksum = (checksum ^ port_code) * FNV_PRIME;
                    out_sample = out_sample + 1;
                    if (out_sample == OUT_SAMPLES) begin
                        if (checksum !== checksums[lines_compared])
                            differs("the checksum of code", checksum, checksums[lines_compared]);
                        lines_compared = lines_compared + 1;
                        checksum = FNV_BASIS;
                        next_line(out_frame, out_line, out_sample);
                    end
                end
                tick;
                if (taken) begin
                    offered = offered - OUT_SAMPLES;
                    in_sample = in_sample + 1;
                    if (in_sample == IN_SAMPLES) next_line(in_frame, in_line, in_sample);
                end
            end
        end
    endtask

    task play_frames;
        begin
            if (!$value$plusargs("lines=%d", most_lines)) most_lines = FRAMES * LINES;
            if (most_lines > 0)
                $display("Playing whole frames. That is slow in Icarus: +lines=0 leaves them out.");
            $fflush;
@CLIPS@
            $display("PASS: %0d values over %0d beats, and %0d of %0d lines by checksum",
                VALUES, ROWS, lines_compared, FRAMES * LINES);
        end
    endtask

    initial begin
@CHECKSUMS@
    end
