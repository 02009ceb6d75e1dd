//! Generates the proof obligations of an Event-B project.
