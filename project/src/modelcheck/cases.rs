//! From the texts of a property to what is checked: one case for each value of its `each`.

use ebrust_kernel::{Diagnostic, Name, Term};
use ebrust_machine::Instance;
use ebrust_modelcheck::temporal::parse::{Parsed, Scope};
use ebrust_modelcheck::temporal::{self, Fairness};
use ebrust_notation::liveness::{self, Claim};

use super::Request;
use crate::settings::{Placed, Property};
use crate::{Log, Setup, choices, codes};

/// Each case is a search of its own.
const MOST_CASES: usize = 10_000;

pub struct Case {
    pub values: Vec<(Name, Term)>,
    pub property: temporal::Property,
}

type Checked<T> = Result<T, Vec<Diagnostic>>;

impl Request {
    /// The cases of each property. `None` if there are errors, which are in the log.
    pub fn cases(
        &mut self,
        setup: &Setup,
        instance: &Instance,
        log: &mut Log,
    ) -> Option<Vec<Vec<Case>>> {
        let (mut all, mut said) = (Vec::new(), Vec::new());
        self.properties.retain(|property| match cases(property, instance, &mut said) {
            Ok(cases) => {
                all.push(cases);
                true
            }
            Err(_) if setup.borrowed && !self.alone => {
                let what = format!("the property `{}`", property.name);
                said.push(choices::left_out(&what, property.texts[0].span));
                self.notes.push(format!("{what} does not fit this machine, and was not checked"));
                false
            }
            Err(errors) => {
                said.extend(errors);
                false
            }
        });
        // Cases share their texts, and properties share `--fair`.
        said.sort_by_key(|diagnostic| diagnostic.span);
        said.dedup();
        log.diagnose_all(said);
        (log.errors() == 0).then_some(all)
    }
}

fn cases(
    written: &Property,
    instance: &Instance,
    said: &mut Vec<Diagnostic>,
) -> Checked<Vec<Case>> {
    let case = |scope: Scope| {
        let mut read =
            |text: &Placed| placed(text, scope.property(written.logic, &text.text), said);
        let mut property = match written.stated.as_deref() {
            Some(own @ liveness::Property { claim: Claim::Response(predicates, _), .. }) => {
                let demands =
                    own.fairness.iter().map(|own| (&own.event, &own.each[..], own.is_strong));
                scope.response(predicates, demands)
            }
            _ => read(&written.texts[0])?,
        };
        for text in &written.texts[1..] {
            property = together(property, read(text)?);
        }
        for text in &written.fairness {
            property =
                property.assuming(placed::<Fairness>(text, scope.fairness(&text.text), said)?);
        }
        Ok(Case { values: scope.bindings().to_vec(), property })
    };
    let scopes = match &written.stated {
        Some(stated) => values(stated, instance).unwrap_or_default(),
        None => scopes(written, instance)?,
    };
    scopes.into_iter().map(case).collect()
}

/// `None` if the instance cannot give its parameters or its variables their values.
fn values<'a>(stated: &liveness::Property, instance: &'a Instance) -> Option<Vec<Scope<'a>>> {
    if let Claim::Response(predicates, _) = &stated.claim {
        let above = instance.system.machine.abstractions().flat_map(|own| &own.variables);
        let mut absent = above.filter(|own| !instance.system.variables.contains(own));
        (!absent.any(|own| predicates.iter().any(|it| it.mentions(&own.name)))).then_some(())?;
    }
    stated.parameters.iter().try_fold(vec![Scope::new(instance)], |scopes, (name, set)| {
        let mut all = Vec::new();
        for scope in &scopes {
            all.extend(scope.members(&name.name, set).ok()?);
            (all.len() <= MOST_CASES).then_some(())?;
        }
        Some(all)
    })
}

fn scopes<'a>(written: &Property, instance: &'a Instance) -> Checked<Vec<Scope<'a>>> {
    let mut scopes = vec![Scope::new(instance)];
    for (name, set) in &written.each {
        let wrong = |message| vec![Diagnostic::error(codes::SETTING_VALUE, message).at(set.span)];
        for scope in std::mem::take(&mut scopes) {
            scopes.extend(scope.each(&name.text, &set.text).map_err(|all| set.place("", all))?);
            if scopes.len() > MOST_CASES {
                return Err(wrong(format!("`each` gives more than {MOST_CASES} cases")));
            }
        }
        if scopes.is_empty() {
            return Err(wrong("this set is empty, so nothing would be checked".into()));
        }
    }
    Ok(scopes)
}

/// Two lists of the events that count as progress, as one.
fn together(mut first: temporal::Property, second: temporal::Property) -> temporal::Property {
    use temporal::Property::Progress;
    let (Progress { events, .. }, Progress { events: more, fairness }) = (&mut first, second)
    else {
        unreachable!("no other kind of property has several texts")
    };
    events.extend(more);
    first.assuming(fairness)
}

fn placed<T>(text: &Placed, read: Checked<Parsed<T>>, said: &mut Vec<Diagnostic>) -> Checked<T> {
    let Parsed { value, warnings, .. } = read.map_err(|errors| text.place("", errors))?;
    said.extend(text.place("", warnings));
    Ok(value)
}
