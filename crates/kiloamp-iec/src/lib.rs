//! Short-circuit currents by IEC 60909 for Kiloamp.
