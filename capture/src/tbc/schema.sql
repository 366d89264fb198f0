-- The tables and columns that ld-decode's tools query, at version 1 of their metadata.
PRAGMA user_version = 1;
CREATE TABLE capture (
    capture_id INTEGER PRIMARY KEY, system TEXT, decoder TEXT, git_branch TEXT, git_commit TEXT,
    video_sample_rate REAL, active_video_start INTEGER, active_video_end INTEGER,
    field_width INTEGER, field_height INTEGER, number_of_sequential_fields INTEGER,
    colour_burst_start INTEGER, colour_burst_end INTEGER, is_mapped INTEGER,
    is_subcarrier_locked INTEGER, is_widescreen INTEGER, white_16b_ire INTEGER,
    black_16b_ire INTEGER, blanking_16b_ire INTEGER, capture_notes TEXT);
CREATE TABLE field_record (
    capture_id INTEGER, field_id INTEGER, audio_samples INTEGER, decode_faults INTEGER,
    disk_loc REAL, efm_t_values INTEGER, field_phase_id INTEGER, file_loc INTEGER,
    is_first_field INTEGER, median_burst_ire REAL, pad INTEGER, sync_conf INTEGER,
    ntsc_is_fm_code_data_valid INTEGER, ntsc_fm_code_data INTEGER, ntsc_field_flag INTEGER,
    ntsc_is_video_id_data_valid INTEGER, ntsc_video_id_data INTEGER, ntsc_white_flag INTEGER,
    PRIMARY KEY (capture_id, field_id));
CREATE TABLE pcm_audio_parameters (
    capture_id INTEGER PRIMARY KEY, bits INTEGER, is_signed INTEGER, is_little_endian INTEGER,
    sample_rate REAL);
CREATE TABLE vits_metrics (
    capture_id INTEGER, field_id INTEGER, b_psnr REAL, w_snr REAL,
    PRIMARY KEY (capture_id, field_id));
CREATE TABLE vbi (
    capture_id INTEGER, field_id INTEGER, vbi0 INTEGER, vbi1 INTEGER, vbi2 INTEGER,
    PRIMARY KEY (capture_id, field_id));
CREATE TABLE drop_outs (
    capture_id INTEGER, field_id INTEGER, field_line INTEGER, startx INTEGER, endx INTEGER,
    PRIMARY KEY (capture_id, field_id, field_line, startx, endx));
CREATE TABLE vitc (
    capture_id INTEGER, field_id INTEGER, vitc0 INTEGER, vitc1 INTEGER, vitc2 INTEGER,
    vitc3 INTEGER, vitc4 INTEGER, vitc5 INTEGER, vitc6 INTEGER, vitc7 INTEGER,
    PRIMARY KEY (capture_id, field_id));
CREATE TABLE closed_caption (
    capture_id INTEGER, field_id INTEGER, data0 INTEGER, data1 INTEGER,
    PRIMARY KEY (capture_id, field_id));
