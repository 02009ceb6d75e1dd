mod models;
mod random;
mod sequents;

use ebrust_kernel::{Decl, Sequent, Term};

use super::{Pass, refute};
use crate::Counterexample;

/// Predicates separated by `;;`, over the carrier sets `S` and `T`.
fn predicates(text: &str) -> Vec<Term> {
    let texts: Vec<&str> = text.split(";;").filter(|text| !text.trim().is_empty()).collect();
    ebrust_notation::terms(&texts, &["S", "T"].map(Decl::carrier)).unwrap()
}

fn refutation(sequent: &Sequent, pass: Pass) -> Option<Counterexample> {
    refute(sequent, pass, &Default::default()).unwrap()
}

fn counterexample(sequent: &str) -> Option<Counterexample> {
    let mut hypotheses = predicates(&sequent.replace('⊢', ";;"));
    let goal = hypotheses.pop().unwrap();
    refutation(&Sequent::new(hypotheses, goal), Pass::Thorough)
}

fn value_of<'a>(counterexample: &'a Counterexample, name: &str) -> &'a str {
    &counterexample.values.iter().find(|(own, _)| own == name).unwrap().1
}
