//! Reads Event-B text and Rodin files, and renders diagnostics.
