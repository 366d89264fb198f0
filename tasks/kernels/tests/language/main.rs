//! The kernel language: what it means, what it refuses, and what cannot run it.

mod connect;
mod constructs;
mod memories;
mod random;
mod stock;
