//! What release 0.1.0 of `ebrust-kernel` offered. No promise here is ever changed or removed.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{ControlFlow, Index, Not};
use std::sync::Arc;
use std::vec::IntoIter;

use ebrust_kernel::eval::{self, Coverage, Env, Fault, Stuck};
use ebrust_kernel::model::{
    self, Action, Assignment, Clause, Context, Convergence, Event, Machine, Project,
};
use ebrust_kernel::value::{Element, Set, Value};
use ebrust_kernel::{
    Arrow, Binder, Decl, Diagnostic, Hypotheses, Hypothesis, IBig, IllTyped, Kind, Name, Op,
    Sequent, Severity, Span, Term, Type, wd,
};

use super::Auto;

items! {
    type Name = Arc<str>;
    type IBig = dashu_int::IBig;
    fn eval::value(&Term, &Env) -> Result<Value, Stuck>;
    fn eval::holds(&Term, &Env) -> Result<bool, Stuck>;
    generic fn eval::solutions(variables: &[Decl], predicate: &Term, env: &Env,
        visit: impl FnMut(&[Value]) -> ControlFlow<()>) -> Result<Coverage, Stuck>;
    const model::INITIALISATION: &str;
    fn wd::condition(&Term) -> Term;
    fn wd::assignment_condition(&Assignment) -> Term;
}

