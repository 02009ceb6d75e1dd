//! A proof whose terms are the rows of a table.

use std::convert::Infallible;

use ebrust_checker::proof::{Equation, Proof, Reason, Step};
use serde::{Deserialize, Serialize};

use crate::table::{Reader, Row, Writer};

/// How deep a term or type may nest, which bounds the stack.
const DEEPEST: usize = 2_000;
/// How large one row may be when it is written out as a tree, with its types, and all rows. A name
/// or a number counts for its length.
const LARGEST: usize = 1 << 23;
const LARGEST_TYPE: usize = 1 << 10;
const IN_ALL: usize = 1 << 28;
const LONGEST_NUMBER: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stored {
    rows: Vec<Row>,
    equations: Vec<Equation<usize>>,
    steps: Vec<Step<usize>>,
}

impl Stored {
    pub fn new(proof: &Proof) -> Stored {
        let mut writer = Writer::default();
        let number = &mut |term: &_| Ok::<usize, Infallible>(writer.term(term));
        let Ok(Proof { equations, steps }) = convert(&proof.equations, &proof.steps, number);
        Stored { rows: writer.rows, equations, steps }
    }

    /// The error says what is wrong with it.
    pub fn proof(&self) -> Result<Proof, String> {
        within_limits(&self.rows)?;
        let mut reader = Reader::default();
        reader.read(&self.rows)?;
        convert(&self.equations, &self.steps, &mut |&number| reader.term(number))
    }
}

/// A few rows can stand for a huge tree, so they are measured before anything is built.
fn within_limits(rows: &[Row]) -> Result<(), String> {
    let (mut measures, mut total) = (Vec::<(usize, usize)>::new(), 0);
    for (at, row) in rows.iter().enumerate() {
        let letters = match row {
            Row::Int(digits) => digits.len(),
            Row::Free(name, _) => name.len(),
            Row::Bind(_, decls, _) => decls.iter().map(|(name, _)| name.len()).sum(),
            _ => 0,
        };
        let (mut depth, mut size) = (1, 1 + letters / 8);
        for part in row.parts() {
            let own = measures.get(part).ok_or_else(|| format!("row {at} cites no earlier row"))?;
            (depth, size) = (depth.max(own.0 + 1), size.saturating_add(own.1));
        }
        total += size.min(IN_ALL);
        let is_large = match row {
            Row::Int(_) => letters > LONGEST_NUMBER,
            Row::GivenType(name) => name.len() > LARGEST_TYPE,
            Row::SetType(_) | Row::PairType(..) => size > LARGEST_TYPE,
            _ => size > LARGEST,
        };
        if depth > DEEPEST || total > IN_ALL || is_large {
            return Err(format!("row {at} is beyond the limits of size and depth"));
        }
        measures.push((depth, size));
    }
    Ok(())
}

fn convert<T, U, E>(
    equations: &[Equation<T>],
    steps: &[Step<T>],
    term: &mut impl FnMut(&T) -> Result<U, E>,
) -> Result<Proof<U>, E> {
    let equations = equations.iter().map(|own| equation(own, term)).collect::<Result<_, E>>()?;
    Ok(Proof {
        equations,
        steps: steps.iter().map(|own| step(own, term)).collect::<Result<_, E>>()?,
    })
}

fn all<T, U, E>(terms: &[T], term: &mut impl FnMut(&T) -> Result<U, E>) -> Result<Vec<U>, E> {
    terms.iter().map(term).collect()
}

fn equation<T, U, E>(
    Equation { from, to, by }: &Equation<T>,
    term: &mut impl FnMut(&T) -> Result<U, E>,
) -> Result<Equation<U>, E> {
    let by = match by {
        Reason::Law { name, values, conditions } => Reason::Law {
            name: name.clone(),
            values: all(values, term)?,
            conditions: conditions.clone(),
        },
        Reason::Operands(equations) => Reason::Operands(equations.clone()),
        Reason::Then(first, second) => Reason::Then(*first, *second),
        Reason::Primitive(rule) => Reason::Primitive(*rule),
    };
    Ok(Equation { from: term(from)?, to: term(to)?, by })
}

fn step<T, U, E>(step: &Step<T>, term: &mut impl FnMut(&T) -> Result<U, E>) -> Result<Step<U>, E> {
    Ok(match step {
        Step::Hypothesis(predicate) => Step::Hypothesis(term(predicate)?),
        Step::Law { name, values, any } => {
            Step::Law { name: name.clone(), values: all(values, term)?, any: all(any, term)? }
        }
        Step::Rewrite(equation) => Step::Rewrite(*equation),
        Step::Defined(own) => Step::Defined(term(own)?),
        Step::Instance { quantifier, values, any } => {
            let quantifier = term(quantifier)?;
            Step::Instance { quantifier, values: all(values, term)?, any: all(any, term)? }
        }
        Step::Witness { quantifier, names } => {
            Step::Witness { quantifier: term(quantifier)?, names: all(names, term)? }
        }
        Step::Linear(pairs) => {
            let pairs = pairs.iter().map(|(own, factor)| Ok((term(own)?, term(factor)?)));
            Step::Linear(pairs.collect::<Result<_, E>>()?)
        }
        Step::Parts(partition, i, j) => Step::Parts(term(partition)?, *i, *j),
        Step::Solver { premises, tactic } => {
            Step::Solver { premises: all(premises, term)?, tactic: *tactic }
        }
        Step::Evaluate { tables, premises, claim, steps } => {
            let (premises, claim) = (all(premises, term)?, term(claim)?);
            Step::Evaluate { tables: tables.clone(), premises, claim, steps: *steps }
        }
        Step::Deny(lemma) => Step::Deny(term(lemma)?),
        Step::Conclude => Step::Conclude,
    })
}
