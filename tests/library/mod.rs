//! `widecast` as a library, its engine, and the layering of the workspace.

mod circles;
mod engine;
mod jobs;
mod receiver;
