//! From sequents to requests.

use ebrust_kernel::{Hypotheses, Hypothesis, Kind, Term, Type};
use rustc_hash::FxHashMap;

use super::{Request, Row};
use crate::by_address::ByAddress;
use crate::{Job, shared};

/// The pool's side of one batch.
#[derive(Default)]
pub(in crate::pool) struct Encoder {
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
