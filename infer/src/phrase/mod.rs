//! Turns a cube that must be false into an invariant as a person would write it.

mod fold;
mod merge;

use ebrust_kernel::{Binder, Decl, Kind, Name, Op, Term, Type, wd};

pub(crate) use merge::merged;

/// `∀variables·premises ⇒ conclusions`, where one of the conclusions is to hold.
#[derive(Clone)]
pub(crate) struct Clause {
    pub variables: Vec<Term>,
    pub premises: Vec<Term>,
    pub conclusions: Vec<Term>,
}

/// The opposite of a predicate, with no `¬` where a symbol says it.
pub(crate) fn negation(predicate: &Term) -> Term {
    let other = |own: &Term| Term::app(if own.is(Op::True) { Op::False } else { Op::True }, []);
    match predicate.as_app() {
        Some((Op::Not, [own])) => own.clone(),
        Some((Op::Eq, [a, b])) if b.is(Op::True) || b.is(Op::False) => {
            Term::binary(Op::Eq, a, &other(b))
        }
        Some((op, sides)) if let Some(opposite) = op.negated() => Term::app(opposite, sides),
        _ => !predicate,
    }
}

impl Clause {
    /// That the facts are not all true. What denies something becomes the conclusion.
    pub fn excluding(variables: Vec<Term>, facts: Vec<Term>) -> Clause {
        let mut this = Clause { variables, premises: facts, conclusions: Vec::new() };
        this.simplify();
        let rank = |fact: &Term| match fact.as_app() {
            Some((Op::Not | Op::NotIn | Op::NotSubsetEq, _)) => 5,
            Some((Op::Neq, sides)) if sides.iter().all(|own| this.variables.contains(own)) => 2,
            Some((Op::Neq, _)) => 4,
            Some((Op::Lt | Op::Le | Op::Gt | Op::Ge, _)) => 3,
            Some((Op::Eq, _)) => 1,
            _ => 0,
        };
        let top = this.premises.iter().map(rank).max().unwrap_or(0);
        let last = this.premises.iter().rposition(|own| rank(own) == top);
        let is_denied = |(at, own): &(usize, Term)| rank(own) == 5 || Some(*at) == last;
        let (denied, premises): (Vec<_>, Vec<_>) =
            this.premises.iter().cloned().enumerate().partition(is_denied);
        this.premises = premises.into_iter().map(|own| own.1).collect();
        this.conclusions = denied.iter().map(|own| negation(&own.1)).collect();
        this
    }

    /// Uses the premises that define a variable, and drops those that say nothing.
    pub fn simplify(&mut self) {
        while let Some((variable, value)) =
            self.premises.iter().find_map(|own| self.definition(own))
        {
            self.variables.retain(|own| *own != variable);
            let replace = |own: &mut Term| {
                *own = own.replace(&|part| (*part == variable).then(|| value.clone()))
            };
            self.premises.iter_mut().chain(&mut self.conclusions).for_each(replace);
        }
        let mut kept: Vec<Term> = Vec::new();
        for premise in self.premises.iter().map(fold::tidied) {
            let is_idle = match premise.as_app() {
                Some((Op::In | Op::SubsetEq, [_, set])) => set.is_type(),
                Some((Op::Eq, [a, b])) => a == b,
                _ => false,
            };
            kept.extend((!is_idle && !kept.contains(&premise)).then_some(premise));
        }
        self.premises = kept;
        let all = Term::and(self.premises.iter().chain(&self.conclusions).cloned());
        self.variables.retain(|own| all.any(&mut |part| part == own));
    }

    fn definition(&self, premise: &Term) -> Option<(Term, Term)> {
        let Some((Op::Eq, [a, b])) = premise.as_app() else { return None };
        let defines = |(x, value): &(&Term, &Term)| {
            self.variables.contains(x) && !value.any(&mut |part| part == *x)
        };
        [(b, a), (a, b)].into_iter().find(defines).map(|(x, value)| (x.clone(), value.clone()))
    }

    /// Adds the premises that make it well defined, unless `is_implied` by those before them.
    pub fn guarded(mut self, mut is_implied: impl FnMut(&[Term], &Term) -> bool) -> Clause {
        let mut premises: Vec<Term> = Vec::new();
        let own = self.premises.len();
        for (at, part) in self.premises.iter().chain(&self.conclusions).enumerate() {
            for condition in wd::condition(part).conjuncts() {
                if !premises.contains(&condition)
                    && !is_implied(&[], &condition)
                    && (premises.is_empty() || !is_implied(&premises, &condition))
                {
                    premises.push(condition);
                }
            }
            premises.extend((at < own && !premises.contains(part)).then(|| part.clone()));
        }
        self.premises = premises;
        self
    }

    /// It has set operators in place of bound variables where it can.
    pub fn predicate(&self) -> Term {
        let mut this = self.clone();
        fold::project(&mut this);
        fold::sets(&mut this);
        let conclusion = Term::or(this.conclusions.iter().map(fold::tidied));
        let body = match this.premises.is_empty() {
            true => conclusion,
            false => Term::binary(Op::Implies, &Term::and(this.premises), &conclusion),
        };
        // They are declared as they appear.
        let order = body.free_names();
        this.variables
            .sort_by_key(|own| order.iter().position(|name| Some(&name.name) == own.as_free()));
        Term::forall(&this.variables, body)
    }
}

/// The predicate with names for its bound variables: the `usual` ones for their types if it can.
pub(crate) fn named(term: &Term, usual: &[Decl], taken: &mut Vec<Name>) -> Term {
    let Kind::Bind(binder, decls, _) = term.kind() else {
        return term.map_children(|part| named(part, usual, taken));
    };
    let (outer, mut variables) = (taken.len(), Vec::new());
    for Decl { ty, .. } in decls {
        let mut own = Vec::from_iter(
            usual.iter().filter(|own| own.ty == *ty).map(|own| own.name.to_string()),
        );
        own.sort_by_key(|name| name.chars().count().min(3));
        let stem = own.first().cloned().unwrap_or_else(|| initial(ty));
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        let mut all = own
            .iter()
            .filter(|own| own.len() <= stem.len() + 1)
            .cloned()
            .chain([stem.clone()])
            .chain(numbered);
        let name: Name = all
            .find(|name| !taken.iter().any(|own| **own == **name))
            .expect("there is no last")
            .into();
        taken.push(name.clone());
        variables.push(Term::free(name, ty.clone()));
    }
    let bodies =
        Vec::from_iter(term.instantiate(&variables).iter().map(|own| named(own, usual, taken)));
    taken.truncate(outer);
    match binder {
        Binder::Forall | Binder::Exists => Term::bind(*binder, &variables, &bodies),
        _ => term.clone(),
    }
}

fn initial(ty: &Type) -> String {
    match ty {
        Type::Given(name) if let Some(first) = name.chars().find(char::is_ascii_alphabetic) => {
            first.to_ascii_lowercase().into()
        }
        Type::Int => "n".into(),
        Type::Set(_) => "s".into(),
        _ => "x".into(),
    }
}
