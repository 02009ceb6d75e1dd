//! Instances of type parameters, and the facts about the instances that some formulas use.

use rustc_hash::FxHashSet;

use super::{Fact, Language, Role, Symbol, Theory, datatype_named, datatype_parts};
use crate::term::Usage;
use crate::{Decl, Kind, Name, Term, Type};

/// Axioms can ask for ever larger instances, as one about `f(x)` and `f({x})` does.
const MOST_ROUNDS: usize = 8;
const MOST_INSTANCES: usize = 64;

/// Types for some type parameters.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Types(pub Vec<(Name, Type)>);

impl Type {
    /// Whether the carrier set `name` occurs in it, also as an argument of a datatype.
    pub(crate) fn has(&self, name: &str) -> bool {
        self.any_basic(&mut |basic| match basic {
            Type::Given(own) => datatype_parts(own)
                .map_or(**own == *name, |(_, arguments)| arguments.iter().any(|ty| ty.has(name))),
            _ => false,
        })
    }
}

impl Term {
    /// Whether the carrier set `name` occurs in one of its types.
    pub(crate) fn has_type(&self, name: &str) -> bool {
        uses([self]).iter().any(|used| used.ty.has(name))
    }
}

impl Types {
    fn get(&self, parameter: &Name) -> Option<&Type> {
        self.0.iter().find(|(own, _)| own == parameter).map(|(_, ty)| ty)
    }

    pub fn of(&self, ty: &Type) -> Type {
        match ty {
            Type::Given(name) if let Some((name, arguments)) = datatype_parts(name) => {
                datatype_named(&name, &Vec::from_iter(arguments.iter().map(|own| self.of(own))))
            }
            Type::Given(name) => self.get(name).unwrap_or(ty).clone(),
            Type::Set(member) => Type::set(self.of(member)),
            Type::Pair(left, right) => Type::pair(self.of(left), self.of(right)),
            Type::Pred | Type::Int | Type::Bool => ty.clone(),
        }
    }

    pub fn in_term(&self, term: &Term) -> Term {
        if self.0.is_empty() {
            return term.clone();
        }
        let (ty, children) = (self.of(term.ty()), term.children().iter().map(|c| self.in_term(c)));
        let decl = |own: &Decl| Decl::new(own.name.clone(), self.of(&own.ty));
        let new = match term.kind() {
            Kind::Int(_) => Ok(term.clone()),
            Kind::Free(_) if term.is_type() => Ok(Term::all_of(ty.member().unwrap_or(&ty))),
            Kind::Free(name) if let Some(symbol) = Symbol::of(name) => Ok(symbol.constant(&ty)),
            Kind::Free(name) => Ok(Term::free(name.clone(), ty)),
            Kind::Bound(index) => Ok(Term::bound(*index, ty)),
            Kind::App(op, _) => Term::try_app(*op, children.collect(), Some(&ty)),
            Kind::Bind(binder, decls, _) => {
                Term::try_binder(*binder, decls.iter().map(decl).collect(), children.collect())
            }
        };
        let new = new.expect("an instance of a well-typed term is well typed");
        term.usage().map_or(new.clone(), |usage| {
            new.used_as(Usage {
                operator: decl(&usage.operator),
                ..usage.map(|own| self.in_term(own))
            })
        })
    }

    /// Gives more of `parameters` a type, so that `pattern` becomes `ty`, if that can be done.
    fn fit(&mut self, pattern: &Type, ty: &Type, parameters: &[Name]) -> bool {
        match (pattern, ty) {
            (Type::Given(name), _) if parameters.contains(name) => match self.get(name) {
                Some(known) => known == ty,
                None => {
                    self.0.push((name.clone(), ty.clone()));
                    self.0.sort();
                    true
                }
            },
            (Type::Given(a), Type::Given(b))
                if let Some(((f, a), (g, b))) = datatype_parts(a).zip(datatype_parts(b)) =>
            {
                f == g && a.iter().zip(&b).all(|(a, b)| self.fit(a, b, parameters))
            }
            (Type::Set(a), Type::Set(b)) => self.fit(a, b, parameters),
            (Type::Pair(a, c), Type::Pair(b, d)) => {
                self.fit(a, b, parameters) && self.fit(c, d, parameters)
            }
            _ => pattern == ty,
        }
    }

    /// Each way to go on so that `pattern` becomes one of `present`.
    fn fitted(&self, pattern: &Decl, present: &[Decl], parameters: &[Name]) -> Vec<Types> {
        let fitted = |own: &Decl| {
            let mut types = self.clone();
            types.fit(&pattern.ty, &own.ty, parameters).then_some(types)
        };
        present.iter().filter(|own| own.name == pattern.name).filter_map(fitted).collect()
    }
}

