//! The operators and the facts that a datatype brings.

use std::sync::Arc;

use super::{Meaning, Operator, Symbol, Theory, Types, datatype_parts, equation, implies};
use crate::syntax::Ident;
use crate::{Binder, Decl, Name, Op, Term, Type};

/// A datatype that has a value, and that occurs in its own fields only as a whole field.
pub(crate) struct Datatype<'a> {
    pub name: &'a Ident,
    pub ty: Type,
    pub parameters: Vec<Name>,
    pub constructors: Vec<Constructor>,
    /// Finds the other datatypes, of which its fields may be.
    pub lookup: &'a dyn Fn(&Name) -> Option<Arc<Operator>>,
}

pub(crate) struct Constructor {
    pub name: Ident,
    /// Each with a fresh variable of its type.
    pub fields: Vec<(Ident, Term)>,
}

/// A constructor applied to a variable for each field.
struct Built {
    variables: Vec<Term>,
    value: Term,
}

impl Built {
    fn is(&self, term: &Term) -> Term {
        Term::exists(&self.variables, Term::binary(Op::Eq, term, &self.value))
    }
}

impl Datatype<'_> {
    pub fn add_to(&self, theory: &mut Theory) {
        let built: Vec<Built> =
            self.constructors.iter().map(|own| self.constructor(own, theory)).collect();
        if !self.ty.is_datatype() {
            let parts = built.iter().map(|own| Term::unary(Op::Enum, &own.value));
            let parts: Vec<Term> = [Term::all_of(&self.ty)].into_iter().chain(parts).collect();
            if !built.is_empty() {
                self.fact(theory, "cases", &Term::app(Op::Partition, parts));
            }
            return self.operator(
                theory,
                self.name,
                &[],
                Term::all_of(&self.ty),
                Meaning::Type(self.ty.clone()),
            );
        }
        for (at, (constructor, own)) in self.constructors.iter().zip(&built).enumerate() {
            for other in &built[..at] {
                let differ = Term::binary(Op::Neq, &own.value, &other.value);
                let variables = [&own.variables[..], &other.variables].concat();
                self.fact(theory, "distinct", &Term::forall(&variables, differ));
            }
            constructor.fields.iter().for_each(|field| self.destructor(field, own, theory));
        }
        let x = Term::fresh("x", self.ty.clone());
        let cases = Term::or(built.iter().map(|own| own.is(&x)));
        self.fact(theory, "cases", &Term::forall(&[x], cases));
        if self.is_recursive() {
            self.fact(theory, "induction", &self.induction(&built));
        }
        self.set(&built, theory);
    }

    fn is_recursive(&self) -> bool {
        self.constructors.iter().flat_map(|own| &own.fields).any(|(_, x)| *x.ty() == self.ty)
    }

    fn fact(&self, theory: &mut Theory, topic: &str, predicate: &Term) {
        let (Ident { name, span }, ty) = (self.name, self.ty.clone());
        theory.define(
            &Decl::new(name.clone(), ty),
            &format!("{name}_{topic}").into(),
            *span,
            predicate,
        );
    }

    fn operator(
        &self,
        theory: &mut Theory,
        name: &Ident,
        arguments: &[Term],
        body: Term,
        meaning: Meaning,
    ) {
        let new = Operator::new(&name.name, name.span, arguments, body, meaning, &self.parameters);
        theory.operators.push(Arc::new(new));
    }

    fn constructor(&self, constructor: &Constructor, theory: &mut Theory) -> Built {
        let name = &constructor.name.name;
        let variables: Vec<Term> = constructor.fields.iter().map(|(_, x)| x.clone()).collect();
        let symbol = Symbol { name, computed: true, constructor: true, ..Symbol::default() };
        let (value, typing) = match self.ty.is_datatype() {
            true => symbol.declared(&variables, &self.ty, Op::TotalInj),
            false => (Term::free(name.clone(), self.ty.clone()), None),
        };
        typing.inspect(|typing| self.fact(theory, "constructors", typing));
        let all = self.constructors.iter().map(|own| own.name.name.clone()).collect();
        self.operator(
            theory,
            &constructor.name,
            &variables,
            value.clone(),
            Meaning::Constructor(all),
        );
        Built { variables, value }
    }

    fn destructor(&self, (field, variable): &(Ident, Term), built: &Built, theory: &mut Theory) {
        let (Ident { name, span }, x) = (field, [Term::fresh("x", self.ty.clone())]);
        let symbol = Symbol { name, computed: true, ..Symbol::default() };
        let (body, typing) = symbol.declared(&x, variable.ty(), Op::TotalFun);
        let taken = body.replace(&|part| (*part == x[0]).then(|| built.value.clone()));
        let mut new = Operator::new(name, *span, &x, body, Meaning::Constant, &self.parameters);
        if self.constructors.len() > 1 {
            new.condition = built.is(&x[0]);
        }
        for fact in
            typing.into_iter().chain([Term::forall(&built.variables, equation(&taken, variable))])
        {
            theory.define(&new.decl(), name, *span, &fact);
        }
        theory.operators.push(Arc::new(new));
    }

    /// A set that each constructor preserves has every value.
    fn induction(&self, built: &[Built]) -> Term {
        let (set, x) =
            (Term::fresh("P", Type::set(self.ty.clone())), Term::fresh("x", self.ty.clone()));
        let member = |term: &Term| Term::binary(Op::In, term, &set);
        let step = |own: &Built| {
            let smaller = own.variables.iter().filter(|x| *x.ty() == self.ty).map(member);
            Term::forall(&own.variables, implies(&Vec::from_iter(smaller), member(&own.value)))
        };
        let all = Term::forall(std::slice::from_ref(&x), member(&x));
        Term::forall(
            std::slice::from_ref(&set),
            implies(&Vec::from_iter(built.iter().map(step)), all),
        )
    }

    /// The datatype's name as an operator on sets: `List(ℕ)` has the lists of natural numbers.
    fn set(&self, built: &[Built], theory: &mut Theory) {
        let subset = |name: &Name| Term::fresh(name, Type::set(Type::Given(name.clone())));
        let sets: Vec<Term> = self.parameters.iter().map(subset).collect();
        let (name, x) = (format!("in_{}", self.name.name), Term::fresh("x", self.ty.clone()));
        let symbol = Symbol { name: &name, computed: true, ..Symbol::default() };
        let arguments = |value: &Term| [std::slice::from_ref(value), &sets].concat();
        let within = |value: &Term| symbol.declared(&arguments(value), &Type::Pred, Op::TotalFun);
        let fits = |own: &Built| {
            let member = |x: &Term| match *x.ty() == self.ty {
                true => within(x).0,
                false => Term::binary(Op::In, x, &self.members(x.ty(), &sets)),
            };
            Term::and(own.variables.iter().map(member))
        };
        let body = if sets.is_empty() {
            Term::all_of(&self.ty)
        } else if self.is_recursive() {
            let (member, typing) = within(&x);
            let constant = typing.expect("it has an argument");
            let subject = Decl::new(&*name, constant.children()[0].ty().clone());
            let cases = built.iter().map(|own| {
                let variables = [&own.variables[..], &sets].concat();
                Term::forall(&variables, equation(&within(&own.value).0, &fits(own)))
            });
            for fact in [constant.clone()].into_iter().chain(cases) {
                theory.define(&subject, &self.name.name, self.name.span, &fact);
            }
            Term::bind(Binder::Comprehension, std::slice::from_ref(&x), &[member, x.clone()])
        } else {
            let values = |own: &Built| match &own.variables[..] {
                [] => Term::unary(Op::Enum, &own.value),
                variables => {
                    Term::bind(Binder::Comprehension, variables, &[fits(own), own.value.clone()])
                }
            };
            Term::chain(Op::Union, built.iter().map(values)).expect("it has a constructor")
        };
        self.operator(theory, self.name, &sets, body, Meaning::Type(self.ty.clone()));
    }

    /// The values of `ty` in which only members of `sets` stand for the type parameters.
    fn members(&self, ty: &Type, sets: &[Term]) -> Term {
        match ty {
            Type::Set(member) => Term::unary(Op::Pow, &self.members(member, sets)),
            Type::Pair(a, b) => {
                Term::binary(Op::Product, &self.members(a, sets), &self.members(b, sets))
            }
            Type::Given(name)
                if let Some(at) = self.parameters.iter().position(|own| own == name) =>
            {
                sets[at].clone()
            }
            Type::Given(name)
                if let Some((name, types)) = datatype_parts(name)
                    && let Some(other) = (self.lookup)(&name) =>
            {
                let arguments = Vec::from_iter(types.iter().map(|own| self.members(own, sets)));
                other.applied(
                    &Types(other.parameters.iter().cloned().zip(types).collect()),
                    &arguments,
                )
            }
            _ => Term::all_of(ty),
        }
    }
}
