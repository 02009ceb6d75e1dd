//! The terms and atoms that can be made over some bound variables.

use ebrust_kernel::{Op, Term, Type};

use crate::language::{ARITY, LITERAL, Language, Pattern, Role, Sample, UNDEFINED, Word};

/// The most atoms without bound variables: in a clause that has none, and in one that has some.
const CLOSED: [usize; 2] = [4000, 64];
/// The most atoms with bound variables, and the most with the witness.
const OPEN: usize = 400;
const INNER: usize = 64;
/// The most terms of one type that a bound variable is compared with, numerals aside.
const COMPARED: usize = 12;
/// No atom weighs more.
const HEAVIEST: u8 = 7;

/// A term or an atom. Its operands come before it.
#[derive(Clone)]
pub(super) struct Node {
    operation: Operation,
    operands: Vec<usize>,
    ty: Type,
    pub weight: u8,
    pub reads: u128,
    /// The bound variables in it, one bit for each.
    pub variables: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operation {
    Variable,
    Apply(usize),
    Equal,
    Less,
}

/// The variables are the first nodes.
pub(super) struct Atoms {
    pub nodes: Vec<Node>,
    /// The atoms without the witness, and those with it, each the lightest first.
    pub outer: Vec<usize>,
    pub inner: Vec<usize>,
}

struct Builder<'a> {
    language: &'a Language,
    nodes: Vec<Node>,
    variables: usize,
}

impl Atoms {
    /// `witness` has the bit of the variable that an `∃` binds, if there is one. Of atoms that weigh
    /// the same, those that read something `relevant` are kept first.
    pub fn new(language: &Language, types: &[Type], witness: u32, relevant: u128) -> Atoms {
        let variable = |(ty, at): (&Type, u32)| {
            let (operation, operands, ty) = (Operation::Variable, Vec::new(), ty.clone());
            Node { operation, operands, ty, weight: 0, reads: 0, variables: 1 << at }
        };
        let nodes = types.iter().zip(0..).map(variable).collect();
        let mut builder = Builder { language, nodes, variables: types.len() };
        builder.terms();
        let terms = builder.nodes.len();
        builder.atoms(terms);
        let nodes = builder.nodes;
        let mut all = Vec::from_iter(terms..nodes.len());
        all.sort_by_key(|&at| (nodes[at].weight, nodes[at].reads & relevant == 0));
        let part = |test: &dyn Fn(u32) -> bool, most: usize| {
            Vec::from_iter(all.iter().copied().filter(|&at| test(nodes[at].variables)).take(most))
        };
        let mut inner = part(&|own| own & witness != 0, INNER);
        // A pair of them has no weight of its own, so only the plain ones are taken.
        let is_plain = |node: &Node| {
            node.operands.iter().all(|&own| nodes[own].variables != 0 || nodes[own].ty != Type::Int)
        };
        inner.retain(|&at| nodes[at].weight <= LITERAL && is_plain(&nodes[at]));
        let closed = part(&|own| own == 0, CLOSED[usize::from(!types.is_empty())]);
        let mut outer = [closed, part(&|own| own != 0 && own & witness == 0, OPEN)].concat();
        outer.sort_by_key(|&at| nodes[at].weight);
        Atoms { nodes, outer, inner }
    }

    /// The nodes that these need, but for the variables, in the order of evaluation.
    pub fn program(&self, roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let (mut needed, mut next) = (std::collections::BTreeSet::new(), Vec::from_iter(roots));
        while let Some(at) = next.pop() {
            if self.nodes[at].operation != Operation::Variable && needed.insert(at) {
                next.extend(&self.nodes[at].operands);
            }
        }
        needed.into_iter().collect()
    }

    pub fn evaluate(
        &self,
        program: &[usize],
        language: &Language,
        sample: &mut Sample,
        words: &mut [Word],
    ) {
        for &at in program {
            let (node, mut operands) = (&self.nodes[at], [0; ARITY]);
            operands.iter_mut().zip(&node.operands).for_each(|(word, &own)| *word = words[own]);
            words[at] = match (node.operation, operands) {
                (Operation::Apply(pattern), _) => {
                    sample.apply(language, pattern, &operands[..node.operands.len()])
                }
                (_, [UNDEFINED, ..] | [_, UNDEFINED, ..]) => UNDEFINED,
                (Operation::Less, [a, b, ..]) => Word::from(a < b),
                (_, [a, b, ..]) => Word::from(a == b),
            };
        }
    }

