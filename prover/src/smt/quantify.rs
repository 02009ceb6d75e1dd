//! Quantifiers, made as small as they can be, and substitution.
//!
//! Unfolding set operators leaves many variables that an equation defines. The solver finds no
//! trigger for those, so they are eliminated here. Every step is an equivalence.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Builtin, Id, Logic, Node, Sort};

/// A clause is multiplied out only while the copies stay below this size.
const COPY_LIMIT: usize = 4000;
/// How many times in a row a clause may be multiplied out.
const SPLIT_DEPTH: usize = 5;

impl Logic {
    pub fn forall(&mut self, variables: &[Id], body: Id) -> Id {
        self.close(variables, body, SPLIT_DEPTH)
    }

    pub fn exists(&mut self, variables: &[Id], body: Id) -> Id {
        let negated = self.not(body);
        let none = self.forall(variables, negated);
        self.not(none)
    }

    /// A universal formula exactly as given, to be instantiated where a trigger matches.
    pub fn axiom(&mut self, variables: &[Id], triggers: Vec<Vec<Id>>, body: Id) -> Id {
        if variables.is_empty() || matches!(self.node(body), Node::Bool(_)) {
            return body;
        }
        let (variables, triggers) = (variables.into(), triggers.into());
        self.intern(Node::Quantifier { universal: true, variables, triggers, body }, Sort::Bool)
    }

    fn close(&mut self, variables: &[Id], body: Id, splits: usize) -> Id {
        let variables: Vec<Id> =
            variables.iter().copied().filter(|&variable| self.mentions(body, variable)).collect();
        if variables.is_empty() {
            return body;
        }
        if let Node::Builtin(Builtin::And, conjuncts) = self.node(body).clone() {
            return self.close_each(&variables, &conjuncts, splits);
        }
        let literals = self.parts(Builtin::Or, body);
        if let Some(solution) = literals.iter().find_map(|&l| self.solution(&variables, l)) {
            let body = self.substitute(body, &[solution]);
            return self.close(&variables, body, splits);
        }
        let small = self.size(body) < COPY_LIMIT;
        let compared = variables.iter().copied().find(|&v| small && self.is_only_compared(v, body));
        if let Some(body) = compared.and_then(|variable| self.eliminate(variable, &literals)) {
            return self.close(&variables, body, splits);
        }
        let truth_value = variables.iter().find(|&&variable| self.sort(variable) == Sort::Bool);
        if let Some(&variable) = truth_value.filter(|_| splits > 0) {
            let cases = [true, false].map(|value| {
                let value = self.bool(value);
                self.substitute(body, &[(variable, value)])
            });
            return self.close_each(&variables, &cases, splits - 1);
        }
        if let Some(at) =
            (0..literals.len()).find(|&at| self.should_pull(&variables, &literals, at))
        {
            return self.pull(variables, &literals, at, splits);
        }
        let cases = |literal: Id| self.parts(Builtin::And, literal);
        let worthwhile = |&literal: &Id| {
            let rest = self.size(body) - self.size(literal).min(self.size(body));
            cases(literal).len() > 1
                && rest.saturating_mul(cases(literal).len()) < COPY_LIMIT
                && (self.hides_solution(&variables, literal)
                    || compared.is_some_and(|variable| self.mentions(literal, variable)))
        };
        if let Some(at) = literals.iter().position(worthwhile).filter(|_| splits > 0) {
            let cases = cases(literals[at]);
            let clauses: Vec<Id> =
                cases.iter().map(|&case| self.with_literal(&literals, at, case)).collect();
            return self.close_each(&variables, &clauses, splits - 1);
        }
        self.close_narrowly(&variables, &literals, splits)
    }

    /// Quantifies over just the literals that mention the variables.
    fn close_narrowly(&mut self, variables: &[Id], literals: &[Id], splits: usize) -> Id {
        let (inside, mut outside): (Vec<Id>, Vec<Id>) = (literals.iter())
            .partition(|&&literal| variables.iter().any(|&v| self.mentions(literal, v)));
        let body = self.or(inside);
        outside.push(match self.node(body) {
            Node::Builtin(Builtin::And, _) => self.close(variables, body, splits),
            _ => self.axiom(variables, Vec::new(), body),
        });
        self.or(outside)
    }

    fn close_each(&mut self, variables: &[Id], bodies: &[Id], splits: usize) -> Id {
        let closed: Vec<Id> = bodies.iter().map(|&b| self.close(variables, b, splits)).collect();
        self.and(closed)
    }

    fn with_literal(&mut self, literals: &[Id], at: usize, new: Id) -> Id {
        self.or(literals
            .iter()
            .enumerate()
            .map(|(index, &old)| if index == at { new } else { old }))
    }

