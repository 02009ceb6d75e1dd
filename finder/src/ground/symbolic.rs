//! Values that depend on the solver's choices.

use std::hash::Hash;
use std::rc::Rc;

use ebrust_kernel::value::Value;
use ebrust_kernel::{Op, Term, Type};
use rustc_hash::FxHashMap;

use super::{Ground, Grounded};
use crate::circuit::{Bit, Num};

/// A symbolic value. Its parts are shared, so two that are `==` are equal under every choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sym {
    Int(Num),
    Bool(Bit),
    /// A member of a carrier set: the elements that it may be, under conditions of which
    /// exactly one holds.
    Element(usize),
    Pair(usize),
    Set(Set),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Set(usize);

/// A value that belongs to a set if its guard holds. Two members may turn out equal.
pub type Member = (Bit, Sym);
pub type Members = Rc<[Member]>;

/// The values of bound variables, the innermost last.
pub type Scope = Vec<Option<Sym>>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Listed(Members),
    /// The union of those sets whose guards hold.
    Family(Rc<[(Bit, Set)]>),
    /// An operator, not yet carried out, on sets.
    App(Op, Rc<[Set]>),
    Range(Num, Num),
    /// `{x·P ∣ E}`, from the two bodies of any set binder.
    Comprehension(Term, Scope),
    /// Whatever a relation pairs with a value on the given side.
    Partners(Set, Side, Sym),
    /// A given set that the evaluator does not list.
    Given(Value),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

/// Numbers things, and gives equal things the same number.
pub struct Table<T> {
    items: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table { items: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Table<T> {
    fn number(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() - 1
        })
    }
}

impl Side {
    pub fn other(self) -> Side {
        if self == Side::Left { Side::Right } else { Side::Left }
    }

    /// The part on this side, and then the other.
    pub fn first<T>(self, (left, right): (T, T)) -> (T, T) {
        if self == Side::Left { (left, right) } else { (right, left) }
    }
}

/// Terms are well typed, so each of these is asked only of a value of its kind.
impl Sym {
    pub fn num(self) -> Num {
        let Sym::Int(num) = self else { unreachable!("{self:?} is no integer") };
        num
    }

    pub fn set(self) -> Set {
        let Sym::Set(set) = self else { unreachable!("{self:?} is no set") };
        set
    }
}

