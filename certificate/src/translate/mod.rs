//! The second translation to first-order logic. It shares no code with the prover's.
//!
//! A pair is the list of its leaves. A set that is needed as a value belongs to an uninterpreted
//! sort with a predicate of membership. Application, `finite`, `card`, `min`, `max` and `^` are
//! uninterpreted functions. Every axiom is true of the checker's total interpretation, so `unsat`
//! shows that the premises contradict each other. No name of the model's gets into a script.

mod definitions;
#[cfg(test)]
mod tests;

use std::fmt::Write;

use ebrust_kernel::{Binder, IBig, Kind, Op, Term, Type, ops};
use rustc_hash::FxHashMap;

/// How many atoms and terms a script may have. Definitions repeat their operands.
const LARGEST: usize = 200_000;
const WIDEST: usize = 500;

/// A script that is unsatisfiable only if the closed predicates are. `None` if it is too large.
pub(crate) fn script(premises: &[Term]) -> Option<String> {
    let mut script = Script::default();
    for premise in premises {
        // Their definitions grow with the square of their operands.
        let is_wide = |own: &Term| {
            (own.is(Op::Partition) || own.is(Op::Override)) && own.children().len() > WIDEST
        };
        if premise.size() > LARGEST || premise.any(&mut |own| is_wide(own)) {
            return None;
        }
        let formula = script.predicate(premise, true)?;
        script.assert(&formula);
    }
    let Script { declarations, assertions, is_nonlinear, .. } = script;
    let logic = if is_nonlinear { "UFNIA" } else { "UFLIA" };
    Some(format!("(set-logic {logic})\n{declarations}{assertions}(check-sat)\n"))
}

/// What a sort or a function of the script stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Symbol {
    Sort(Type),
    /// A name's leaf at some place.
    Name(Term, usize),
    /// An operator on operands of these types, and a leaf of its result.
    Operator(Op, Vec<Type>, Type, usize),
    /// A binder, as a function of its free names. The term is `∀names·binder = binder`.
    Binder(Term),
}

#[derive(Default)]
struct Script {
    declarations: String,
    assertions: String,
    symbols: FxHashMap<Symbol, String>,
    /// The script's variables for each quantified name. Those names are all fresh.
    variables: FxHashMap<Term, Vec<String>>,
    size: usize,
    is_nonlinear: bool,
}

impl Script {
    fn assert(&mut self, formula: &str) {
        let _ = writeln!(self.assertions, "(assert {formula})");
    }

    fn grow(&mut self) -> Option<()> {
        self.size += 1;
        (self.size <= LARGEST).then_some(())
    }

    /// Whether the predicate is `assumed` or sought only selects among equivalent forms.
    fn predicate(&mut self, predicate: &Term, assumed: bool) -> Option<String> {
        self.grow()?;
        if let Some(binder) = predicate.binder() {
            let (names, bodies) = predicate.open();
            let (variables, body) = (self.declare(&names), self.predicate(&bodies[0], assumed)?);
            let word = if binder == Binder::Forall { "forall" } else { "exists" };
            return Some(format!("({word} ({variables}) {body})"));
        }
        let (op, of) = predicate.as_app()?;
        if let Some(definition) = definitions::of_atom(op, of, assumed) {
            return self.predicate(&definition, assumed);
        }
        let is_value =
            |set: &Term| set.is(Op::Apply) || (set.as_free().is_some() && !set.is_type());
        let is_named =
            of.iter().all(is_value) || of.iter().any(|own| self.variables.contains_key(own));
        let mut part = |part: &Term, same: bool| self.predicate(part, assumed == same);
        Some(match op {
            Op::Truth | Op::Falsity => op.ascii().into(),
            Op::Not => call("not", &[part(&of[0], false)?]),
            Op::And | Op::Or => {
                let parts: Vec<String> = of.iter().map(|p| part(p, true)).collect::<Option<_>>()?;
                call(if op == Op::And { "and" } else { "or" }, &parts)
            }
            Op::Implies => call("=>", &[part(&of[0], false)?, part(&of[1], true)?]),
            Op::Iff => {
                let one_way = |a: usize, b: usize| Term::binary(Op::Implies, &of[a], &of[b]);
                part(&Term::and([one_way(0, 1), one_way(1, 0)]), true)?
            }
            // Where it is assumed, the members matter only if a side is spelt out and has no name.
            Op::Eq if of[0].ty().member().is_some() && !(assumed && is_named) => {
                let members = part(&definitions::extensionality(&of[0], &of[1]), true)?;
                call(if assumed { "and" } else { "or" }, &[call("=", &self.values(of)?), members])
            }
            Op::Eq | Op::Lt | Op::Le | Op::Gt | Op::Ge => call(op.ascii(), &self.values(of)?),
            _ => self.uninterpreted(op, of, &Type::Bool)?.remove(0),
        })
    }

