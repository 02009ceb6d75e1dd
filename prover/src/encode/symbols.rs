//! The solver's sorts and functions, declared on first use.

use ebrust_kernel::{Name, Op, Term, Type};
use rustc_hash::FxHashMap;

use super::Encoder;
use super::theory::Pending;
use crate::smt::{Id, Node, Sort, Symbol};

/// What a solver function stands for. A type is that of the handle which is its first argument,
/// and a number selects a component of a flattened pair.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Constant(Name, usize),
    In(Type),
    InDomain(Type),
    Apply(Type, usize),
    ApplyConverse(Type, usize),
    Functional(Type),
    /// Equality of handles, which brings extensionality into play.
    Same(Type),
    /// Marks a handle that is a member or an argument.
    Compared(Type),
    /// An inert copy has the same value, and triggers fewer lemmas.
    Finite {
        set: Type,
        inert: bool,
    },
    Card {
        set: Type,
        inert: bool,
    },
    Power {
        inert: bool,
    },
    Min,
    Max,
    /// The set that a template denotes, given its parameters.
    Template(Term, Vec<Term>),
    /// `⊆` or membership of an arrow, between handles of these types.
    Label(Op, Vec<Type>),
    /// The truth of a template.
    Statement(Term),
}

#[derive(Default)]
pub(super) struct Symbols {
    sorts: FxHashMap<Type, Sort>,
    by_key: FxHashMap<Key, Symbol>,
    keys: FxHashMap<Symbol, Key>,
}

impl Encoder {
    /// The sorts of a flattened value.
    pub(super) fn sorts(&mut self, ty: &Type) -> Vec<Sort> {
        match ty {
            Type::Pair(left, right) => [self.sorts(left), self.sorts(right)].concat(),
            _ => vec![self.sort(ty)],
        }
    }

    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub(super) fn sort(&mut self, ty: &Type) -> Sort {
        match ty {
            Type::Int => Sort::Int,
            Type::Bool | Type::Pred => Sort::Bool,
            Type::Given(_) | Type::Set(_) | Type::Pair(..) => {
                *(self.symbols.sorts.entry(ty.clone()))
                    .or_insert_with(|| self.logic.declare_sort(ty.to_string(), None))
            }
        }
    }

    /// Gives a carrier set exactly `size` members, unless it has a sort already.
    pub(super) fn enumerate(&mut self, carrier: &Type, size: usize) -> Option<Sort> {
        if self.symbols.sorts.contains_key(carrier) {
            return None;
        }
        let sort = self.logic.declare_sort(carrier.to_string(), Some(size));
        self.symbols.sorts.insert(carrier.clone(), sort);
        Some(sort)
    }

    pub(super) fn call(&mut self, key: Key, arguments: &[Id], result: Sort) -> Id {
        let symbol = match self.symbols.by_key.get(&key) {
            Some(&symbol) => symbol,
            None => self.declare(key, arguments, result),
        };
        self.logic.call(symbol, arguments)
    }

    pub(super) fn test(&mut self, key: Key, arguments: &[Id]) -> Id {
        self.call(key, arguments, Sort::Bool)
    }

    fn declare(&mut self, key: Key, arguments: &[Id], result: Sort) -> Symbol {
        let sorts = arguments.iter().map(|&argument| self.logic.sort(argument)).collect();
        let symbol = self.logic.declare(key.meaning(), sorts, result);
        if matches!(key, Key::Same(_)) {
            self.logic.treat_as_equality(symbol);
        }
        self.symbols.by_key.insert(key.clone(), symbol);
        self.symbols.keys.insert(symbol, key.clone());
        self.request(Pending::Axioms(key));
        symbol
    }

    /// What a call stands for, and its arguments.
    pub(super) fn called(&self, id: Id) -> Option<(&Key, &[Id])> {
        match self.logic.node(id) {
            Node::Call(symbol, arguments) => Some((self.symbols.keys.get(symbol)?, arguments)),
            _ => None,
        }
    }

    pub(super) fn is_declared(&self, key: &Key) -> bool {
        self.symbols.by_key.contains_key(key)
    }
}

impl Key {
    fn meaning(&self) -> String {
        match self {
            Key::Constant(name, _) => Term::free(name.clone(), Type::Int).to_string(),
            Key::In(_) => "∈".into(),
            Key::InDomain(_) => "∈ dom".into(),
            Key::Apply(..) => "application".into(),
            Key::ApplyConverse(..) => "application of the converse".into(),
            Key::Functional(_) => "is a function".into(),
            Key::Same(_) => "=".into(),
            Key::Compared(_) => "is compared".into(),
            Key::Finite { .. } => "finite".into(),
            Key::Card { .. } => "card".into(),
            Key::Power { .. } => "^".into(),
            Key::Min => "min".into(),
            Key::Max => "max".into(),
            Key::Template(template, _) | Key::Statement(template) => template.to_string(),
            Key::Label(op, _) => op.unicode().into(),
        }
    }
}