promise! { Env:
    impl Auto, Clone, Debug, Default;
    const DEFAULT_BUDGET: u64;
    generic fn set_carrier(it: &mut Env, name: impl Into<Name>, size: usize);
    generic fn set_infinite_carrier(it: &mut Env, name: impl Into<Name>);
    generic fn set(it: &mut Env, name: impl Into<Name>, value: Value);
    fn get(&'s Self, &str) -> Option<&'s Value>;
    fn set_budget(&mut Self, u64);
    fn budget(&Self) -> u64;
    generic fn name_element(it: &mut Env, element: Element, name: impl Into<Name>);
    fn show(&Self, &Value) -> String;
}
promise! { Fault:
    some fields { term: Term, reason: &'static str }
    impl Auto, Clone, Debug, Display, Eq;
}
promise! { Stuck:
    all variants { IllDefined(Fault), Undecided(String) }
    impl Auto, Clone, Eq, Error;
    fn is_ill_defined(&Self) -> bool;
}
promise! { Coverage:
    all variants { Complete, Stopped, Incomplete(String) }
    impl Auto, Clone, Debug, Eq;
}
promise! { Project:
    some fields { contexts: Vec<Arc<Context>>, machines: Vec<Arc<Machine>> }
    impl Auto, Clone, Debug, Default;
    fn machine(&'s Self, &str) -> Option<&'s Arc<Machine>>;
    fn context(&'s Self, &str) -> Option<&'s Arc<Context>>;
}
promise! { Context:
    some fields { name: Name, span: Span, ancestors: Vec<Arc<Context>>, sets: Vec<Decl>,
        constants: Vec<Decl>, axioms: Vec<Clause> }
    impl Auto, Debug;
}
promise! { Machine:
    some fields { name: Name, span: Span, abstraction: Option<Arc<Machine>>,
        contexts: Vec<Arc<Context>>, variables: Vec<Decl>, invariants: Vec<Clause>,
        variants: Vec<Clause>, events: Vec<Event> }
    impl Auto, Debug;
    fn event(&'s Self, &str) -> Option<&'s Event>;
    generic fn abstractions(it: &Machine) -> impl Iterator<Item = &Machine>;
}
promise! { Event:
    some fields { name: Name, span: Span, convergence: Convergence, extended: bool,
        refines: Vec<Name>, parameters: Vec<Decl>, guards: Vec<Clause>, witnesses: Vec<Clause>,
        actions: Vec<Action> }
    impl Auto, Clone, Debug;
    fn is_initialisation(&Self) -> bool;
}
promise! { Convergence:
    all variants { Ordinary, Convergent, Anticipated }
    impl Auto, Copy, Debug, Default, Eq;
}
promise! { Clause:
    some fields { label: Name, span: Span, theorem: bool, formula: Term }
    impl Auto, Clone, Debug;
}
promise! { Action:
    some fields { label: Name, span: Span, assignment: Assignment }
    impl Auto, Clone, Debug;
}
promise! { Assignment:
    all variants { Equal(Vec<Decl>, Vec<Term>), Member(Decl, Term), SuchThat(Vec<Decl>, Term) }
    impl Auto, Clone, Debug, Eq, Hash;
    fn targets(&Self) -> &[Decl];
    fn before_after(&Self) -> Term;
}
promise! { Set:
    impl Auto, Clone, Debug, Hash, Ord;
    fn members(&Self) -> Option<&[Value]>;
}
promise! { Value:
    all variants { Int(IBig), Bool(bool), Element(Element), Pair(Arc<(Value, Value)>), Set(Set) }
    impl Auto, Clone, Debug, Display, From<Set>, Hash, Ord;
    generic fn int(value: impl Into<IBig>) -> Value;
    generic fn element(carrier: impl Into<Name>, index: usize) -> Value;
    fn pair(Value, Value) -> Value;
    generic fn set(members: impl IntoIterator<Item = Value>) -> Value;
    fn as_int(&Self) -> Option<&IBig>;
    fn as_bool(&Self) -> Option<bool>;
    fn as_pair(&Self) -> Option<(&Value, &Value)>;
    fn members(&Self) -> Option<&[Value]>;
    fn is_canonical(&Self) -> bool;
}
promise! { Element:
    all fields { index: usize, carrier: Name }
    impl Auto, Clone, Debug, Hash, Ord;
}
promise! { Diagnostic:
    some fields { severity: Severity, code: &'static str, message: String, span: Option<Span>,
        help: Option<String>, related: Vec<(Span, String)> }
    impl Auto, Clone, Debug, Eq;
    fn is_error(&Self) -> bool;
}
promise! { Severity:
    some variants { Warning, Error }
    impl Auto, Copy, Debug, Ord;
}
promise! { Span:
    all fields { source: usize, start: usize, end: usize }
    impl Auto, Copy, Debug, Default, Hash, Ord;
    fn to(Self, Span) -> Span;
}
promise! { Hypotheses:
    impl Auto, Clone, Debug, Default, Eq, Extend<Hypothesis>, FromIterator<Hypothesis>, Hash,
        Index<usize, Output = Hypothesis>;
    fn len(&Self) -> usize;
    fn is_empty(&Self) -> bool;
    fn iter(&Self) -> IntoIter<&Hypothesis>;
    fn push(&mut Self, Hypothesis);
    generic fn retain(it: &mut Hypotheses, keep: impl FnMut(&Hypothesis) -> bool);
}
promise! { &'a Hypotheses: impl IntoIterator<Item = &'a Hypothesis>; }
promise! { Arrow:
    all fields { functional: bool, injective: bool, total: bool, surjective: bool }
    impl Auto, Copy, Debug, Default, Eq;
}
promise! { Binder:
    all variants { Forall, Exists, Comprehension, Union, Inter }
    impl Auto, Copy, Debug, Hash, Ord;
    fn is_quantifier(Self) -> bool;
}
promise! { Op:
    all variants { Truth, Falsity, Not, And, Or, Implies, Iff, Eq, Neq, Lt, Le, Gt, Ge, In, NotIn,
        Subset, NotSubset, SubsetEq, NotSubsetEq, Finite, Partition, Integers, Naturals, Naturals1,
        Bools, True, False, Empty, Id, Prj1, Prj2, Pred, Succ, BoolOf, Card, Pow, Pow1, UnionAll,
        InterAll, Dom, Ran, Min, Max, Maplet, Rel, TotalRel, SurjRel, TotalSurjRel, PartialFun,
        TotalFun, PartialInj, TotalInj, PartialSurj, TotalSurj, Bijection, Union, Inter, Diff,
        Product, DirectProduct, Parallel, Forward, Backward, Override, DomRes, DomSub, RanRes,
        RanSub, UpTo, Add, Sub, Neg, Mul, Div, Mod, Power, Converse, Apply, Image, Enum }
    impl Auto, Copy, Debug, Hash, Ord;
    const ALL: &[Op];
    fn unicode(Self) -> &'static str;
    fn ascii(Self) -> &'static str;
    fn is_associative(Self) -> bool;
    fn arrow(Self) -> Option<Arrow>;
}
promise! { Hypothesis:
    all fields { origin: Name, predicate: Term }
    impl Auto, Clone, Debug, Eq, Hash;
}
promise! { Sequent:
    all fields { hypotheses: Hypotheses, goal: Term }
    impl Auto, Clone, Debug, Display, Eq, Hash;
    generic fn new(hypotheses: impl IntoIterator<Item = Term>, goal: Term) -> Sequent;
    generic fn assumptions(it: &Sequent) -> impl DoubleEndedIterator<Item = &Term> + Clone;
}
promise! { IllTyped: impl Auto, Clone, Eq, Error; }
promise! { Kind:
    all variants { Int(IBig), Free(Name), Bound(usize), App(Op, Vec<Term>), Bind(Binder, Vec<Decl>,
        Vec<Term>) }
    impl Auto, Clone, Debug;
}
promise! { Term:
    impl Auto, Clone, Debug, Display, Eq, From<&'a Decl>, Hash;
    generic fn int(value: impl Into<IBig>) -> Term;
    generic fn free(name: impl Into<Name>, ty: Type) -> Term;
    fn fresh(&str, Type) -> Term;
    fn try_app(Op, Vec<Term>, Option<&Type>) -> Result<Term, IllTyped>;
    generic fn app(op: Op, operands: impl Into<Vec<Term>>) -> Term;
    fn unary(Op, &Term) -> Term;
    fn binary(Op, &Term, &Term) -> Term;
    fn generic(Op, &Type) -> Term;
    fn truth(bool) -> Term;
    generic fn and(conjuncts: impl IntoIterator<Item = Term>) -> Term;
    generic fn or(disjuncts: impl IntoIterator<Item = Term>) -> Term;
    generic fn chain(op: Op, operands: impl IntoIterator<Item = Term>) -> Option<Term>;
    fn all_of(&Type) -> Term;
    fn bind(Binder, &[Term], &[Term]) -> Term;
    fn forall(&[Term], Term) -> Term;
    fn exists(&[Term], Term) -> Term;
    generic fn map_children(it: &Term, change: impl FnMut(&Term) -> Term) -> Term;
    generic fn substitute(it: &Term, lookup: &impl Fn(&Name) -> Option<Term>) -> Term;
    generic fn replace(it: &Term, lookup: &impl Fn(&Term) -> Option<Term>) -> Term;
    fn open(&Self) -> (Vec<Term>, Vec<Term>);
    fn instantiate(&Self, &[Term]) -> Vec<Term>;
    fn binds(&Self) -> usize;
    fn kind(&Self) -> &Kind;
    fn ty(&Self) -> &Type;
    fn size(&Self) -> usize;
    fn is_closed(&Self) -> bool;
    fn as_app(&Self) -> Option<(Op, &[Term])>;
    fn is(&Self, Op) -> bool;
    fn as_int(&Self) -> Option<&IBig>;
    fn as_free(&Self) -> Option<&Name>;
    fn binder(&Self) -> Option<Binder>;
    fn children(&Self) -> &[Term];
    fn conjuncts(&Self) -> Vec<Term>;
    fn is_lambda(&Self) -> bool;
    generic fn any(it: &Term, test: &mut impl FnMut(&Term) -> bool) -> bool;
    generic fn walk(it: &Term, visit: &mut impl FnMut(&Term));
    fn mentions(&Self, &str) -> bool;
    fn free_names(&Self) -> Vec<Decl>;
    fn is_type(&Self) -> bool;
}
promise! { &Term: impl Not<Output = Term>; }
promise! { Decl:
    all fields { name: Name, ty: Type }
    impl Auto, Clone, Debug, Hash, Ord;
    generic fn new(name: impl Into<Name>, ty: Type) -> Decl;
    generic fn carrier(name: impl Into<Name>) -> Decl;
    fn is_carrier(&Self) -> bool;
    fn primed(&Self) -> Decl;
}
promise! { Type:
    all variants { Pred, Int, Bool, Given(Name), Set(Arc<Type>), Pair(Arc<Type>, Arc<Type>) }
    impl Auto, Clone, Debug, Display, Hash, Ord;
    fn set(Type) -> Type;
    fn pair(Type, Type) -> Type;
    fn relation(Type, Type) -> Type;
    fn member(&Self) -> Option<&Type>;
    fn sides(&Self) -> Option<(&Type, &Type)>;
    fn source_and_target(&Self) -> Option<(&Type, &Type)>;
    generic fn each_given(it: &Type, visit: &mut impl FnMut(&Name));
}
