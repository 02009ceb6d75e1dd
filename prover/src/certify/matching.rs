//! Finding the values for which a part of a law is a given term, up to its shape.

use std::sync::LazyLock;

use ebrust_checker::laws::{self, Law, Types};
use ebrust_checker::proof::Step;
use ebrust_kernel::{Kind, Op, Term};
use rustc_hash::FxHashMap;

use crate::rewrite::forms::opposite;

/// A longer chain is only halved, where any way to part it would match.
const SHORT_CHAIN: usize = 8;

#[derive(Clone, Debug, Default)]
pub(crate) struct Binding {
    pub types: Types,
    values: Vec<(Term, Term)>,
}

impl Binding {
    /// Whether the variable can have this value, as it does from now on.
    pub fn bind(&mut self, variable: &Term, value: &Term) -> bool {
        match self.get(variable) {
            Some(known) => known == *value,
            None => {
                self.values.push((variable.clone(), value.clone()));
                self.types.unify(variable.ty(), value.ty())
            }
        }
    }

    fn get(&self, variable: &Term) -> Option<Term> {
        self.values.iter().find(|(own, _)| own == variable).map(|(_, value)| value.clone())
    }

    /// `None` if the pattern has a variable without a value.
    pub(super) fn apply(&self, pattern: &Term) -> Option<Term> {
        self.types.instance(pattern, &|variable| self.get(variable), false)
    }

    pub(super) fn values(&self, law: &Law) -> Option<Vec<Term>> {
        law.variables().iter().map(|variable| self.apply(variable)).collect()
    }

    pub fn step(&self, law: &Law) -> Option<Step> {
        Some(Step::Law { name: law.name.into(), values: self.values(law)?, any: Vec::new() })
    }

    /// Each way to extend this so that the pattern stands for the term.
    pub(super) fn matches(&self, pattern: &Term, term: &Term) -> Vec<Binding> {
        let extended = |fits: &dyn Fn(&mut Binding) -> bool| {
            let mut own = self.clone();
            Vec::from_iter(fits(&mut own).then_some(own))
        };
        match (pattern.kind(), term.kind()) {
            (_, _) if pattern.is_type() && !term.is_type() => Vec::new(),
            (Kind::Free(_), _) if !pattern.is_type() => extended(&|own| own.bind(pattern, term)),
            (_, _) if pattern.is_type() => {
                extended(&|own| own.types.unify(pattern.ty(), term.ty()))
            }
            (Kind::App(Op::Not, inner), _) if !term.is(Op::Not) => {
                opposite(term).map_or(Vec::new(), |term| self.matches(&inner[0], &term))
            }
            (Kind::App(op, patterns), _) if op.is_associative() => {
                self.in_chain(*op, patterns, term)
            }
            (Kind::App(f, patterns), Kind::App(g, terms))
                if f == g && patterns.len() == terms.len() =>
            {
                let typed = extended(&|own| own.types.unify(pattern.ty(), term.ty()));
                let mut found = all(typed.clone(), patterns.iter().zip(terms));
                if *f == Op::Eq || (*f == Op::Enum && terms.len() == 2) {
                    found.extend(all(typed, patterns.iter().zip(terms.iter().rev())));
                }
                found
            }
            (Kind::Bind(f, x, patterns), Kind::Bind(g, y, terms))
                if f == g && x.len() == y.len() =>
            {
                all(vec![self.clone()], patterns.iter().zip(terms))
            }
            _ if pattern == term => vec![self.clone()],
            _ => Vec::new(),
        }
    }

