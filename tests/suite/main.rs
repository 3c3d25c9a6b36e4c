//! The whole product, driven through the command and the public API. One binary, so that it links
//! once.

mod command;
mod design;
mod docs;
mod engine;
mod faults;
mod files;
mod fit;
mod pictures;
mod plants;
mod supply;
mod time;
