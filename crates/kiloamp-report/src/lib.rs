//! Results as terminal tables, JSON snapshots, CSV, XLSX and HTML for Kiloamp.
