//! Terms up to spelling. Two of one shape have the same value, and are defined in the same states.

use std::ops::Not;

use ebrust_kernel::{Binder, Kind, Op, Term, Type};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shape {
    pub(crate) form: usize,
    /// Only a predicate can be.
    pub(crate) negated: bool,
}

impl Not for Shape {
    type Output = Shape;

    fn not(self) -> Shape {
        Shape { negated: !self.negated, ..self }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Form {
    Leaf(Term),
    App(Op, Vec<Shape>),
    Bind(Binder, Vec<Type>, Vec<Shape>),
}

/// Gives terms their shapes. These ignore:
///
/// - the way in which a negation, an order, a composition or a whole type is written;
/// - the nesting of associative operators, and their neutral or repeated operands;
/// - the order of operands, where it can matter to neither value nor definedness;
/// - the difference between `{x, y}` and `{x} ∪ {y}`.
#[derive(Default)]
pub struct Shapes {
    known: FxHashMap<Term, Shape>,
    places: FxHashMap<Form, usize>,
    forms: Vec<Form>,
}

impl Shapes {
    pub fn same(&mut self, a: &Term, b: &Term) -> bool {
        a == b || self.of(a) == self.of(b)
    }

    pub fn of(&mut self, term: &Term) -> Shape {
        if let Some(&shape) = self.known.get(term) {
            return shape;
        }
        let parts: Vec<Shape> = term.children().iter().map(|child| self.of(child)).collect();
        let shape = match (term.kind(), term.ty().member()) {
            (_, Some(member)) if term.is_type() => self.leaf(Term::all_of(member)),
            (Kind::App(Op::Falsity, _), _) => !self.leaf(Term::truth(true)),
            (Kind::App(op, _), _) if !parts.is_empty() => self.applied(*op, parts, term.ty()),
            (Kind::Bind(binder, decls, _), _) => {
                self.form(Form::Bind(*binder, decls.iter().map(|x| x.ty.clone()).collect(), parts))
            }
            _ => self.leaf(term.clone()),
        };
        self.known.insert(term.clone(), shape);
        shape
    }

    fn applied(&mut self, op: Op, mut parts: Vec<Shape>, ty: &Type) -> Shape {
        use Op::*;
        let swapped = |parts: &[Shape]| vec![parts[1], parts[0]];
        match op {
            Not => !parts[0],
            Neq => !self.applied(Eq, parts, ty),
            NotIn => !self.applied(In, parts, ty),
            NotSubset => !self.applied(Subset, parts, ty),
            NotSubsetEq => !self.applied(SubsetEq, parts, ty),
            Gt => !self.applied(Le, parts, ty),
            Ge => self.applied(Le, swapped(&parts), ty),
            Lt => !self.applied(Le, swapped(&parts), ty),
            Backward => self.applied(Forward, swapped(&parts), ty),
            Eq => match parts.iter().position(|&part| self.is_constant(part, False)) {
                Some(at) => {
                    parts[at] = self.leaf(Term::app(True, []));
                    !self.applied(Eq, parts, ty)
                }
                None => {
                    parts.sort_unstable();
                    self.form(Form::App(Eq, parts))
                }
            },
            Enum if parts.len() > 1 => {
                let singles = parts.iter().map(|&x| self.form(Form::App(Enum, vec![x]))).collect();
                self.applied(Union, singles, ty)
            }
            Partition => {
                let mut kept = parts.split_off(1);
                kept.retain(|&part| !self.is_constant(part, Empty));
                kept.sort_unstable();
                self.form(Form::App(Partition, [parts, kept].concat()))
            }
            _ if op.is_associative() => self.chained(op, &parts, ty),
            _ => self.form(Form::App(op, parts)),
        }
    }

    fn chained(&mut self, op: Op, nested: &[Shape], ty: &Type) -> Shape {
        let neutral = self.of(&match (op, ty.member()) {
            (Op::And | Op::Or, _) => Term::truth(op == Op::And),
            (Op::Inter, Some(member)) => Term::all_of(member),
            (_, Some(_)) => Term::generic(Op::Empty, ty),
            (_, None) => Term::int(u8::from(op == Op::Mul)),
        });
        let mut parts = Vec::new();
        for &part in nested.iter().filter(|&&part| part != neutral) {
            match &self.forms[part.form] {
                Form::App(inner, own) if *inner == op && !part.negated => parts.extend(own),
                _ => parts.push(part),
            }
        }
        if matches!(op, Op::And | Op::Or | Op::Union | Op::Inter) {
            // The first occurrence stays, since it may guard what follows.
            let mut seen = FxHashSet::default();
            parts.retain(|&part| seen.insert(part));
        }
        if matches!(op, Op::Union | Op::Inter | Op::Add | Op::Mul) {
            parts.sort_unstable();
        }
        match parts[..] {
            [] => neutral,
            [only] => only,
            _ => self.form(Form::App(op, parts)),
        }
    }

    fn is_constant(&self, shape: Shape, op: Op) -> bool {
        matches!(&self.forms[shape.form], Form::Leaf(term) if term.is(op))
    }

    fn leaf(&mut self, term: Term) -> Shape {
        self.form(Form::Leaf(term))
    }

    fn form(&mut self, form: Form) -> Shape {
        let place = *self.places.entry(form).or_insert_with_key(|form| {
            self.forms.push(form.clone());
            self.forms.len() - 1
        });
        Shape { form: place, negated: false }
    }
}
