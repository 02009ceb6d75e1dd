//! The table of laws, which the search, the random tests and the manual read too.

mod parse;

use std::sync::{LazyLock, OnceLock};

use ebrust_kernel::{Decl, Kind, Name, Op, Term, Type};
use rustc_hash::FxHashMap;

use crate::{Checked, require};

pub use parse::VARIABLES;

/// A line is a name and a formula, or a heading that begins with `#`. A name is never reused.
pub const TABLE: &str = include_str!("../../laws.txt");

/// A predicate over [`VARIABLES`], for all their values and types.
#[derive(Debug)]
pub struct Law {
    /// Its first letter says how it may be used.
    pub name: &'static str,
    pub text: &'static str,
    parsed: OnceLock<(Term, Vec<Term>)>,
}

pub fn all() -> &'static [Law] {
    static ALL: LazyLock<Vec<Law>> = LazyLock::new(|| {
        let rows = TABLE.lines().filter(|line| !line.starts_with('#'));
        let law = |(name, text): (_, &'static str)| Law {
            name,
            text: text.trim(),
            parsed: OnceLock::new(),
        };
        rows.filter_map(|line| line.split_once(' ')).map(law).collect()
    });
    &ALL
}

pub fn named(name: &str) -> Option<&'static Law> {
    static NAMED: LazyLock<FxHashMap<&str, &Law>> =
        LazyLock::new(|| all().iter().map(|law| (law.name, law)).collect());
    NAMED.get(name).copied()
}

/// The conditions and the two sides of `C ⇒ l = r`, or of `C ⇒ (l ⇔ r)`, with or without `C`.
pub fn sides(formula: &Term) -> Option<(&[Term], &Term, &Term)> {
    let (conditions, claim) = match formula.as_app()? {
        (Op::Implies, [condition, claim]) => (std::slice::from_ref(condition), claim),
        _ => (&[][..], formula),
    };
    let (Op::Eq | Op::Iff, [left, right]) = claim.as_app()? else { return None };
    Some((conditions, left, right))
}

impl Law {
    /// Whether it is a rewrite. Then wherever its left side is well defined, so is its condition,
    /// and where that is true the right side is well defined and has the same value.
    pub fn rewrites(&self) -> bool {
        self.name.starts_with(['R', 'D'])
    }

    /// Whether it is true under the total interpretation, also where it is not well defined.
    pub fn is_fact(&self) -> bool {
        !self.name.starts_with('R')
    }

    pub fn formula(&self) -> &Term {
        &self.parsed().0
    }

    /// Its free names in order, and then the whole types that it mentions. Of a value for a whole
    /// type, only the type counts.
    pub fn variables(&self) -> &[Term] {
        &self.parsed().1
    }

    fn parsed(&self) -> &(Term, Vec<Term>) {
        self.parsed.get_or_init(|| {
            let formula = parse::formula(self.text);
            let mut names = formula.free_names();
            names.retain(|name| !name.is_carrier());
            formula.walk(&mut |term| {
                term.ty().each_given(&mut |given| {
                    let fixes = |own: &Decl| own.ty.any_basic(&mut |ty| is_given(ty, given));
                    if !names.iter().any(fixes) {
                        names.push(Decl::carrier(given.clone()));
                    }
                });
            });
            (formula, names.iter().map(Term::from).collect())
        })
    }

    /// The formula, with these values for its variables.
    ///
    /// # Errors
    /// The values do not fit.
    pub fn instance(&self, values: &[Term]) -> Checked<Term> {
        let (variables, mut types) = (self.variables(), Types::default());
        let mut pairs = variables.iter().zip(values);
        let fit = pairs.all(|(variable, value)| types.unify(variable.ty(), value.ty()));
        require(fit && variables.len() == values.len(), "the values do not fit the law")?;
        let value = |name: &Term| Some(values[variables.iter().position(|x| x == name)?].clone());
        types.instance(self.formula(), &value, false).ok_or("the values do not fit the law".into())
    }
}

fn is_given(ty: &Type, name: &Name) -> bool {
    matches!(ty, Type::Given(own) if own == name)
}

/// The types for which the carrier sets of a law stand.
#[derive(Clone, Debug, Default)]
pub struct Types(Vec<(Name, Type)>);

impl Types {
    /// Whether the pattern can stand for `ty`, as it does from now on.
    pub fn unify(&mut self, pattern: &Type, ty: &Type) -> bool {
        match (pattern, ty) {
            (Type::Given(name), _) => match self.apply(pattern) {
                Some(known) => known == *ty,
                None => {
                    self.0.push((name.clone(), ty.clone()));
                    *ty != Type::Pred
                }
            },
            (Type::Set(a), Type::Set(b)) => self.unify(a, b),
            (Type::Pair(a, b), Type::Pair(c, d)) => self.unify(a, c) && self.unify(b, d),
            _ => pattern == ty,
        }
    }

    pub fn apply(&self, pattern: &Type) -> Option<Type> {
        Some(match pattern {
            Type::Given(name) => self.0.iter().find(|(own, _)| own == name)?.1.clone(),
            Type::Set(member) => Type::set(self.apply(member)?),
            Type::Pair(a, b) => Type::pair(self.apply(a)?, self.apply(b)?),
            Type::Pred | Type::Int | Type::Bool => pattern.clone(),
        })
    }

    /// A part of a law at these types, with a value for each name. Under a binder of the law a
    /// value must be closed, or the binder would capture its loose variables.
    pub fn instance(
        &self,
        pattern: &Term,
        value: &impl Fn(&Term) -> Option<Term>,
        is_bound: bool,
    ) -> Option<Term> {
        let (ty, is_bound) = (self.apply(pattern.ty())?, is_bound || pattern.binder().is_some());
        let parts = pattern.children().iter().map(|child| self.instance(child, value, is_bound));
        let parts: Vec<Term> = parts.collect::<Option<_>>()?;
        match pattern.kind() {
            Kind::Int(_) => Some(pattern.clone()),
            Kind::Free(_) if pattern.is_type() => Some(Term::all_of(ty.member()?)),
            Kind::Free(_) => value(pattern).filter(|value| !is_bound || value.is_closed()),
            Kind::Bound(index) => Some(Term::bound(*index, ty)),
            Kind::App(op, _) => Term::try_app(*op, parts, Some(&ty)).ok(),
            Kind::Bind(binder, decls, _) => {
                let typed = |decl: &Decl| Some(Decl::new(decl.name.clone(), self.apply(&decl.ty)?));
                let decls = decls.iter().map(typed).collect::<Option<_>>()?;
                Term::try_binder(*binder, decls, parts).ok()
            }
        }
    }
}
