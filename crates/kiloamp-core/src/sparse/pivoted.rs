//! faer's pivoted LU: the fallback where LDLᵀ meets a tiny pivot, and small dense systems.

use faer::prelude::Solve;
use faer::sparse::linalg::solvers::Lu;
use faer::sparse::{SparseColMat, Triplet};
use faer::{Mat, MatMut};
use rayon::prelude::*;

use super::Pattern;
use crate::{Complex, ONE, ZERO};

/// The factors of the matrix, numbered in the pattern's elimination order.
pub(super) struct Pivoted(Lu<usize, Complex>);

impl Pivoted {
    pub(super) fn new(pattern: &Pattern, lower_triangle: &[Complex]) -> Option<Self> {
        let mut entries = Vec::new();
        for column in 0..pattern.size() {
            entries.push(Triplet::new(column, column, lower_triangle[pattern.diagonal(column)]));
            for slot in pattern.below(column).filter(|&slot| lower_triangle[slot] != ZERO) {
                let row = pattern.rows[slot] as usize;
                let value = lower_triangle[slot];
                entries
                    .extend([Triplet::new(row, column, value), Triplet::new(column, row, value)]);
            }
        }
        let finite = lower_triangle.iter().all(|value| value.is_finite());
        let matrix = SparseColMat::try_new_from_triplets(pattern.size(), pattern.size(), &entries);
        Some(Self(matrix.ok().filter(|_| finite)?.sp_lu().ok()?))
    }

    pub(super) fn solve(&self, x: &mut [Complex]) {
        self.0.solve_in_place(MatMut::from_column_major_slice_mut(x, x.len(), 1));
    }

    pub(super) fn selected_inverse(&self, pattern: &Pattern) -> Vec<Complex> {
        let on_pattern = |column| {
            let mut x = vec![ZERO; pattern.size()];
            x[column] = ONE;
            self.solve(&mut x);
            (pattern.diagonal(column)..pattern.diagonal(column + 1))
                .map(move |slot| x[pattern.rows[slot] as usize])
        };
        (0..pattern.size()).into_par_iter().flat_map_iter(on_pattern).collect()
    }
}

/// The rows of X in A·X = B, for A and B given by rows; `None` where A is singular.
pub(crate) fn solve_dense(a: &[Vec<Complex>], b: &[Vec<Complex>]) -> Option<Vec<Vec<Complex>>> {
    let (size, width) = (a.len(), b.first()?.len());
    let lu = Mat::from_fn(size, size, |row, column| a[row][column]).partial_piv_lu();
    let x = lu.solve(Mat::from_fn(size, width, |row, column| b[row][column]));
    let rows: Vec<Vec<_>> =
        (0..size).map(|row| (0..width).map(|column| x[(row, column)]).collect()).collect();
    rows.iter().flatten().all(|value| value.is_finite()).then_some(rows)
}
