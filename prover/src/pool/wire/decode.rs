//! From requests to sequents.

use ebrust_kernel::{Decl, Hypotheses, Hypothesis, IBig, Name, Sequent, Term, Type};

use super::{Request, Row};

/// The worker's side of one batch. It trusts nothing: every term is checked as it is rebuilt.
#[derive(Default)]
pub(in crate::pool) struct Decoder {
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
                let value = digits.parse::<IBig>();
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
