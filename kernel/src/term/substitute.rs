//! Substitution, and the passage between bound and free variables.

use super::{Kind, Term};
use crate::Name;

impl Term {
    /// Replaces free identifiers, all at once, by the terms that `lookup` gives for them.
    pub fn substitute(&self, lookup: &impl Fn(&Name) -> Option<Term>) -> Term {
        self.replace(&|term| lookup(term.as_free()?))
    }

    /// Replaces each outermost closed subterm for which `lookup` gives a term of its type.
    pub fn replace(&self, lookup: &impl Fn(&Term) -> Option<Term>) -> Term {
        self.replace_under(lookup, 0)
    }

    fn replace_under(&self, lookup: &impl Fn(&Term) -> Option<Term>, depth: usize) -> Term {
        match self.is_closed().then(|| lookup(self)).flatten() {
            Some(new) => new.shifted(depth, 0),
            None => self.map_parts(|part, bound| part.replace_under(lookup, depth + bound)),
        }
    }

    /// A binder's variables, made [fresh](Term::fresh), and its bodies over them.
    ///
    /// Any other term has no variables, and its operands come back unchanged.
    pub fn open(&self) -> (Vec<Term>, Vec<Term>) {
        let variables: Vec<Term> = match self.kind() {
            Kind::Bind(_, decls, _) => {
                decls.iter().map(|decl| Term::fresh(&decl.name, decl.ty.clone())).collect()
            }
            _ => Vec::new(),
        };
        let bodies = self.instantiate(&variables);
        (variables, bodies)
    }

    /// A binder's bodies, with `values` for its variables in the order of their declaration.
    pub fn instantiate(&self, values: &[Term]) -> Vec<Term> {
        assert_eq!(values.len(), self.binds(), "one value for each variable of {self}");
        self.children().iter().map(|body| body.instantiated(values, 0)).collect()
    }

    /// How many variables this term's own binder declares.
    pub fn binds(&self) -> usize {
        match self.kind() {
            Kind::Bind(_, decls, _) => decls.len(),
            _ => 0,
        }
    }

    fn instantiated(&self, values: &[Term], depth: usize) -> Term {
        if self.0.loose <= depth {
            return self.clone();
        }
        match self.kind() {
            Kind::Bound(index) => match values.iter().rev().nth(index - depth) {
                Some(value) => value.shifted(depth, 0),
                None => Term::bound(index - values.len(), self.ty().clone()),
            },
            _ => self.map_parts(|part, bound| part.instantiated(values, depth + bound)),
        }
    }

    pub(super) fn abstracted(&self, variables: &[Term], depth: usize) -> Term {
        match self.kind() {
            Kind::Free(_) => match variables.iter().rev().position(|variable| variable == self) {
                Some(index) => Term::bound(depth + index, self.ty().clone()),
                None => self.clone(),
            },
            Kind::Bound(_) => self.shifted(variables.len(), depth),
            _ => self.map_parts(|part, bound| part.abstracted(variables, depth + bound)),
        }
    }

    /// This term as seen from under `by` more variables. Indices below `depth` are its own.
    fn shifted(&self, by: usize, depth: usize) -> Term {
        if self.0.loose <= depth || by == 0 {
            return self.clone();
        }
        match self.kind() {
            Kind::Bound(index) => Term::bound(index + by, self.ty().clone()),
            _ => self.map_parts(|part, bound| part.shifted(by, depth + bound)),
        }
    }
}
