//! Short-circuit currents by IEC 60909 and ANSI C37, and a verdict for every breaker.
