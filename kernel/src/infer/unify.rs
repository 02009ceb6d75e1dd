//! Types with unknown parts, and their unification.

use crate::theory::{datatype_named, datatype_parts};
use crate::{Name, Shape, Signature, Type};

/// The most nodes that a type may have, written out in full.
///
/// `b = a ↦ a ∧ c = b ↦ b ∧ …` doubles a type with each conjunct. Every walk over a type gives up
/// at this size, which bounds both its time and its depth, here and in all later stages.
pub(super) const LARGEST_TYPE: usize = 1000;

/// A type in a [`Table`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ty(usize);

#[derive(Clone, PartialEq, Eq)]
enum Node {
    /// Any expression type.
    Unknown,
    Same(Ty),
    Pred,
    Int,
    Bool,
    Given(Name),
    Set(Ty),
    Pair(Ty, Ty),
    /// A datatype with its arguments.
    Data(Name, Vec<Ty>),
}

#[derive(Clone, Copy)]
pub(super) enum Failure {
    Mismatch,
    /// A type would have to contain itself.
    Circular,
    TooLarge,
}

pub(super) struct Table {
    nodes: Vec<Node>,
}

/// How many more nodes one walk may visit.
struct Fuel(usize);

impl Fuel {
    fn burn(&mut self) -> Result<(), Failure> {
        self.0 = self.0.checked_sub(1).ok_or(Failure::TooLarge)?;
        Ok(())
    }
}

impl Table {
    pub const PRED: Ty = Ty(0);
    const INT: Ty = Ty(1);
    const BOOL: Ty = Ty(2);

    pub fn new() -> Table {
        Table { nodes: vec![Node::Pred, Node::Int, Node::Bool] }
    }

    fn add(&mut self, node: Node) -> Ty {
        self.nodes.push(node);
        Ty(self.nodes.len() - 1)
    }

    pub fn unknown(&mut self) -> Ty {
        self.add(Node::Unknown)
    }

    pub fn set(&mut self, member: Ty) -> Ty {
        self.add(Node::Set(member))
    }

    pub fn pair(&mut self, left: Ty, right: Ty) -> Ty {
        self.add(Node::Pair(left, right))
    }

    pub fn known(&mut self, ty: &Type) -> Ty {
        self.instance(ty, &[])
    }

    /// `ty`, with these types for its type parameters.
    pub fn instance(&mut self, ty: &Type, parameters: &[(Name, Ty)]) -> Ty {
        let mut part = |ty: &Type| self.instance(ty, parameters);
        let node = match ty {
            Type::Pred => return Table::PRED,
            Type::Int => return Table::INT,
            Type::Bool => return Table::BOOL,
            Type::Given(name) if let Some((name, arguments)) = datatype_parts(name) => {
                Node::Data(name, arguments.iter().map(part).collect())
            }
            Type::Given(name) => match parameters.iter().find(|(own, _)| own == name) {
                Some(&(_, ty)) => return ty,
                None => Node::Given(name.clone()),
            },
            Type::Set(member) => Node::Set(part(member)),
            Type::Pair(left, right) => Node::Pair(part(left), part(right)),
        };
        self.add(node)
    }

    pub fn shaped(&mut self, shape: Shape, holes: &mut [Option<Ty>; Signature::HOLES]) -> Ty {
        let node = match shape {
            Shape::Pred => return Table::PRED,
            Shape::Int => return Table::INT,
            Shape::Bool => return Table::BOOL,
            Shape::Hole(hole) => return *holes[hole].get_or_insert_with(|| self.unknown()),
            Shape::Set(member) => Node::Set(self.shaped(*member, holes)),
            Shape::Pair(a, b) => Node::Pair(self.shaped(*a, holes), self.shaped(*b, holes)),
        };
        self.add(node)
    }

    fn root(&self, mut ty: Ty) -> Ty {
        while let Node::Same(next) = self.nodes[ty.0] {
            ty = next;
        }
        ty
    }

    fn node(&self, ty: Ty) -> &Node {
        &self.nodes[self.root(ty).0]
    }

    pub fn is_unknown(&self, ty: Ty) -> bool {
        *self.node(ty) == Node::Unknown
    }

    /// Makes two types equal. A failure changes nothing, so that both can still be shown.
    pub fn unify(&mut self, a: Ty, b: Ty) -> Result<(), Failure> {
        let mut solved = Vec::new();
        let outcome = self.merge(a, b, &mut solved, &mut Fuel(LARGEST_TYPE));
        if outcome.is_err() {
            solved.into_iter().for_each(|unknown| self.nodes[unknown.0] = Node::Unknown);
        }
        outcome
    }

