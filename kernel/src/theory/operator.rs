//! An operator, and the term that a use of it stands for.

use std::sync::{Arc, LazyLock};

use super::{Symbol, Types};
use crate::term::Usage;
use crate::{Binder, Decl, Name, Op, Span, Term, Type};

/// An operator, a constructor, a destructor, or the name of a type.
#[derive(Clone, Debug)]
pub struct Operator {
    pub name: Name,
    pub span: Span,
    /// The type parameters in its arguments and its result.
    pub(crate) parameters: Vec<Name>,
    /// Fresh variables, which are free in `condition` and `body`.
    pub(crate) arguments: Vec<Term>,
    pub(crate) infix: bool,
    pub(crate) condition: Term,
    pub(crate) body: Term,
    pub(crate) meaning: Meaning,
}

#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    /// The body is its definition.
    Direct,
    /// The body applies a constant, of which the theory has facts.
    Constant,
    /// The same, for a direct definition by a fixed point, with that definition.
    Folded(Arc<Operator>),
    /// A constructor, with all those of its datatype.
    Constructor(Arc<[Name]>),
    /// The body is the set of the values of this type that are built from members of its arguments.
    Type(Type),
}

impl Operator {
    /// One that is defined for all its arguments. `parameters` are all those of the theory.
    pub(crate) fn new(
        name: &Name,
        span: Span,
        arguments: &[Term],
        body: Term,
        meaning: Meaning,
        parameters: &[Name],
    ) -> Operator {
        let body = arguments.iter().fold(body.unguarded(), mentioning);
        let signature = signature(arguments, body.ty());
        let parameters = parameters.iter().filter(|own| signature.has(own)).cloned().collect();
        let (name, arguments, condition) = (name.clone(), arguments.to_vec(), Term::truth(true));
        Operator { name, span, parameters, arguments, infix: false, condition, body, meaning }
    }

    /// `COND(P, a, b)`, which comes with every theory: `a` where `P` holds, and `b` elsewhere.
    pub(crate) fn builtin(name: &str) -> Option<&'static Arc<Operator>> {
        static COND: LazyLock<Arc<Operator>> = LazyLock::new(|| {
            let [a, b, x] = ["a", "b", "x"].map(|own| Term::fresh(own, Type::Given("T".into())));
            let (test, truth) = (Term::fresh("P", Type::Pred), Term::app(Op::True, []));
            let is = |test: Term, value| Term::and([test, equation(&x, value)]);
            let cases = [
                Term::or([is(test.clone(), &a), is(!&test, &b)]),
                Term::binary(Op::Maplet, &truth, &x),
            ];
            let body = Term::binary(
                Op::Apply,
                &Term::bind(Binder::Comprehension, std::slice::from_ref(&x), &cases),
                &truth,
            );
            Arc::new(Operator::new(
                &"COND".into(),
                Span::default(),
                &[test, a, b],
                body,
                Meaning::Direct,
                &["T".into()],
            ))
        });
        (name == "COND").then(|| &*COND)
    }

    /// Its name, with its type as a function of the tuple of its arguments.
    pub(crate) fn decl(&self) -> Decl {
        Decl::new(self.name.clone(), signature(&self.arguments, self.body.ty()))
    }

    /// The use on `arguments`, whose types are those of its own with `types` put in.
    pub(crate) fn applied(&self, types: &Types, arguments: &[Term]) -> Term {
        if let Meaning::Type(ty) = &self.meaning
            && arguments.iter().all(Term::is_type)
        {
            return Term::all_of(&types.of(ty));
        }
        let value = |name: &Name| {
            let place = self.arguments.iter().position(|own| own.as_free() == Some(name))?;
            Some(arguments[place].clone())
        };
        let [condition, body] =
            [&self.condition, &self.body].map(|own| types.in_term(own).substitute(&value));
        let guarded = !condition.is(Op::Truth);
        if !guarded && !matches!(self.meaning, Meaning::Direct | Meaning::Type(_)) {
            return body;
        }
        let operator = Decl::new(self.name.clone(), types.of(&self.decl().ty));
        let body = if guarded { body.guarded(&condition) } else { body };
        let (infix, arguments) = (self.infix, arguments.to_vec());
        body.used_as(Usage { operator, infix, arguments, condition, guarded })
    }

    /// As in `size(List(T)) ⦂ ℤ`.
    pub fn signature(&self) -> String {
        let types =
            Vec::from_iter(self.arguments.iter().map(|own| own.ty().to_string())).join(", ");
        let call = if types.is_empty() {
            self.name.to_string()
        } else {
            format!("{}({types})", self.name)
        };
        if *self.body.ty() == Type::Pred { call } else { format!("{call} ⦂ {}", self.body.ty()) }
    }

    /// A closed predicate that shows its condition and its direct definition, if it has either.
    pub fn summary(&self) -> Option<Term> {
        let symbol = Symbol { name: &self.name, infix: self.infix, ..Symbol::default() };
        let (call, _) = symbol.declared(&self.arguments, self.body.ty(), Op::TotalFun);
        let is_direct = matches!(self.meaning, Meaning::Direct);
        let law = equation(&call, if is_direct { &self.body } else { &call });
        let law =
            Term::forall(&self.arguments, implies(std::slice::from_ref(&self.condition), law));
        (is_direct || !self.condition.is(Op::Truth)).then_some(law)
    }

    /// The use at the theory's own type parameters.
    pub(crate) fn on(&self, arguments: &[Term]) -> Term {
        self.applied(&Types::default(), arguments).unguarded()
    }
}