    /// The list of variables for a quantifier over these names.
    fn declare(&mut self, names: &[Term]) -> String {
        let mut list = String::new();
        for name in names {
            let (sorts, number) = (self.sorts(name.ty()), self.variables.len());
            let own: Vec<String> =
                (0..sorts.len()).map(|leaf| format!("x{number}_{leaf}")).collect();
            list.extend(own.iter().zip(sorts).map(|(x, sort)| format!("({x} {sort})")));
            self.variables.insert(name.clone(), own);
        }
        list
    }

    fn values(&mut self, expressions: &[Term]) -> Option<Vec<String>> {
        let each = expressions.iter().map(|expression| self.value(expression));
        Some(each.collect::<Option<Vec<_>>>()?.concat())
    }

    /// One term for each leaf of the expression's type.
    fn value(&mut self, expression: &Term) -> Option<Vec<String>> {
        self.grow()?;
        match expression.kind() {
            Kind::Int(n) if *n < IBig::ZERO => Some(vec![format!("(- {})", -n)]),
            Kind::Int(n) => Some(vec![n.to_string()]),
            Kind::Free(_) if expression.is_type() => self.set(expression),
            Kind::Free(_) => Some(self.variables.get(expression).cloned().unwrap_or_else(|| {
                let symbol = |leaf: usize| Symbol::Name(expression.clone(), leaf);
                self.functions(symbol, &[], expression.ty()).0
            })),
            Kind::Bound(_) => None,
            Kind::App(op, of) => self.applied(*op, of, expression),
            Kind::Bind(..) => self.set(expression),
        }
    }

    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    fn applied(&mut self, op: Op, of: &[Term], whole: &Term) -> Option<Vec<String>> {
        use Op::*;
        self.is_nonlinear |= matches!(op, Div | Mod)
            || (op == Mul && of.iter().filter(|x| x.as_int().is_none()).count() > 1);
        Some(vec![match op {
            True => "true".into(),
            False => "false".into(),
            BoolOf => self.predicate(&of[0], true)?,
            Maplet => return self.values(of),
            Apply if of[0].is(Prj1) || of[0].is(Prj2) => {
                let (all, count) = (self.value(&of[1])?, self.sorts(whole.ty()).len());
                let first = if of[0].is(Prj1) { 0 } else { all.len() - count };
                return Some(all[first..first + count].to_vec());
            }
            Add | Sub | Neg | Mul | Mod => call(op.ascii(), &self.values(of)?),
            // `÷` rounds towards zero, and so does `div` unless the dividend is negative.
            Div => {
                let [a, b] = &self.values(of)?[..] else { return None };
                format!("(let ((a {a}) (b {b})) (ite (>= a 0) (div a b) (- (div (- a) b))))")
            }
            Apply | Card | Min | Max | Power => return self.uninterpreted(op, of, whole.ty()),
            ops!(any_set) => return self.set(whole),
            ops!(predicate) => return None,
        }])
    }

    fn uninterpreted(&mut self, op: Op, of: &[Term], result: &Type) -> Option<Vec<String>> {
        let types: Vec<Type> = of.iter().map(|operand| operand.ty().clone()).collect();
        let symbol = |leaf: usize| Symbol::Operator(op, types.clone(), result.clone(), leaf);
        let (functions, is_new) = self.functions(symbol, &types, result);
        if is_new && op == Op::Apply {
            let f = Term::fresh("f", types[0].clone());
            let axiom = Term::forall(std::slice::from_ref(&f), definitions::choice(&f));
            let axiom = self.predicate(&axiom, true)?;
            self.assert(&axiom);
        }
        let arguments = self.values(of)?;
        Some(functions.iter().map(|function| call(function, &arguments)).collect())
    }

