//! Devices against their ratings, and IEC beside ANSI.

mod ansi;
mod assessment;
mod compare;
mod evaluate;
mod explain;
mod generator_breaker;
mod iec;
mod judge;
mod method;
mod options;
mod result;
mod subject;
mod suggestion;

pub use compare::{
    Causes, CompareOptions, Compared, ComparisonRow, OtherVerdict, Quantity, compare,
};
pub use evaluate::{Readings, evaluate};
pub use explain::explain;
pub use options::Options;
pub use result::{Check, CheckKind, DeviceResult, Governing, Verdict, Wave};
