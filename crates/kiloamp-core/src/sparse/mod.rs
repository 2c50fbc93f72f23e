//! The sparse solver: an unconjugated LDLᵀ, its selected inverse, and columns of the inverse.

mod columns;
mod factor;
mod pattern;
mod pivoted;

pub(crate) use columns::Column;
pub(crate) use factor::{Factor, Sparse};
pub(crate) use pattern::Pattern;
pub(crate) use pivoted::solve_dense;

#[cfg(test)]
mod tests;
