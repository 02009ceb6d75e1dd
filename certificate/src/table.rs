//! Types and terms as the rows of one flat table, in which each occurs once.

use ebrust_kernel::{Binder, Decl, IBig, Kind, Name, Op, Term, Type};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::by_address::ByAddress;

/// A number in a row stands for an earlier row, except for the index of a bound variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Row {
    PredType,
    IntType,
    BoolType,
    GivenType(Name),
    SetType(usize),
    PairType(usize, usize),
    Int(String),
    Free(Name, usize),
    Bound(u32, usize),
    App(Op, Vec<usize>, usize),
    Bind(Binder, Vec<(Name, usize)>, Vec<usize>),
}

impl Row {
    /// The rows that it is made of.
    pub(crate) fn parts(&self) -> Vec<usize> {
        match self {
            Row::PredType | Row::IntType | Row::BoolType | Row::GivenType(_) | Row::Int(_) => {
                vec![]
            }
            Row::SetType(part) | Row::Free(_, part) | Row::Bound(_, part) => vec![*part],
            Row::PairType(left, right) => vec![*left, *right],
            Row::App(_, operands, ty) => [&operands[..], &[*ty]].concat(),
            Row::Bind(_, decls, bodies) => {
                decls.iter().map(|x| x.1).chain(bodies.clone()).collect()
            }
        }
    }
}

#[derive(Default)]
pub struct Writer {
    terms: ByAddress<usize>,
    numbers: FxHashMap<Row, usize>,
    /// The rows that have not been taken yet.
    pub rows: Vec<Row>,
}

impl Writer {
    pub fn term(&mut self, term: &Term) -> usize {
        if let Some(number) = self.terms.get(term) {
            return number;
        }
        let children = term.children().iter().map(|child| self.term(child)).collect();
        let row = match term.kind() {
            Kind::Int(value) => Row::Int(value.to_string()),
            // A name with `#` is fresh only in the process that made it.
            Kind::Free(name) => Row::Free(name.replace('#', "%").into(), self.ty(term.ty())),
            Kind::Bound(index) => Row::Bound(*index as u32, self.ty(term.ty())),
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
            self.rows.push(row.clone());
            next
        })
    }
}

/// It trusts nothing: every term is checked as it is rebuilt.
#[derive(Default)]
pub struct Reader {
    table: Vec<Item>,
}

enum Item {
    Type(Type),
    Term(Term),
}

impl Reader {
    pub fn read(&mut self, rows: &[Row]) -> Result<(), String> {
        for row in rows {
            let item = self.item(row)?;
            self.table.push(item);
        }
        Ok(())
    }

    fn item(&self, row: &Row) -> Result<Item, String> {
        Ok(match row {
            Row::GivenType(name) | Row::Free(name, _) if name.contains('#') => {
                return Err(format!("`{name}` is no name"));
            }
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
            Row::Free(name, ty) => Item::Term(Term::free(name.clone(), self.value_type(*ty)?)),
            Row::Bound(index, ty) => {
                Item::Term(Term::bound(*index as usize, self.value_type(*ty)?))
            }
            Row::App(op, operands, ty) => {
                let term = Term::try_app(*op, self.terms(operands)?, Some(self.ty(*ty)?));
                Item::Term(term.map_err(|_| {
                    format!("ill-typed term: the operands of `{op:?}` do not fit it")
                })?)
            }
            Row::Bind(binder, decls, bodies) => {
                let decl =
                    |(name, ty): &(Name, _)| Ok(Decl::new(name.clone(), self.value_type(*ty)?));
                let decls = decls.iter().map(decl).collect::<Result<_, String>>()?;
                let term = Term::try_binder(*binder, decls, self.terms(bodies)?);
                Item::Term(term.map_err(|_| {
                    format!("ill-typed term: the bodies of `{binder:?}` do not fit it")
                })?)
            }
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

    pub fn term(&self, number: usize) -> Result<Term, String> {
        match self.table.get(number) {
            Some(Item::Term(term)) => Ok(term.clone()),
            _ => Err(format!("row {number} is no term")),
        }
    }

    fn terms(&self, numbers: &[usize]) -> Result<Vec<Term>, String> {
        numbers.iter().map(|&number| self.term(number)).collect()
    }

    pub fn predicate(&self, number: usize) -> Result<Term, String> {
        let term = self.term(number)?;
        let fits = *term.ty() == Type::Pred && term.is_closed();
        fits.then_some(term).ok_or_else(|| format!("row {number} is no closed predicate"))
    }
}
