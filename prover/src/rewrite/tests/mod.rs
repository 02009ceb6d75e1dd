//! Every rule is checked against the reference evaluator, in tables and on random formulas.

mod facts;
mod oracle;
mod random;
mod saturate;
mod simplify;
mod world;
