//! Network files in TOML, JSON, CSV, XLSX and pandapower JSON for Kiloamp.
