//! Where a helper is due.

use ebrust_kernel::model::Machine;
use ebrust_kernel::{Name, Op, Term, wd};
use ebrust_notation::liveness::{self, Claim, Means, Use};

use super::{all, domain, enabled, implies};

/// A helper whose variables have names that nothing else has.
pub(super) struct Helper<'a> {
    pub written: &'a liveness::Helper,
    pub variables: Vec<Term>,
    /// If it stays due for ever, then its event happens or its lemma is false.
    pub due: Term,
    /// That its condition is well defined.
    pub defined: Term,
    /// That its lemma enables its event.
    pub enabling: Option<Term>,
    /// Its event, and the values of the parameters that it is fair for.
    pub occurrence: Option<(&'a Name, Vec<(Term, Term)>)>,
}

impl<'a> Helper<'a> {
    pub fn new(machine: &Machine, written: &'a liveness::Helper) -> Helper<'a> {
        let variables = Vec::from_iter(written.variables.iter().map(|own| {
            let name = own.as_free().expect("a variable is a name");
            Term::fresh(name, own.ty().clone())
        }));
        let own = |term: &Term| put(term, &written.variables, &variables);
        let (condition, mut enabling, mut occurrence) = (own(&written.condition), None, None);
        let base = match &written.means {
            Means::Lemma(lemma) => {
                let [domain, trigger, goal] = instance(lemma, &own);
                all([domain, trigger, !&goal])
            }
            Means::Event { demand, arguments, via } => {
                let event = machine.event(&demand.event).expect("a demand names an event");
                let arguments = Vec::from_iter(arguments.iter().map(own));
                let is_enabled = enabled(event, &demand.each, &arguments);
                occurrence = Some((
                    &demand.event,
                    demand.each.iter().map(Term::from).zip(arguments).collect(),
                ));
                match via.as_ref().map(|lemma| instance(lemma, &own)) {
                    None => is_enabled,
                    Some([domain, trigger, goal]) => {
                        let begins = Term::or([is_enabled.clone(), all([domain.clone(), trigger])]);
                        let ends = implies(all([domain, goal]), is_enabled);
                        enabling = Some(Term::forall(
                            &variables,
                            implies(condition.clone(), all([begins, ends])),
                        ));
                        Term::truth(true)
                    }
                }
            }
        };
        let defined = implies(base.clone(), wd::declared(&condition));
        let defined =
            if defined.is(Op::Truth) { defined } else { Term::forall(&variables, defined) };
        Helper { written, due: all([base, condition]), variables, defined, enabling, occurrence }
    }
}

/// That the arguments are in the lemma's sets, its trigger, and its goal.
fn instance(Use { lemma, arguments }: &Use, own: &impl Fn(&Term) -> Term) -> [Term; 3] {
    let Claim::Response([trigger, goal], _) = &lemma.claim else {
        unreachable!("the reader allows no other lemma")
    };
    let parameters = Vec::from_iter(lemma.parameters.iter().map(|own| Term::from(&own.0)));
    let arguments = Vec::from_iter(arguments.iter().map(own));
    [&domain(lemma), trigger, goal].map(|term| put(term, &parameters, &arguments))
}

/// The term with each of the values in place of a name, all at once.
pub(super) fn put(term: &Term, names: &[Term], values: &[Term]) -> Term {
    let place = |name: &Name| names.iter().position(|own| own.as_free() == Some(name));
    term.substitute(&|name| Some(values[place(name)?].clone()))
}
