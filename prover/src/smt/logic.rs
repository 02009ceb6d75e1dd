//! Hash-consed terms, with formulas kept in negation normal form.

use std::rc::Rc;

use ebrust_kernel::IBig;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Bool,
    Int,
    Declared(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Builtin {
    Not,
    And,
    Or,
    Eq,
    Distinct,
    Ite,
    Le,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Bool(bool),
    Int(IBig),
    Variable(usize),
    /// The n-th value of an enumerated sort.
    Member(Sort, usize),
    Call(Symbol, Rc<[Id]>),
    Builtin(Builtin, Rc<[Id]>),
    /// Each trigger is a list of terms that together mention every variable.
    Quantifier {
        universal: bool,
        variables: Rc<[Id]>,
        triggers: Rc<[Vec<Id>]>,
        body: Id,
    },
}

pub(super) struct Entry {
    pub node: Node,
    pub sort: Sort,
    /// Sorted.
    pub free: Rc<[Id]>,
    /// The size as a tree, which is what gets printed.
    pub size: usize,
}

pub(super) struct SymbolEntry {
    pub meaning: String,
    pub arguments: Vec<Sort>,
    pub result: Sort,
    /// Its axioms make it an equality, which a quantifier may solve for a variable.
    pub equality: bool,
}

pub(super) struct SortEntry {
    pub meaning: String,
    pub members: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Logic {
    pub(super) entries: Vec<Entry>,
    pub(super) symbols: Vec<SymbolEntry>,
    pub(super) sorts: Vec<SortEntry>,
    ids: FxHashMap<Node, Id>,
    negations: FxHashMap<Id, Id>,
}

impl Logic {
    /// A new sort, with exactly `members` values if that is given.
    pub fn declare_sort(&mut self, meaning: String, members: Option<usize>) -> Sort {
        self.sorts.push(SortEntry { meaning, members });
        Sort::Declared(self.sorts.len() - 1)
    }

    pub fn declare(&mut self, meaning: String, arguments: Vec<Sort>, result: Sort) -> Symbol {
        self.symbols.push(SymbolEntry { meaning, arguments, result, equality: false });
        Symbol(self.symbols.len() - 1)
    }

    pub fn treat_as_equality(&mut self, symbol: Symbol) {
        self.symbols[symbol.0].equality = true;
    }

    pub fn node(&self, id: Id) -> &Node {
        &self.entries[id.0].node
    }

    pub fn sort(&self, id: Id) -> Sort {
        self.entries[id.0].sort
    }

    pub fn size(&self, id: Id) -> usize {
        self.entries[id.0].size
    }

    pub fn is_ground(&self, id: Id) -> bool {
        self.entries[id.0].free.is_empty()
    }

    pub fn is_variable(&self, id: Id) -> bool {
        matches!(self.node(id), Node::Variable(_))
    }

    pub fn mentions(&self, id: Id, variable: Id) -> bool {
        self.entries[id.0].free.binary_search(&variable).is_ok()
    }

    /// The operands of `id` if it applies `op`, and otherwise `id` alone.
    pub fn parts(&self, op: Builtin, id: Id) -> Rc<[Id]> {
        match self.node(id) {
            Node::Builtin(own, operands) if *own == op => operands.clone(),
            _ => Rc::new([id]),
        }
    }

    pub(super) fn intern(&mut self, node: Node, sort: Sort) -> Id {
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        let id = Id(self.entries.len());
        let (children, bound): (&[Id], &[Id]) = match &node {
            Node::Call(_, children) | Node::Builtin(_, children) => (children, &[]),
            Node::Quantifier { variables, body, .. } => (std::slice::from_ref(body), variables),
            _ => (&[], &[]),
        };
        let inner = children.iter().flat_map(|child| self.entries[child.0].free.iter().copied());
        let mut free: Vec<Id> = inner.filter(|variable| !bound.contains(variable)).collect();
        free.extend(matches!(node, Node::Variable(_)).then_some(id));
        free.sort_unstable();
        free.dedup();
        let size = children.iter().fold(1, |size: usize, &c| size.saturating_add(self.size(c)));
        self.entries.push(Entry { node: node.clone(), sort, free: free.into(), size });
        self.ids.insert(node, id);
        id
    }

    pub fn bool(&mut self, value: bool) -> Id {
        self.intern(Node::Bool(value), Sort::Bool)
    }

    pub fn int(&mut self, value: impl Into<IBig>) -> Id {
        self.intern(Node::Int(value.into()), Sort::Int)
    }

    pub fn variable(&mut self, sort: Sort) -> Id {
        self.intern(Node::Variable(self.entries.len()), sort)
    }

    pub fn member(&mut self, sort: Sort, index: usize) -> Id {
        self.intern(Node::Member(sort, index), sort)
    }

    pub fn call(&mut self, symbol: Symbol, arguments: &[Id]) -> Id {
        let entry = &self.symbols[symbol.0];
        if entry.equality && arguments[0] == arguments[1] {
            return self.bool(true);
        }
        self.intern(Node::Call(symbol, arguments.into()), entry.result)
    }

    pub fn not(&mut self, id: Id) -> Id {
        if let Some(&negation) = self.negations.get(&id) {
            return negation;
        }
        let negation = match self.node(id).clone() {
            Node::Bool(value) => self.bool(!value),
            Node::Builtin(Builtin::Not, operand) => operand[0],
            Node::Builtin(op @ (Builtin::And | Builtin::Or), operands) => {
                let negated: Vec<Id> = operands.iter().map(|&operand| self.not(operand)).collect();
                self.junction(op == Builtin::Or, negated)
            }
            Node::Quantifier { universal, variables, triggers, body } => {
                let body = self.not(body);
                let dual = Node::Quantifier { universal: !universal, variables, triggers, body };
                self.intern(dual, Sort::Bool)
            }
            _ => self.intern(Node::Builtin(Builtin::Not, Rc::new([id])), Sort::Bool),
        };
        self.negations.extend([(id, negation), (negation, id)]);
        negation
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Id>) -> Id {
        self.junction(true, operands)
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Id>) -> Id {
        self.junction(false, operands)
    }

    pub fn implies(&mut self, premise: Id, conclusion: Id) -> Id {
        let unless = self.not(premise);
        self.or([unless, conclusion])
    }

    /// A conjunction, whose `unit` is true, or a disjunction.
    fn junction(&mut self, unit: bool, operands: impl IntoIterator<Item = Id>) -> Id {
        let op = if unit { Builtin::And } else { Builtin::Or };
        let (mut seen, mut flat) = (FxHashSet::default(), Vec::new());
        for operand in operands {
            for &part in self.parts(op, operand).iter() {
                match self.node(part) {
                    Node::Bool(value) if *value == unit => {}
                    Node::Bool(_) => return part,
                    _ if seen.insert(part) => flat.push(part),
                    _ => {}
                }
            }
        }
        let negates = |part: &Id| match self.node(*part) {
            Node::Builtin(Builtin::Not, operand) => seen.contains(&operand[0]),
            _ => false,
        };
        match flat[..] {
            [] => self.bool(unit),
            [only] => only,
            _ if flat.iter().any(negates) => self.bool(!unit),
            _ => self.intern(Node::Builtin(op, flat.into()), Sort::Bool),
        }
    }

    pub fn eq(&mut self, a: Id, b: Id) -> Id {
        match (self.node(a), self.node(b)) {
            _ if a == b => self.bool(true),
            (Node::Int(_), Node::Int(_)) | (Node::Member(..), Node::Member(..)) => self.bool(false),
            (Node::Bool(true), _) => b,
            (Node::Bool(false), _) => self.not(b),
            (_, Node::Bool(_)) => self.eq(b, a),
            _ => self.intern(Node::Builtin(Builtin::Eq, Rc::new([a.min(b), a.max(b)])), Sort::Bool),
        }
    }

    pub fn le(&mut self, a: Id, b: Id) -> Id {
        match (self.node(a), self.node(b)) {
            _ if a == b => self.bool(true),
            (Node::Int(a), Node::Int(b)) => self.bool(a <= b),
            _ => self.intern(Node::Builtin(Builtin::Le, Rc::new([a, b])), Sort::Bool),
        }
    }

    pub fn lt(&mut self, a: Id, b: Id) -> Id {
        let at_least = self.le(b, a);
        self.not(at_least)
    }

    pub fn ite(&mut self, condition: Id, then: Id, otherwise: Id) -> Id {
        match self.node(condition) {
            Node::Bool(holds) => *if *holds { &then } else { &otherwise },
            _ if then == otherwise => then,
            _ if self.sort(then) == Sort::Bool => {
                let cases = [self.implies(condition, then), self.or([condition, otherwise])];
                self.and(cases)
            }
            _ => {
                let node = Node::Builtin(Builtin::Ite, Rc::new([condition, then, otherwise]));
                self.intern(node, self.sort(then))
            }
        }
    }

    /// Applies any built-in operator, through its simplifying constructor if it has one.
    pub fn apply(&mut self, op: Builtin, operands: &[Id]) -> Id {
        match (op, operands) {
            (Builtin::Not, &[a]) => self.not(a),
            (Builtin::And, _) => self.and(operands.iter().copied()),
            (Builtin::Or, _) => self.or(operands.iter().copied()),
            (Builtin::Eq, &[a, b]) => self.eq(a, b),
            (Builtin::Le, &[a, b]) => self.le(a, b),
            (Builtin::Ite, &[a, b, c]) => self.ite(a, b, c),
            (Builtin::Distinct, [] | [_]) => self.bool(true),
            (Builtin::Distinct, _) => self.intern(Node::Builtin(op, operands.into()), Sort::Bool),
            (Builtin::Add | Builtin::Mul, &[only]) => only,
            _ => self.intern(Node::Builtin(op, operands.into()), Sort::Int),
        }
    }
}
