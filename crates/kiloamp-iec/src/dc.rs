//! The dc component (clause 10).

use std::f64::consts::TAU;

use crate::rules::Rules;

/// fc/f for f·t, and whether the table reaches that far. Its limits are strict.
pub(crate) fn frequency_ratio(rules: &Rules<'_>, cycles: f64) -> (f64, bool) {
    let rows = rules.dc_frequency_ratio.rows::<2>();
    // 50·0.1 must count as 5 however it rounds.
    match rows.iter().find(|[below, _]| cycles < below - 1e-9) {
        Some(row) => (row[1], true),
        None => (rows[rows.len() - 1][1], false),
    }
}

/// idc/(√2·Ik'') = e^(−2π·f·t·R/X), (81).
pub(crate) fn remaining(cycles: f64, r_over_x: f64) -> f64 {
    (-TAU * cycles * r_over_x).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_on_a_limit_takes_the_next_column() {
        crate::with_rules(|rules, _| {
            let ratios = [0.019, 0.02, 0.05, 0.1, 0.25]
                .map(|seconds| frequency_ratio(rules, 50.0 * seconds));
            assert_eq!(
                ratios,
                [(0.27, true), (0.15, true), (0.092, true), (0.055, true), (0.055, false)]
            );
        });
    }
}