    /// The first pattern takes some operands of the chain, and the others take the rest.
    fn in_chain(&self, op: Op, patterns: &[Term], term: &Term) -> Vec<Binding> {
        let (parts, first) = (links(op, term), &patterns[0]);
        let Some(others) = Term::chain(op, patterns[1..].to_vec()).filter(|_| parts.len() > 1)
        else {
            return Vec::new();
        };
        let is_free = |own: &Term| own.as_free().is_some() && self.get(own).is_none();
        let (commutes, count) = (!matches!(op, Op::And | Op::Or | Op::Override), parts.len());
        let is_long = count > SHORT_CHAIN && is_free(first) && is_free(&others);
        let mut found = Vec::new();
        let mut part = |pattern: &Term, own: Term, other: &Term, rest: &dyn Fn() -> Term| {
            found
                .extend(self.matches(pattern, &own).iter().flat_map(|b| b.matches(other, &rest())));
        };
        let cuts = if commutes {
            Vec::from_iter((count > 3).then_some(count / 2))
        } else {
            (1..count).rev().collect()
        };
        for cut in cuts {
            let (front, back) = (chain(op, &parts[..cut]), chain(op, &parts[cut..]));
            part(first, front.clone(), &others, &|| back.clone());
            if commutes {
                part(first, back, &others, &|| front.clone());
            }
        }
        for at in (0..count).filter(|_| commutes && !is_long) {
            let rest = || chain(op, &[&parts[..at], &parts[at + 1..]].concat());
            part(first, parts[at].clone(), &others, &rest);
            if count > 2 && (count <= SHORT_CHAIN || !is_free(&others)) {
                part(&others, parts[at].clone(), first, &rest);
            }
        }
        found
    }
}

fn all<'a>(found: Vec<Binding>, pairs: impl Iterator<Item = (&'a Term, &'a Term)>) -> Vec<Binding> {
    pairs.fold(found, |found, (pattern, term)| {
        found.iter().flat_map(|binding| binding.matches(pattern, term)).collect()
    })
}

/// The operands of a chain. An enumeration is a union of single members.
fn links(op: Op, term: &Term) -> Vec<Term> {
    match term.as_app() {
        Some((own, parts)) if own == op => parts.iter().flat_map(|part| links(op, part)).collect(),
        Some((Op::Enum, members)) if op == Op::Union => {
            members.iter().map(|member| Term::unary(Op::Enum, member)).collect()
        }
        _ => vec![term.clone()],
    }
}

fn chain(op: Op, parts: &[Term]) -> Term {
    match op == Op::Union && parts.iter().all(|part| part.is(Op::Enum)) {
        true => Term::app(Op::Enum, Vec::from_iter(parts.iter().flat_map(Term::children).cloned())),
        false => Term::chain(op, parts.to_vec()).expect("no side of a cut is empty"),
    }
}

/// The predicate with `¬` in place of `≠`, `∉` and `⊈`, and `≤` or `<` for `≥` and `>`.
pub(super) fn plain(predicate: &Term) -> Term {
    use Op::*;
    match predicate.as_app() {
        Some((op @ (Neq | NotIn | NotSubsetEq), sides)) => {
            !&Term::app(op.negated().unwrap_or(op), sides)
        }
        Some((Ge, [a, b])) => Term::binary(Le, b, a),
        Some((Gt, [a, b])) => Term::binary(Lt, b, a),
        Some((Not | And | Or | Implies | Iff, _)) => predicate.map_children(plain),
        _ => predicate.clone(),
    }
}

/// The laws whose names begin with one of these letters.
pub(super) fn group(letters: &'static str) -> impl Iterator<Item = &'static Law> {
    laws::all().iter().filter(move |law| letters.contains(&law.name[..1]))
}

/// The instance of the fact with this text, for values in the order of its variables.
pub(super) fn fact(text: &str, values: &[&Term]) -> Step {
    static FACTS: LazyLock<FxHashMap<&str, &Law>> =
        LazyLock::new(|| group("DFBT").map(|law| (law.text, law)).collect());
    let (law, mut binding) = (FACTS[text], Binding::default());
    let fit = law.variables().iter().zip(values).all(|(name, value)| binding.bind(name, value));
    binding.step(law).filter(|_| fit).expect("the values fit the law")
}

/// Whether the pattern may match, by the outermost operators alone.
pub(super) fn may_match(pattern: &Term, term: &Term) -> bool {
    match (pattern.as_app(), term.as_app()) {
        (Some((f, patterns)), Some((g, terms))) if f == g && !f.is_associative() && f != Op::Eq => {
            patterns.iter().zip(terms).all(|(pattern, term)| may_match(pattern, term))
        }
        (Some((f, _)), Some((g, _))) => {
            f == g || f == Op::Not || (f, g) == (Op::Union, Op::Enum) || pattern.is_type()
        }
        (Some(_), None) => false,
        (None, _) => true,
    }
}
