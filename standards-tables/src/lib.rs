//! The constants of each edition of IEC 60909 and ANSI C37 that Kiloamp covers, as data.
//!
//! The editions are the TOML files in `editions/`. Code branches on their switches, never on an
//! edition's name.

mod catalogue;
mod edition;
mod parse;
mod reading;
mod value;

pub use catalogue::Catalogue;
pub use edition::{Confidence, Edition, Entry, Standard, schema};
pub use reading::{Reading, Rule, UsedEntry, interpolate, step_from, step_up_to};
pub use value::Value;
