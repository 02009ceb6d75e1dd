//! What a pool and its workers say to each other: one JSON object a line.
//!
//! A batch is a run of requests over one flat table of types, terms and hypotheses. Each request
//! adds the rows that it is the first to need, so a batch is self-contained and sends nothing
//! twice, and yet the pool can end it after any request and give the rest to another worker.

use std::time::Duration;

use ebrust_kernel::{Binder, Decl, Hypotheses, Hypothesis, Kind, Name, Op, Sequent, Term, Type};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Job, Outcome};
use crate::by_address::ByAddress;
use crate::{Options, Verdict, shared};

const PROTOCOL: u32 = 1;

/// A worker's first line.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Greeting {
    pub protocol: u32,
    pub prover: String,
}

impl Greeting {
    pub fn own() -> Greeting {
        Greeting { protocol: PROTOCOL, prover: crate::identity::identity() }
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Request {
    pub id: usize,
    /// Whether this request begins a batch, and so a table.
    pub first: bool,
    rows: Vec<Row>,
    /// So many hypotheses of the request before come first, and then those that are listed.
    #[serde(default)]
    kept: usize,
    hypotheses: Vec<usize>,
    goal: usize,
    pub options: Options,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Reply {
    pub id: usize,
    pub verdict: Verdict,
    pub time: Duration,
}

impl Reply {
    pub fn outcome(self) -> Outcome {
        Outcome { verdict: self.verdict, time: self.time, cached: false }
    }
}

/// A number in a row stands for an earlier row, except for the index of a bound variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Row {
    PredType,
    IntType,
    BoolType,
    GivenType(Name),
    SetType(usize),
    PairType(usize, usize),
    Int(String),
    Free(Name, usize),
    Bound(usize, usize),
    App(Op, Vec<usize>, usize),
    Bind(Binder, Vec<(Name, usize)>, Vec<usize>),
    Hypothesis(Name, usize),
}

/// The pool's side of one batch.
#[derive(Default)]
pub(super) struct Encoder {
    requests: usize,
    previous: Hypotheses,
    terms: ByAddress<usize>,
    numbers: FxHashMap<Row, usize>,
    unsent: Vec<Row>,
}

impl Encoder {
    /// How long the batch is so far.
    pub fn requests(&self) -> usize {
        self.requests
    }

    pub fn request(&mut self, id: usize, job: Job) -> Request {
        let all = &job.sequent.hypotheses;
        let kept = shared::beginning(&self.previous, all);
        let hypotheses = shared::after(all, kept).map(|h| self.hypothesis(h)).collect();
        self.previous = all.clone();
        let goal = self.term(&job.sequent.goal);
        self.requests += 1;
        let (first, rows) = (self.requests == 1, std::mem::take(&mut self.unsent));
        Request { id, first, rows, kept, hypotheses, goal, options: job.options.clone() }
    }

    fn hypothesis(&mut self, hypothesis: &Hypothesis) -> usize {
        let predicate = self.term(&hypothesis.predicate);
        self.number(Row::Hypothesis(hypothesis.origin.clone(), predicate))
    }

    fn term(&mut self, term: &Term) -> usize {
        if let Some(number) = self.terms.get(term) {
            return number;
        }
        let children = term.children().iter().map(|child| self.term(child)).collect();
        let row = match term.kind() {
            Kind::Int(value) => Row::Int(value.to_string()),
            Kind::Free(name) => Row::Free(name.clone(), self.ty(term.ty())),
            Kind::Bound(index) => Row::Bound(*index, self.ty(term.ty())),
            Kind::App(op, _) => Row::App(*op, children, self.ty(term.ty())),
            Kind::Bind(binder, decls, _) => {
                let decls = decls.iter().map(|decl| (decl.name.clone(), self.ty(&decl.ty)));
                Row::Bind(*binder, decls.collect(), children)
            }
        };
        let number = self.number(row);
        self.terms.insert(term, number)
    }

    fn ty(&mut self, ty: &Type) -> usize {
        let row = match ty {
            Type::Pred => Row::PredType,
            Type::Int => Row::IntType,
            Type::Bool => Row::BoolType,
            Type::Given(name) => Row::GivenType(name.clone()),
            Type::Set(member) => Row::SetType(self.ty(member)),
            Type::Pair(left, right) => Row::PairType(self.ty(left), self.ty(right)),
        };
        self.number(row)
    }

    fn number(&mut self, row: Row) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(row).or_insert_with_key(|row| {
            self.unsent.push(row.clone());
            next
        })
    }
}

/// The worker's side of one batch. It trusts nothing: every term is checked as it is rebuilt.
#[derive(Default)]
pub(super) struct Decoder {
    table: Vec<Item>,
    /// Of the last request: its first hypothesis, its first two, and so on.
    beginnings: Vec<Hypotheses>,
}

enum Item {
    Type(Type),
    Term(Term),
    Hypothesis(Hypothesis),
}

impl Decoder {
    pub fn sequent(&mut self, request: &Request) -> Result<Sequent, String> {
        for row in &request.rows {
            let item = self.item(row)?;
            self.table.push(item);
        }
        if request.kept > self.beginnings.len() {
            return Err(format!("there are no {} hypotheses to keep", request.kept));
        }
        self.beginnings.truncate(request.kept);
        let mut hypotheses = self.beginnings.last().cloned().unwrap_or_default();
        for &number in &request.hypotheses {
            let Some(Item::Hypothesis(hypothesis)) = self.table.get(number) else {
                return Err(format!("row {number} is no hypothesis"));
            };
            hypotheses.push(hypothesis.clone());
            self.beginnings.push(hypotheses.clone());
        }
        Ok(Sequent { hypotheses, goal: self.predicate(request.goal)? })
    }

