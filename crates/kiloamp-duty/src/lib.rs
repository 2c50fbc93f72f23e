//! Devices against their ratings, and IEC beside ANSI.

mod ansi;
mod assess;
mod compare;
mod evaluate;
mod generator_breaker;
mod iec;
mod judge;
mod options;
mod result;

pub use compare::{
    Causes, CompareOptions, Comparison, ComparisonRow, OtherVerdict, Quantity, compare,
};
pub use evaluate::{Readings, evaluate, explain};
pub use options::Options;
pub use result::{Check, CheckKind, DeviceResult, Governing, Verdict, Wave};
