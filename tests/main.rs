//! Whole-product tests, in one binary.

mod boards;
mod captures;
mod composite;
mod cores;
mod edtv2;
mod foundation;
mod fuzz;
mod install;
mod library;
mod palplus;
mod receiver;
mod sources;
mod stored;
mod studio;
mod support;
mod workbench;