    fn item(&self, row: &Row) -> Result<Item, String> {
        Ok(match row {
            Row::PredType => Item::Type(Type::Pred),
            Row::IntType => Item::Type(Type::Int),
            Row::BoolType => Item::Type(Type::Bool),
            Row::GivenType(name) => Item::Type(Type::Given(name.clone())),
            Row::SetType(member) => Item::Type(Type::set(self.value_type(*member)?)),
            Row::PairType(a, b) => {
                Item::Type(Type::pair(self.value_type(*a)?, self.value_type(*b)?))
            }
            Row::Int(digits) => {
                let value = digits.parse::<ebrust_kernel::IBig>();
                Item::Term(Term::int(value.map_err(|_| format!("`{digits}` is no integer"))?))
            }
            // Such a name is fresh only in the process that made it.
            Row::Free(name, _) if name.contains('#') => return Err(format!("`{name}` is no name")),
            Row::Free(name, ty) => Item::Term(Term::free(name.clone(), self.value_type(*ty)?)),
            Row::Bound(usize::MAX, _) => return Err("a bound variable has no binder".into()),
            Row::Bound(index, ty) => Item::Term(Term::bound(*index, self.value_type(*ty)?)),
            Row::App(op, operands, ty) => {
                let term = Term::try_app(*op, self.terms(operands)?, Some(self.ty(*ty)?));
                Item::Term(term.map_err(|error| error.to_string())?)
            }
            Row::Bind(binder, decls, bodies) => {
                let decl =
                    |(name, ty): &(Name, _)| Ok(Decl::new(name.clone(), self.value_type(*ty)?));
                let decls = decls.iter().map(decl).collect::<Result<_, String>>()?;
                let term = Term::try_binder(*binder, decls, self.terms(bodies)?);
                Item::Term(term.map_err(|error| error.to_string())?)
            }
            Row::Hypothesis(origin, predicate) => Item::Hypothesis(Hypothesis {
                origin: origin.clone(),
                predicate: self.predicate(*predicate)?,
            }),
        })
    }

    fn ty(&self, number: usize) -> Result<&Type, String> {
        match self.table.get(number) {
            Some(Item::Type(ty)) => Ok(ty),
            _ => Err(format!("row {number} is no type")),
        }
    }

    fn value_type(&self, number: usize) -> Result<Type, String> {
        match self.ty(number)? {
            Type::Pred => Err(format!("row {number} is no type of values")),
            ty => Ok(ty.clone()),
        }
    }

    fn term(&self, number: usize) -> Result<Term, String> {
        match self.table.get(number) {
            Some(Item::Term(term)) => Ok(term.clone()),
            _ => Err(format!("row {number} is no term")),
        }
    }

    fn terms(&self, numbers: &[usize]) -> Result<Vec<Term>, String> {
        numbers.iter().map(|&number| self.term(number)).collect()
    }

    fn predicate(&self, number: usize) -> Result<Term, String> {
        let term = self.term(number)?;
        let fits = *term.ty() == Type::Pred && term.is_closed();
        fits.then_some(term).ok_or_else(|| format!("row {number} is no closed predicate"))
    }
}

/// A message with its line end.
pub(super) fn line(message: &impl Serialize) -> std::io::Result<Vec<u8>> {
    let mut bytes = serde_json::to_vec(message)?;
    bytes.push(b'\n');
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_batch_carries_each_sequent_exactly_and_each_term_once() {
        let formulas = [
            "f ∈ (∅ ⦂ ℙ(S)) × BOOL → ℙ(ℤ)",
            "∀x·x ∈ dom(f) ⇒ (⋃y·y ∈ f(x) ∣ {y}) = {−18446744073709551616}",
            "∀other·other ∈ dom(f) ⇒ (⋃y·y ∈ f(other) ∣ {y}) = {−18446744073709551616}",
        ];
        let terms = ebrust_notation::terms(&formulas, &[]).unwrap();
        let (mut encoder, mut decoder) = (Encoder::default(), Decoder::default());
        let mut carry = |sequent: &Sequent| {
            let request = encoder.request(0, Job { sequent, options: &Options::default() });
            let request: Request = serde_json::from_slice(&line(&request).unwrap()).unwrap();
            let rebuilt = decoder.sequent(&request).unwrap();
            assert_eq!((&rebuilt, rebuilt.to_string()), (sequent, sequent.to_string()));
            request.rows.len()
        };
        carry(&Sequent::new([terms[0].clone()], terms[1].clone()));
        // The third formula differs from the second in its outermost binder alone.
        assert_eq!(carry(&Sequent::new([terms[0].clone()], terms[2].clone())), 1);
    }

    #[test]
    fn hypotheses_that_are_shared_with_the_request_before_are_not_listed() {
        let named = |name: &str| Hypothesis { origin: name.into(), predicate: Term::truth(true) };
        let with = |earlier: &Hypotheses, name| {
            let mut all = earlier.clone();
            all.push(named(name));
            all
        };
        let common: Hypotheses = ["a", "b"].map(named).into_iter().collect();
        let (left, right, none) = (with(&common, "c"), with(&common, "d"), Hypotheses::default());
        let longer = with(&right, "e");
        let (mut encoder, mut decoder) = (Encoder::default(), Decoder::default());
        for (all, listed) in [(&left, 3), (&longer, 2), (&right, 0), (&none, 0), (&common, 2)] {
            let sequent = &Sequent { hypotheses: all.clone(), goal: Term::truth(false) };
            let request = encoder.request(0, Job { sequent, options: &Options::default() });
            assert_eq!(request.hypotheses.len(), listed);
            assert_eq!(&decoder.sequent(&request).unwrap(), sequent);
        }
    }
}