    fn merge(
        &mut self,
        a: Ty,
        b: Ty,
        solved: &mut Vec<Ty>,
        fuel: &mut Fuel,
    ) -> Result<(), Failure> {
        fuel.burn()?;
        let (a, b) = (self.root(a), self.root(b));
        let (unknown, value) = match (&self.nodes[a.0], &self.nodes[b.0]) {
            (left, right) if a == b || (left == right && *left != Node::Unknown) => return Ok(()),
            (Node::Pred, _) | (_, Node::Pred) => return Err(Failure::Mismatch),
            // The younger points at the older, which keeps chains short.
            (Node::Unknown, Node::Unknown) => (a.max(b), a.min(b)),
            (Node::Unknown, _) => (a, b),
            (_, Node::Unknown) => (b, a),
            (&Node::Set(a), &Node::Set(b)) => return self.merge(a, b, solved, fuel),
            (&Node::Pair(a, c), &Node::Pair(b, d)) => {
                self.merge(a, b, solved, fuel)?;
                return self.merge(c, d, solved, fuel);
            }
            (Node::Data(f, a), Node::Data(g, b)) if f == g => {
                let mut pairs = a.clone().into_iter().zip(b.clone());
                return pairs.try_for_each(|(a, b)| self.merge(a, b, solved, fuel));
            }
            _ => return Err(Failure::Mismatch),
        };
        if self.unknowns(value)?.contains(&unknown) {
            return Err(Failure::Circular);
        }
        self.nodes[unknown.0] = Node::Same(value);
        solved.push(unknown);
        Ok(())
    }

    /// The parts of a type that are still unknown.
    fn unknowns(&self, ty: Ty) -> Result<Vec<Ty>, Failure> {
        let mut found = Vec::new();
        self.collect_unknowns(ty, &mut found, &mut Fuel(LARGEST_TYPE))?;
        Ok(found)
    }

    fn collect_unknowns(
        &self,
        ty: Ty,
        found: &mut Vec<Ty>,
        fuel: &mut Fuel,
    ) -> Result<(), Failure> {
        fuel.burn()?;
        match *self.node(ty) {
            Node::Unknown => found.push(self.root(ty)),
            Node::Set(member) => self.collect_unknowns(member, found, fuel)?,
            Node::Pair(left, right) => {
                self.collect_unknowns(left, found, fuel)?;
                self.collect_unknowns(right, found, fuel)?;
            }
            Node::Data(_, ref arguments) => {
                arguments.iter().try_for_each(|&own| self.collect_unknowns(own, found, fuel))?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether no part of the type is unknown.
    pub fn is_settled(&self, ty: Ty) -> Result<bool, Failure> {
        Ok(self.unknowns(ty)?.is_empty())
    }

    /// Settles the unknown parts anyhow, so that types which share them are not reported too.
    pub fn give_up(&mut self, ty: Ty) {
        for unknown in self.unknowns(ty).unwrap_or_default() {
            self.nodes[unknown.0] = Node::Given("?".into());
        }
    }

    /// The type, with `?` for each unknown part. Its size must have been checked.
    pub fn export(&self, ty: Ty) -> Type {
        match self.node(ty) {
            Node::Unknown | Node::Same(_) => Type::Given("?".into()),
            Node::Pred => Type::Pred,
            Node::Int => Type::Int,
            Node::Bool => Type::Bool,
            Node::Given(name) => Type::Given(name.clone()),
            Node::Set(member) => Type::set(self.export(*member)),
            Node::Pair(left, right) => Type::pair(self.export(*left), self.export(*right)),
            Node::Data(name, arguments) => {
                datatype_named(name, &Vec::from_iter(arguments.iter().map(|&own| self.export(own))))
            }
        }
    }

    /// The type, as a message puts it.
    pub fn describe(&self, ty: Ty) -> String {
        let open_pair = |ty| match *self.node(ty) {
            Node::Pair(left, right) => self.is_unknown(left) && self.is_unknown(right),
            _ => false,
        };
        match *self.node(ty) {
            Node::Unknown => "an expression".into(),
            Node::Set(member) if self.is_unknown(member) => "a set".into(),
            Node::Set(member) if open_pair(member) => "a relation".into(),
            _ if open_pair(ty) => "a pair".into(),
            _ if self.unknowns(ty).is_err() => "a very large type".into(),
            _ => self.export(ty).to_string(),
        }
    }
}
