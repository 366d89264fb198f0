-- The tables of the CVBS file format's metadata, at version 11.
PRAGMA user_version = 11;
CREATE TABLE cvbs_file (
    cvbs_file_id INTEGER PRIMARY KEY, preset TEXT NOT NULL, sample_encoding_preset TEXT NOT NULL,
    signal_state_preset TEXT NOT NULL, sequence_continuous BOOLEAN, signal_type TEXT NOT NULL,
    decoder TEXT NOT NULL, git_branch TEXT, git_commit TEXT, number_of_sequential_frames INTEGER,
    black_level INTEGER, has_nonstandard_values BOOLEAN, capture_notes TEXT);
CREATE TABLE audio_channel_pair (channel_pair INTEGER PRIMARY KEY, description TEXT);