/// The operators, constants and carrier sets in some terms, by the names that their users know.
fn uses<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<Decl> {
    fn in_type(ty: &Type, add: &mut dyn FnMut(Decl)) {
        ty.each_given(&mut |carrier| {
            let (name, arguments) =
                datatype_parts(carrier).unwrap_or((carrier.clone(), Vec::new()));
            add(Decl::new(name, Type::Given(carrier.clone())));
            arguments.iter().for_each(|argument| in_type(argument, add));
        });
    }
    fn in_term(term: &Term, add: &mut dyn FnMut(Decl)) {
        if let Some(usage) = term.usage() {
            // `COND` is in every theory, and no fact is about it.
            if usage.arguments.first().is_none_or(|own| *own.ty() != Type::Pred) {
                add(usage.operator.clone());
            }
            in_term(&usage.condition, add);
        }
        match term.kind() {
            Kind::Free(name) if !term.is_type() => {
                add(Decl::new(Symbol::of(name).map_or(&**name, |own| own.name), term.ty().clone()));
            }
            Kind::Bind(_, decls, _) => decls.iter().for_each(|decl| in_type(&decl.ty, add)),
            _ => {}
        }
        match term.children() {
            [] => in_type(term.ty(), add),
            children => children.iter().for_each(|child| in_term(child, add)),
        }
    }
    let (mut seen, mut all) = (FxHashSet::default(), Vec::new());
    let mut add = |used: Decl| all.extend(seen.insert(used.clone()).then_some(used));
    terms.into_iter().for_each(|term| in_term(term, &mut add));
    all
}

/// A fact, with the instances of it that have been chosen.
struct Schema<'a> {
    fact: &'a Fact,
    /// The type parameters that occur in it.
    parameters: Vec<Name>,
    uses: Vec<Decl>,
    instances: Vec<(Types, Term)>,
}

impl<'a> Schema<'a> {
    fn all(theory: &'a Theory, count: usize) -> impl Iterator<Item = Schema<'a>> {
        theory.facts[..count].iter().map(|fact| {
            let mut uses = uses([&fact.predicate]);
            let occurs = |name: &&Name| uses.iter().any(|used| used.ty.has(name));
            let parameters: Vec<Name> = theory.parameters.iter().filter(occurs).cloned().collect();
            uses.retain(|used| !parameters.contains(&used.name));
            Schema { fact, parameters, uses, instances: Vec::new() }
        })
    }

    /// A definition comes with its subject, and an axiom with anything that it constrains. A
    /// theorem is of use only if all that it speaks of is there.
    fn wanted(&self, present: &[Decl]) -> Vec<Types> {
        let fitted = |types: &Types, used| types.fitted(used, present, &self.parameters);
        let with_all = |start: Types, needs_each: bool| {
            self.uses.iter().fold(vec![start], |ways, used| {
                let next = ways.iter().flat_map(|types| fitted(types, used));
                let next: Vec<Types> = next.take(MOST_INSTANCES).collect();
                if next.is_empty() && !needs_each { ways } else { next }
            })
        };
        let none = Types::default();
        let mut ways: Vec<Types> = match (self.fact.role, &self.fact.subject) {
            (_, Some(subject)) => fitted(&none, subject),
            (Role::Theorem, _) => with_all(none, true),
            _ if self.uses.is_empty() => vec![none],
            _ => {
                let starts = self.uses.iter().flat_map(|used| fitted(&none, used));
                starts.flat_map(|start| with_all(start, false)).collect()
            }
        };
        ways.retain(|types| types.0.len() == self.parameters.len());
        ways
    }

    fn instantiate(&mut self, types: Types, present: &mut Vec<Decl>) -> bool {
        let is_new = self.instances.iter().all(|(own, _)| *own != types);
        if is_new {
            let predicate = types.in_term(&self.fact.predicate);
            for used in uses([&predicate]) {
                present.extend((!present.contains(&used)).then_some(used));
            }
            self.instances.push((types, predicate));
        }
        is_new
    }

    /// At the theory's own type parameters.
    fn identity(&self) -> Types {
        let mut all =
            Vec::from_iter(self.parameters.iter().map(|p| (p.clone(), Type::Given(p.clone()))));
        all.sort();
        Types(all)
    }
}

impl Language {
    /// What the theories say of the operators and types in `formulas`, in the theories' order.
    pub fn facts<'a>(&self, formulas: impl IntoIterator<Item = &'a Term>) -> Vec<Fact> {
        if self.is_empty() { Vec::new() } else { instances(self.schemas(), uses(formulas)) }
    }

    /// What a `goal` of `theory`, which extends these, may assume once so many of its own facts are
    /// `known`. All those axioms are among that, and the theorems that mention no operator.
    pub fn facts_for(&self, theory: &Theory, goal: &Term, known: usize) -> Vec<Fact> {
        let (mut schemas, mut present) = (self.schemas(), uses([goal]));
        for mut schema in Schema::all(theory, known) {
            let is_there = |name: &Name| present.iter().any(|used| used.name == *name);
            let is_plain = schema.uses.is_empty() && schema.parameters.iter().all(is_there);
            if schema.fact.role == Role::Axiom || is_plain {
                schema.instantiate(schema.identity(), &mut present);
            }
            schemas.push(schema);
        }
        instances(schemas, present)
    }

    fn schemas(&self) -> Vec<Schema<'_>> {
        self.theories.iter().flat_map(|theory| Schema::all(theory, theory.facts.len())).collect()
    }
}

fn instances(mut schemas: Vec<Schema>, mut present: Vec<Decl>) -> Vec<Fact> {
    for round in 0.. {
        let mut grew = false;
        for schema in schemas.iter_mut().rev() {
            let is_limited = schema.fact.role == Role::Axiom && !schema.parameters.is_empty();
            for types in schema.wanted(&present) {
                if !is_limited || (round < MOST_ROUNDS && schema.instances.len() < MOST_INSTANCES) {
                    grew |= schema.instantiate(types, &mut present);
                }
            }
        }
        if !grew {
            break;
        }
    }
    let facts = schemas.into_iter().flat_map(|Schema { fact, instances, .. }| {
        instances.into_iter().map(|(_, predicate)| Fact { predicate, ..fact.clone() })
    });
    facts.collect()
}
