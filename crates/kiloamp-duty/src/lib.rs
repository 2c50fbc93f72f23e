//! Devices against their ratings, and IEC beside ANSI, for Kiloamp.
