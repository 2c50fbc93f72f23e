//! Short-circuit duties by ANSI C37 for Kiloamp.