    /// The variable and its value, if `literal` is `variable ≠ value`.
    fn solution(&self, variables: &[Id], literal: Id) -> Option<(Id, Id)> {
        let Node::Builtin(Builtin::Not, atom) = self.node(literal) else { return None };
        let sides = match self.node(atom[0]) {
            Node::Builtin(Builtin::Eq, sides) => sides,
            Node::Call(symbol, sides) if self.symbols[symbol.0].equality => sides,
            _ => return None,
        };
        [(sides[1], sides[0]), (sides[0], sides[1])]
            .into_iter()
            .find(|&(side, value)| variables.contains(&side) && !self.mentions(value, side))
    }

    /// Whether multiplying out and pulling quantifiers would bring a solution to the top.
    fn hides_solution(&self, variables: &[Id], formula: Id) -> bool {
        match self.node(formula) {
            _ if self.size(formula) > 50 * COPY_LIMIT => false,
            Node::Builtin(Builtin::And | Builtin::Or, parts) => {
                parts.iter().any(|&part| self.hides_solution(variables, part))
            }
            Node::Quantifier { universal: true, body, .. } => self.hides_solution(variables, *body),
            _ => self.solution(variables, formula).is_some(),
        }
    }

    /// An inner `∀` joins the outer one if it solves for a variable or is its only mention.
    fn should_pull(&self, variables: &[Id], literals: &[Id], at: usize) -> bool {
        let is_universal = |literal: Id| {
            matches!(self.node(literal),
                Node::Quantifier { universal: true, triggers, .. } if triggers.is_empty())
        };
        let only_inside = |&variable: &Id| {
            self.mentions(literals[at], variable)
                && literals.iter().all(|&l| is_universal(l) || !self.mentions(l, variable))
        };
        is_universal(literals[at])
            && (variables.iter().any(only_inside) || self.hides_solution(variables, literals[at]))
    }

    fn pull(&mut self, mut outer: Vec<Id>, literals: &[Id], at: usize, splits: usize) -> Id {
        let Node::Quantifier { variables, body, .. } = self.node(literals[at]).clone() else {
            unreachable!("only a quantifier is pulled")
        };
        // Two siblings may bind the same variable.
        let renaming = self.renaming(&variables);
        let inner = self.substitute(body, &renaming);
        outer.extend(renaming.iter().map(|&(_, fresh)| fresh));
        let body = self.with_literal(literals, at, inner);
        self.close(&outer, body, splits)
    }

    fn renaming(&mut self, variables: &[Id]) -> Vec<(Id, Id)> {
        variables.iter().map(|&variable| (variable, self.variable(self.sort(variable)))).collect()
    }

    /// Replaces variables by terms, all at once and without capture.
    pub fn substitute(&mut self, id: Id, values: &[(Id, Id)]) -> Id {
        self.substituted(id, values, &mut FxHashMap::default())
    }

    fn substituted(&mut self, id: Id, values: &[(Id, Id)], done: &mut FxHashMap<Id, Id>) -> Id {
        if !values.iter().any(|&(variable, _)| self.mentions(id, variable)) {
            return id;
        }
        if let Some(&result) = done.get(&id) {
            return result;
        }
        let mut each = |logic: &mut Logic, ids: &[Id]| -> Vec<Id> {
            ids.iter().map(|&id| logic.substituted(id, values, done)).collect()
        };
        let result = match self.node(id).clone() {
            Node::Call(symbol, arguments) => {
                let arguments = each(self, &arguments);
                self.call(symbol, &arguments)
            }
            Node::Builtin(op, operands) => {
                let operands = each(self, &operands);
                self.apply(op, &operands)
            }
            Node::Quantifier { .. } => self.substitute_under(id, values),
            _ => values.iter().find(|&&(variable, _)| variable == id).map_or(id, |pair| pair.1),
        };
        done.insert(id, result);
        result
    }

    fn substitute_under(&mut self, quantifier: Id, values: &[(Id, Id)]) -> Id {
        let Node::Quantifier { universal, variables, triggers, body } =
            self.node(quantifier).clone()
        else {
            unreachable!("the caller has matched a quantifier")
        };
        // The renaming comes first, so that it hides any outer variable of the same name.
        let mut inner = self.renaming(&variables);
        let variables: Rc<[Id]> = inner.iter().map(|&(_, fresh)| fresh).collect();
        inner.extend(values);
        let body = self.substitute(body, &inner);
        if !variables.iter().any(|&variable| self.mentions(body, variable)) {
            return body;
        }
        let mut trigger =
            |terms: &Vec<Id>| terms.iter().map(|&term| self.substitute(term, &inner)).collect();
        let triggers = triggers.iter().map(&mut trigger).collect();
        self.intern(Node::Quantifier { universal, variables, triggers, body }, Sort::Bool)
    }
}
