//! Sequence circuits, sparse solver and fault equations for Kiloamp.