    /// A set as a value: a function of its operands, or of the names that are free in a binder.
    fn set(&mut self, set: &Term) -> Option<Vec<String>> {
        let arguments =
            if set.binder().is_some() { names_in(set) } else { set.children().to_vec() };
        let types: Vec<Type> = arguments.iter().map(|own| own.ty().clone()).collect();
        let symbol = match set.kind() {
            Kind::App(op, _) => Symbol::Operator(*op, types.clone(), set.ty().clone(), 0),
            _ => Symbol::Binder(Term::forall(&arguments, Term::binary(Op::Eq, set, set))),
        };
        let (functions, is_new) = self.functions(|_| symbol.clone(), &types, set.ty());
        if is_new {
            let names: Vec<Term> = types.into_iter().map(|ty| Term::fresh("x", ty)).collect();
            let general = match set.kind() {
                Kind::App(op, _) => Term::try_app(*op, names.clone(), Some(set.ty())).ok()?,
                _ => set.replace(&|x| Some(names[arguments.iter().position(|a| a == x)?].clone())),
            };
            self.define(&general, names)?;
        }
        Some(vec![call(&functions[0], &self.values(&arguments)?)])
    }

    /// Says which members the set has as a value, for all values of the names.
    fn define(&mut self, set: &Term, mut names: Vec<Term>) -> Option<()> {
        let member = Term::fresh("x", set.ty().member()?.clone());
        names.push(member.clone());
        let variables = self.declare(&names);
        let has =
            self.uninterpreted(Op::In, &[member.clone(), set.clone()], &Type::Bool)?.remove(0);
        let mut side = |assumed: bool| {
            self.predicate(&definitions::membership(&member, set, assumed)?, assumed)
        };
        let both = format!("(and (=> {has} {}) (=> {} {has}))", side(true)?, side(false)?);
        self.assert(&format!("(forall ({variables}) (! {both} :pattern ({has})))"));
        Some(())
    }

    /// A function for each leaf of the result, and whether they are new.
    fn functions(
        &mut self,
        symbol: impl Fn(usize) -> Symbol,
        arguments: &[Type],
        result: &Type,
    ) -> (Vec<String>, bool) {
        let is_new = !self.symbols.contains_key(&symbol(0));
        let arguments: Vec<String> = arguments.iter().flat_map(|ty| self.sorts(ty)).collect();
        let mut functions = Vec::new();
        for (leaf, sort) in self.sorts(result).iter().enumerate() {
            self.size += if is_new { arguments.len() } else { 0 };
            let signature = format!("({}) {sort}", arguments.join(" "));
            functions.push(self.symbol(symbol(leaf), "fun", &signature));
        }
        (functions, is_new)
    }

    /// One sort for each leaf of the type.
    fn sorts(&mut self, ty: &Type) -> Vec<String> {
        match ty {
            Type::Int => vec!["Int".into()],
            Type::Bool | Type::Pred => vec!["Bool".into()],
            Type::Pair(left, right) => [self.sorts(left), self.sorts(right)].concat(),
            Type::Given(_) | Type::Set(_) => {
                vec![self.symbol(Symbol::Sort(ty.clone()), "sort", "0")]
            }
        }
    }

    fn symbol(&mut self, symbol: Symbol, kind: &str, signature: &str) -> String {
        let name = format!("{kind}{}", self.symbols.len());
        let declare = || {
            let _ = writeln!(self.declarations, "(declare-{kind} {name} {signature})");
            name
        };
        self.symbols.entry(symbol).or_insert_with(declare).clone()
    }
}

/// The free names but for carrier sets, each once. Two of one spelling may differ in type.
fn names_in(term: &Term) -> Vec<Term> {
    let mut names = Vec::new();
    term.walk(&mut |part| {
        if part.as_free().is_some() && !part.is_type() && !names.contains(part) {
            names.push(part.clone());
        }
    });
    names
}

fn call(function: &str, arguments: &[String]) -> String {
    match arguments {
        [] => function.into(),
        _ => format!("({function} {})", arguments.join(" ")),
    }
}
