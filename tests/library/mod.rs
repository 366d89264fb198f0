//! `widecast` as a library, its engine, and the layering of the workspace.

mod engine;
mod jobs;