    pub fn term(&self, at: usize, language: &Language, variables: &[Term]) -> Term {
        let node = &self.nodes[at];
        let operands =
            Vec::from_iter(node.operands.iter().map(|&own| self.term(own, language, variables)));
        match node.operation {
            Operation::Variable => variables[at].clone(),
            Operation::Apply(pattern) => language.patterns[pattern].applied(&operands),
            Operation::Equal => Term::app(Op::Eq, operands),
            Operation::Less => Term::app(Op::Lt, operands),
        }
    }

    pub fn may_be_premise(&self, at: usize, language: &Language) -> bool {
        !matches!(self.nodes[at].operation, Operation::Apply(own) if language.patterns[own].role == Role::Conclusion)
    }

    /// The weight of the literal that gives an atom this truth value. To say that two variables are
    /// equal is to use one twice, which costs less than a literal.
    pub fn weight(&self, at: usize, truth: bool) -> u8 {
        let node = &self.nodes[at];
        let is_variable = |own: &usize| self.nodes[*own].operation == Operation::Variable;
        let is_join =
            truth && node.operation == Operation::Equal && node.operands.iter().all(is_variable);
        match () {
            () if is_join => 1,
            // With quantifiers there are so many odd atoms that one of them nearly always fits.
            () if node.variables != 0 => 2 * node.weight - LITERAL,
            () => node.weight,
        }
    }
}

