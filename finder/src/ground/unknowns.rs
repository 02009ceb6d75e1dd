//! The symbolic value of each identifier, made when it is first met.

use std::rc::Rc;

use ebrust_kernel::{Decl, Name, Op, Term, Type};

use super::symbolic::{Scope, Shape, Sym};
use super::{Ground, Grounded, Halt, listable};
use crate::circuit::Bit;
use crate::hints::Hint;

/// The most elements in a carrier set.
const LARGEST_CARRIER: usize = 2048;
/// The longest chain of hints that is followed, which keeps the stack shallow.
const LONGEST_CHAIN: usize = 48;

pub struct Unknown {
    pub decl: Decl,
    /// An expression that it equals. The evaluator's value for that is better than the circuit's.
    pub definition: Option<Term>,
    pub value: Sym,
}

impl Ground<'_> {
    /// An unknown function that is taken to be constant but for a few exceptions.
    pub fn nearly_constant(&self) -> Option<&Name> {
        let patched = |value| match value {
            Sym::Set(set) => matches!(self.shape(set), Shape::App(Op::Override, _)),
            _ => false,
        };
        let unknown = self.unknowns.iter().find(|u| u.definition.is_none() && patched(u.value))?;
        Some(&unknown.decl.name)
    }

    pub fn declare(&mut self, decl: &Decl) -> Grounded<()> {
        self.resolve(decl).map(|_| ())
    }

    pub(super) fn named(&mut self, name: &Name, ty: &Type) -> Grounded<Sym> {
        self.resolve(&Decl::new(name.clone(), ty.clone()))?.ok_or(Halt::Unlisted)
    }

    /// Gives `None` for an identifier whose own hints have led back to it.
    fn resolve(&mut self, decl: &Decl) -> Grounded<Option<Sym>> {
        if let Some(&known) = self.names.get(&decl.name) {
            return Ok(known);
        }
        self.names.insert(decl.name.clone(), None);
        self.depth += 1;
        let value = self.introduce(decl);
        self.depth -= 1;
        match value {
            Ok(value) => self.names.insert(decl.name.clone(), Some(value)),
            Err(_) => self.names.remove(&decl.name),
        };
        value.map(Some)
    }

    fn introduce(&mut self, decl: &Decl) -> Grounded<Sym> {
        if decl.is_carrier() {
            let present = self.presence(&decl.name)?;
            let member = |(index, &bit)| (bit, self.element([(index, Bit::TRUE)]));
            let members = present.iter().enumerate().map(member).collect();
            return Ok(Sym::Set(self.listed(members, Type::Given(decl.name.clone()))));
        }
        if let Some(value) = self.problem.given.get(&decl.name) {
            return self.symbolic(value, &decl.ty);
        }
        let (value, definition) = match self.problem.place(decl) {
            Some(index) => (self.element([(index, Bit::TRUE)]), None),
            None => self.follow_hints(decl)?,
        };
        self.unknowns.push(Unknown { decl: decl.clone(), definition, value });
        Ok(value)
    }

    fn follow_hints(&mut self, decl: &Decl) -> Grounded<(Sym, Option<Term>)> {
        let hints =
            if self.depth < LONGEST_CHAIN { self.problem.hints.of(&decl.name) } else { &[] };
        for hint in hints {
            if matches!((hint, &decl.ty), (Hint::Within(_), Type::Given(_) | Type::Bool)) {
                break;
            }
            if let Some(Some(value)) = listable(self.follow(hint))? {
                let defined = matches!(hint, Hint::Equals(_));
                return Ok((value, defined.then(|| hint.term().clone())));
            }
        }
        let value = match &decl.ty {
            Type::Given(carrier) => self.next_element(carrier)?,
            ty => self.fresh_of(ty)?,
        };
        Ok((value, None))
    }

    fn follow(&mut self, hint: &Hint) -> Grounded<Option<Sym>> {
        // A comprehension reads its identifiers late, so a cycle has to be looked for now.
        for decl in hint.term().free_names() {
            if self.resolve(&decl)?.is_none() {
                return Ok(None);
            }
        }
        let value = self.value(hint.term(), &mut Scope::new())?;
        Ok(Some(if let Hint::Within(_) = hint { self.fresh_in(value.set())? } else { value }))
    }

    /// Elements are interchangeable, so each identifier needs at most one that is still unused.
    fn next_element(&mut self, carrier: &Name) -> Grounded<Sym> {
        let present = self.choosable(carrier)?;
        let count = self.scalars.entry(carrier.clone()).or_default();
        *count += 1;
        let reach = match self.problem.is_symmetric(carrier) {
            true => self.problem.carriers[carrier].named.len() + *count,
            false => present.len(),
        };
        self.fresh_element(&present[..reach.min(present.len())])
    }

    /// Whether each element exists that a single value can be.
    pub(super) fn choosable(&mut self, carrier: &Name) -> Grounded<Rc<[Bit]>> {
        let present = self.presence(carrier)?;
        Ok(self.rest_of(carrier).map_or(present.clone(), |rest| present[..rest].into()))
    }

    fn presence(&mut self, name: &Name) -> Grounded<Rc<[Bit]>> {
        if let Some((_, present)) = self.carriers.iter().find(|(own, _)| own == name) {
            return Ok(present.clone());
        }
        let carrier = &self.problem.carriers[name];
        let certain = carrier.size.unwrap_or(carrier.named.len().max(1));
        let likely = carrier.likely.max(1);
        let preferred = carrier.preferred.map(|size| size.max(likely));
        let most = likely.saturating_add(self.sizes.elements - 1).max(preferred.unwrap_or(0));
        let own = Type::Given(name.clone());
        let scalars = self.problem.decls.iter().filter(|decl| decl.ty == own).count();
        let most =
            if self.sizes.distinct { most.max(scalars + self.sizes.elements / 2) } else { most };
        // A counted relation is most often a function, and so has no more pairs than arguments.
        let counted = self.counted.iter().any(|ty| *ty.sides().map_or(ty, |sides| sides.0) == own);
        let most =
            carrier.size.unwrap_or(if counted { most.max(self.sizes.counted) } else { most });
        let most = most.saturating_add(usize::from(self.sizes.infinite && carrier.size.is_none()));
        if most > LARGEST_CARRIER {
            return Err(Halt::Unlisted);
        }
        self.limited |= carrier.size.is_none();
        let mut present = vec![Bit::TRUE; certain];
        for index in certain..most {
            let flag = self.circuit.flag();
            present.push(self.circuit.and(present[index - 1], flag));
        }
        if let (None, Some(size)) = (carrier.size, preferred) {
            self.assume_softly(present[size - 1]);
            self.assume_softly(present.get(size).map_or(Bit::TRUE, |&more| !more));
        }
        let present: Rc<[Bit]> = present.into();
        self.carriers.push((name.clone(), present.clone()));
        Ok(present)
    }
}