impl Ground<'_> {
    pub(super) fn pair(&mut self, left: Sym, right: Sym) -> Sym {
        Sym::Pair(self.pairs.number((left, right)))
    }

    pub(super) fn sides(&self, pair: Sym) -> (Sym, Sym) {
        let Sym::Pair(number) = pair else { unreachable!("{pair:?} is no pair") };
        self.pairs.items[number]
    }

    /// `cases` are in the order of their elements.
    pub(super) fn element(&mut self, cases: impl IntoIterator<Item = (usize, Bit)>) -> Sym {
        let cases = cases.into_iter().filter(|&(_, bit)| bit != Bit::FALSE).collect();
        Sym::Element(self.elements.number(cases))
    }

    pub(super) fn cases(&self, element: usize) -> Rc<[(usize, Bit)]> {
        self.elements.items[element].clone()
    }

    pub(super) fn shape(&self, set: Set) -> Shape {
        self.sets.items[set.0].0.clone()
    }

    pub(super) fn member_type(&self, set: Set) -> Type {
        self.sets.items[set.0].1.clone()
    }

    /// The types on the given side of a relation and on the other.
    pub(super) fn side_types(&self, relation: Set, side: Side) -> (Type, Type) {
        let sides = self.sets.items[relation.0].1.sides().expect("a relation holds pairs");
        side.first((sides.0.clone(), sides.1.clone()))
    }

    pub(super) fn make(&mut self, shape: Shape, member: Type) -> Set {
        Set(self.sets.number((shape, member)))
    }

    pub(super) fn listed(&mut self, members: Vec<Member>, member: Type) -> Set {
        let members = self.merged(members);
        self.make(Shape::Listed(members), member)
    }

    pub(super) fn family(&mut self, mut parts: Vec<(Bit, Set)>, member: Type) -> Set {
        parts.retain(|&(guard, _)| guard != Bit::FALSE);
        match parts[..] {
            [] => self.listed(Vec::new(), member),
            [(Bit::TRUE, only)] => only,
            _ => self.make(Shape::Family(parts.into()), member),
        }
    }

    pub(super) fn app(&mut self, op: Op, operands: &[Set], member: Type) -> Set {
        self.make(Shape::App(op, operands.into()), member)
    }

    pub(super) fn product(&mut self, left: Set, right: Set) -> Set {
        let member = Type::pair(self.member_type(left), self.member_type(right));
        self.app(Op::Product, &[left, right], member)
    }

    pub(super) fn powerset(&mut self, set: Set) -> Set {
        self.app(Op::Pow, &[set], Type::set(self.member_type(set)))
    }

    /// The set of all values of a type.
    pub(super) fn whole(&mut self, ty: &Type) -> Grounded<Set> {
        if let Some(&known) = self.memo.wholes.get(ty) {
            return Ok(known);
        }
        let whole = self.set(&Term::all_of(ty), &mut Scope::new())?;
        self.memo.wholes.insert(ty.clone(), whole);
        Ok(whole)
    }

    /// One entry for each different member that can be there.
    pub(super) fn merged(&mut self, members: Vec<Member>) -> Members {
        let (mut places, mut merged) = (FxHashMap::default(), Vec::<Member>::new());
        for (guard, value) in members.into_iter().filter(|&(guard, _)| guard != Bit::FALSE) {
            let place = *places.entry(value).or_insert(merged.len());
            match merged.get_mut(place) {
                Some(entry) => entry.0 = self.circuit.or(entry.0, guard),
                None => merged.push((guard, value)),
            }
        }
        merged.into()
    }

    /// Whether the value differs, under every choice, from every other for which this holds.
    pub(super) fn is_literal(&self, value: Sym) -> bool {
        match value {
            Sym::Int(num) => self.circuit.as_constant(num).is_some(),
            Sym::Bool(bit) => bit == Bit::TRUE || bit == Bit::FALSE,
            Sym::Element(element) => matches!(self.elements.items[element][..], [(_, Bit::TRUE)]),
            Sym::Pair(_) => {
                let (left, right) = self.sides(value);
                self.is_literal(left) && self.is_literal(right)
            }
            Sym::Set(_) => false,
        }
    }

    pub(super) fn equal(&mut self, a: Sym, b: Sym) -> Grounded<Bit> {
        self.spend(1)?;
        Ok(match (a, b) {
            _ if a == b => Bit::TRUE,
            (Sym::Int(a), Sym::Int(b)) => self.circuit.equal(a, b),
            (Sym::Bool(a), Sym::Bool(b)) => self.circuit.iff(a, b),
            (Sym::Element(a), Sym::Element(b)) => {
                let (a, b) = (&self.elements.items[a], &self.elements.items[b]);
                let (few, many) = if a.len() < b.len() { (a, b) } else { (b, a) };
                let both: Vec<Bit> = (few.iter())
                    .map(|&(index, bit)| self.circuit.and(bit, case(many, index)))
                    .collect();
                self.circuit.any(both)
            }
            (Sym::Set(a), Sym::Set(b)) => match self.subset(a, b)? {
                Bit::FALSE => Bit::FALSE,
                forth => {
                    let back = self.subset(b, a)?;
                    self.circuit.and(forth, back)
                }
            },
            _ => {
                let (a, b) = (self.sides(a), self.sides(b));
                let left = self.equal(a.0, b.0)?;
                self.and_then(left, |ground| ground.equal(a.1, b.1))?
            }
        })
    }

    pub(super) fn choose(&mut self, condition: Bit, then: Sym, otherwise: Sym) -> Sym {
        match (then, otherwise) {
            _ if condition == Bit::TRUE || then == otherwise => then,
            _ if condition == Bit::FALSE => otherwise,
            (Sym::Int(a), Sym::Int(b)) => Sym::Int(self.circuit.choose_num(condition, a, b)),
            (Sym::Bool(a), Sym::Bool(b)) => Sym::Bool(self.circuit.choose_bit(condition, a, b)),
            (Sym::Element(a), Sym::Element(b)) => {
                let (a, b) = (self.cases(a), self.cases(b));
                let mut indices: Vec<usize> = a.iter().chain(&*b).map(|case| case.0).collect();
                indices.sort_unstable();
                indices.dedup();
                let cases: Vec<_> = (indices.into_iter())
                    .map(|i| (i, self.circuit.choose_bit(condition, case(&a, i), case(&b, i))))
                    .collect();
                self.element(cases)
            }
            (Sym::Set(a), Sym::Set(b)) => {
                Sym::Set(self.family(vec![(condition, a), (!condition, b)], self.member_type(a)))
            }
            _ => {
                let (a, b) = (self.sides(then), self.sides(otherwise));
                let left = self.choose(condition, a.0, b.0);
                let right = self.choose(condition, a.1, b.1);
                self.pair(left, right)
            }
        }
    }

    /// A member whose guard holds; any value at all if there is none.
    pub(super) fn pick(&mut self, members: &[Member], ty: &Type) -> Grounded<Sym> {
        self.spend(members.len())?;
        let Some((&(_, last), rest)) = members.split_last() else { return self.fresh_of(ty) };
        if let Sym::Set(set) = last {
            // One flat family, where a chain of choices would nest as deep as the list is long.
            let (mut parts, mut none) = (Vec::new(), Bit::TRUE);
            for &(guard, value) in rest {
                parts.push((self.circuit.and(none, guard), value.set()));
                none = self.circuit.and(none, !guard);
            }
            parts.push((none, set));
            return Ok(Sym::Set(self.family(parts, self.member_type(set))));
        }
        Ok(rest.iter().fold(last, |other, &(guard, value)| self.choose(guard, value, other)))
    }
}

fn case(cases: &[(usize, Bit)], index: usize) -> Bit {
    cases.binary_search_by_key(&index, |case| case.0).map_or(Bit::FALSE, |place| cases[place].1)
}