impl Builder<'_> {
    fn push(&mut self, operation: Operation, operands: &[usize], ty: &Type, weight: u8) {
        let reads = match operation {
            Operation::Apply(pattern) => self.language.patterns[pattern].reads,
            _ => 0,
        };
        let mut node = Node {
            operation,
            operands: operands.to_vec(),
            ty: ty.clone(),
            weight,
            reads,
            variables: 0,
        };
        for own in operands.iter().map(|&at| &self.nodes[at]) {
            node.weight += own.weight;
            (node.reads, node.variables) = (node.reads | own.reads, node.variables | own.variables);
        }
        let is_idle = *ty == Type::Pred && node.reads == 0 && node.variables == 0;
        // Beside bound variables, only the plainest closed conditions are worth their place.
        let is_heavy =
            *ty == Type::Pred && self.variables > 0 && node.variables == 0 && node.weight > LITERAL;
        if node.weight <= HEAVIEST && !is_idle && !is_heavy {
            self.nodes.push(node);
        }
    }

    fn patterns(&self, test: impl Fn(&Pattern) -> bool) -> Vec<usize> {
        let all = &self.language.patterns;
        let mut found = Vec::from_iter((0..all.len()).filter(|&at| test(&all[at])));
        found.sort_by_key(|&at| all[at].weight);
        found
    }

    fn terms(&mut self) {
        let patterns = &self.language.patterns;
        for at in self.patterns(|own| !own.is_predicate() && own.holes.is_empty()) {
            let (ty, role) = (patterns[at].body.ty(), patterns[at].role);
            let is_peer = |own: &&Node| own.ty == *ty && !self.is_numeral(own);
            let is_wanted = patterns[at].weight <= 1
                && (role == Role::Numeral || self.nodes.iter().filter(is_peer).count() < COMPARED);
            if self.variables == 0 || is_wanted {
                self.push(Operation::Apply(at), &[], ty, patterns[at].weight);
            }
        }
        // Where there is no bound variable, a function is applied to the state's variables.
        let is_argument = |at: &usize| match self.variables {
            0 => self.nodes[*at].weight == 0 && self.nodes[*at].reads != 0,
            count => *at < count,
        };
        let arguments = Vec::from_iter((0..self.nodes.len()).filter(is_argument));
        for at in self.patterns(|own| !own.is_predicate() && !own.holes.is_empty()) {
            let weight = patterns[at].weight + u8::from(self.variables == 0);
            for operands in self.tuples(&patterns[at], &arguments, u8::MAX) {
                self.push(Operation::Apply(at), &operands, patterns[at].body.ty(), weight);
            }
        }
    }

    fn is_numeral(&self, node: &Node) -> bool {
        matches!(node.operation, Operation::Apply(at) if self.language.patterns[at].role == Role::Numeral)
    }

    fn atoms(&mut self, terms: usize) {
        for (a, b) in (0..terms).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let (left, right) = (&self.nodes[a], &self.nodes[b]);
            let is_part = left.operands.contains(&b) || right.operands.contains(&a);
            if left.ty != right.ty
                || (left.ty.member().is_some() && left.variables | right.variables == 0 && is_part)
            {
                continue;
            }
            let (ty, is_set) = (left.ty.clone(), left.ty.member().is_some());
            // What varies is written first.
            let (a, b) = if (left.variables, left.reads) == (0, 0) { (b, a) } else { (a, b) };
            let is_closed = self.nodes[a].variables | self.nodes[b].variables == 0;
            // Two things that change are seldom equal by design, unless they are numbers.
            let is_chance = ty != Type::Int && [a, b].iter().all(|&own| self.nodes[own].reads != 0);
            let more = if is_set { 1 + u8::from(is_closed) } else { u8::from(is_chance) };
            self.push(Operation::Equal, &[a, b], &Type::Pred, LITERAL + more);
            if ty == Type::Int {
                self.push(Operation::Less, &[a, b], &Type::Pred, LITERAL);
                self.push(Operation::Less, &[b, a], &Type::Pred, LITERAL);
            }
        }
        let all = Vec::from_iter(0..terms);
        for at in self.patterns(Pattern::is_predicate) {
            let pattern = &self.language.patterns[at];
            for operands in self.tuples(
                pattern,
                &all,
                HEAVIEST.saturating_sub(pattern.weight).min(if self.variables == 0 {
                    5
                } else {
                    2
                }),
            ) {
                let extra: u8 = operands.iter().map(|&own| self.surcharge(pattern, own)).sum();
                if !self.is_redundant(pattern, &operands) {
                    self.push(Operation::Apply(at), &operands, &Type::Pred, pattern.weight + extra);
                }
            }
        }
    }

    /// A hole is meant for a bound variable, or else for something that changes. A relation between
    /// two closed sets hides a quantifier, and costs as much.
    fn surcharge(&self, pattern: &Pattern, operand: usize) -> u8 {
        let node = &self.nodes[operand];
        match pattern.role {
            Role::Relation => u8::from(
                node.variables == 0
                    && pattern.holes.len() > 1
                    && (node.ty.member().is_some() || node.reads == 0),
            ),
            _ if operand < self.variables => 0,
            _ if node.variables == 0 && node.reads == 0 => 1 + u8::from(node.ty == Type::Int),
            _ => u8::from(self.variables > 0 || (pattern.reads == 0 && pattern.holes.len() > 1)),
        }
    }

    /// Whether a relation says what another atom does, or nothing.
    fn is_redundant(&self, pattern: &Pattern, operands: &[usize]) -> bool {
        let is_name = |at: usize| self.nodes[at].variables == 0 && self.nodes[at].weight == 0;
        match operands {
            _ if pattern.role != Role::Relation => false,
            [_, set] if pattern.body.is(Op::In) => is_name(*set),
            [a, b] => a == b || (pattern.body.is(Op::Eq) && a > b),
            _ => false,
        }
    }

    /// The ways to fill the holes from `terms` that add `budget` at most to the weight.
    fn tuples(&self, pattern: &Pattern, terms: &[usize], budget: u8) -> Vec<Vec<usize>> {
        let mut all = vec![(Vec::new(), 0_u8)];
        for hole in &pattern.holes {
            let fitting =
                Vec::from_iter(terms.iter().filter(|&&at| self.nodes[at].ty == *hole.ty()));
            let longer = all.iter().flat_map(|(earlier, cost)| {
                fitting.iter().map(move |&&at| {
                    let cost = cost + self.nodes[at].weight + self.surcharge(pattern, at);
                    ([&earlier[..], &[at]].concat(), cost)
                })
            });
            all = longer.filter(|own| own.1 <= budget).collect();
            all.sort_by_key(|own| own.1);
            all.truncate(CLOSED[0] / 4);
        }
        all.into_iter().map(|own| own.0).collect()
    }
}