impl Symbol<'_> {
    /// The use of its constant on `arguments`, and the fact that the constant is a function in
    /// `arrow`.
    pub(crate) fn declared(
        self,
        arguments: &[Term],
        result: &Type,
        arrow: Op,
    ) -> (Term, Option<Term>) {
        let symbol = Symbol { arity: arguments.len(), predicate: *result == Type::Pred, ..self };
        let constant = symbol.constant(&signature(arguments, result));
        let typing = constant.ty().source_and_target().filter(|_| !arguments.is_empty());
        let typing = typing.map(|(source, target)| {
            let functions = Term::binary(arrow, &Term::all_of(source), &Term::all_of(target));
            Term::binary(Op::In, &constant, &functions)
        });
        let call = tuple(arguments).map(|all| Term::binary(Op::Apply, &constant, &all));
        let call = call.unwrap_or(constant);
        let truth = Term::app(Op::True, []);
        (if symbol.predicate { Term::binary(Op::Eq, &call, &truth) } else { call }, typing)
    }
}

fn signature(arguments: &[Term], result: &Type) -> Type {
    let of_value = |ty: &Type| if *ty == Type::Pred { Type::Bool } else { ty.clone() };
    let tuple = arguments.iter().map(|own| of_value(own.ty())).reduce(Type::pair);
    tuple.map_or(of_value(result), |all| Type::relation(all, of_value(result)))
}

/// The same value, with `argument` as a proper part. Whatever looks for the free identifiers or
/// the ill-defined parts of a use then finds those of its arguments.
fn mentioning(body: Term, argument: &Term) -> Term {
    if body != *argument && body.any(&mut |part| part == argument) {
        body
    } else if *body.ty() == Type::Pred {
        Term::and([body, Term::binary(Op::Eq, argument, argument)])
    } else {
        let pair = Term::binary(Op::Maplet, &body, argument);
        let first = Term::generic(Op::Prj1, &Type::relation(pair.ty().clone(), body.ty().clone()));
        Term::binary(Op::Apply, &first, &pair)
    }
}

/// `a ↦ b ↦ c`
pub(crate) fn tuple(parts: &[Term]) -> Option<Term> {
    parts.iter().cloned().reduce(|all, next| Term::binary(Op::Maplet, &all, &next))
}

/// `left = right`, or `left ⇔ right`.
pub(crate) fn equation(left: &Term, right: &Term) -> Term {
    Term::binary(if *left.ty() == Type::Pred { Op::Iff } else { Op::Eq }, left, right)
}

/// `P ∧ Q ⇒ conclusion`, without `⊤` and without repeats.
pub(crate) fn implies(premises: &[Term], conclusion: Term) -> Term {
    let mut all: Vec<Term> = Vec::new();
    for premise in premises {
        let parts =
            if premise.usage().is_some() { vec![premise.clone()] } else { premise.conjuncts() };
        for part in parts {
            all.extend((!all.contains(&part)).then_some(part));
        }
    }
    if all.is_empty() {
        conclusion
    } else {
        Term::binary(Op::Implies, &Term::and(all), &conclusion)
    }
}
