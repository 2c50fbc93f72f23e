//! Kiloamp as its users meet it. One binary, so that it links once.
#![expect(clippy::unwrap_used, reason = "a failed unwrap is a failed test")]

mod abc_solver;
mod ansi;
mod audit;
mod browser;
mod classical;
mod command_line;
mod compatibility;
mod devices;
mod examples;
mod extreme_input;
mod file_formats;
mod findings;
mod iec;
mod manual;
mod pandapower;
mod phase_domain;
mod rare_cases;
mod reports;
mod scale;
mod support;
mod through_current;
mod topology;
