//! The sizes, constants and formulas that flags and a scenario give, with their types checked.

use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_kernel::theory::Language;
use ebrust_kernel::{Deadline, Decl, Diagnostic, Name, Op, Span, Term, infer};
use ebrust_machine::instance::{Cause, Theory};
use ebrust_machine::{Choices, Unsettled};

use super::locals::{Definition, Locals};
use crate::settings::{Placed, Scenario, unknown};
use crate::{Config, Log, Status, codes};

/// Where sizes and constants come from. The flags override the scenario, name by name.
pub(crate) struct Givens<'a> {
    pub config: &'a Config,
    pub scenario: &'a Scenario,
    /// The scenario was written for another machine, so parts of it may not fit this one.
    pub borrowed: bool,
    pub deadline: Deadline,
}

/// Where each size and constant was given.
#[derive(Default)]
pub(crate) struct Places(Vec<(Name, Span)>);

struct Reader<'a> {
    theory: &'a Theory,
    log: &'a mut Log,
    choices: Choices,
    places: Places,
    locals: Locals,
    /// The carrier sets that have a size.
    sized: Env,
}

impl Givens<'_> {
    /// What is wrong becomes part of the log.
    pub fn choices(&self, theory: &Theory, log: &mut Log) -> (Choices, Places, Locals) {
        if self.config.draw.is_some() && self.scenario.random.is_empty() {
            let error = Diagnostic::error(codes::CALL, "there is nothing random to draw");
            log.diagnose(error.with_help("`--draw` needs a scenario that has `random`"));
        }
        let (choices, places, locals, sized) = Default::default();
        let mut reader = Reader { theory, log, choices, places, locals, sized };
        reader.choices.deadline = self.deadline.clone();
        self.fix_sizes(&mut reader);
        let before = reader.log.errors();
        let definitions = self.definitions(&mut reader);
        reader.locals = Locals::new(definitions, theory, reader.log);
        if reader.log.errors() == before {
            self.fix_constants(&mut reader);
        }
        let Reader { mut choices, places, mut locals, .. } = reader;
        if log.errors() == 0
            && let Err(unsettled) = locals.draw(self.config.draw.unwrap_or(0), theory, &mut choices)
        {
            places.blame(*unsettled, log);
        }
        (choices, places, locals)
    }

    fn fix_sizes(&self, reader: &mut Reader) {
        let theory = reader.theory;
        for (set, size) in &self.config.sizes {
            let span = reader.log.source("--size", &format!("{set}={size}"));
            let set = Placed { text: set.clone(), span };
            if reader.places.of(&set.text).is_some() {
                let message = format!("`{}` is given a size twice", set.text);
                reader.log.diagnose(Diagnostic::error(codes::CALL, message).at(span));
            } else if let Some(error) = undeclared(theory, &set, true, codes::CALL) {
                reader.log.diagnose(error);
            } else {
                reader.fix_size(&set, *size);
            }
        }
        for (set, size) in &self.scenario.sizes {
            if self.applies(set, true, reader) {
                reader.fix_size(set, *size);
            }
        }
    }

    /// The scenario's `let` and `random`, as the flags leave them.
    fn definitions(&self, reader: &mut Reader) -> Vec<Definition> {
        let lets = self.scenario.lets.iter().map(|entry| (entry, false));
        let mut definitions = Vec::new();
        for ((name, text), is_drawn) in lets.chain(self.scenario.random.iter().map(|e| (e, true))) {
            let mut own = Definition { name: name.clone(), text: text.clone(), is_drawn };
            let unknown = undeclared(reader.theory, name, false, codes::UNKNOWN_NAME);
            let flags: Vec<_> =
                self.config.constants.iter().filter(|e| defined(e) == name.text).collect();
            match (&flags[..], unknown) {
                ([], Some(error)) if self.is_misspelt(name, reader.theory) && !self.borrowed => {
                    reader.log.diagnose(error);
                }
                ([], _) => {}
                (_, None) => continue,
                ([equation], _) => {
                    let text = equation.split_once('=').map_or("", |(_, value)| value);
                    let mut span = reader.log.source("--const", equation);
                    span.start = span.end - text.len();
                    (own.text, own.is_drawn) = (Placed { text: text.into(), span }, false);
                }
                _ => {
                    let message = format!("`{}` is given a value twice", name.text);
                    reader.log.diagnose(Diagnostic::error(codes::CALL, message));
                }
            }
            reader.places.0.push((name.text.as_str().into(), own.text.span));
            definitions.push(own);
        }
        definitions
    }

    /// A name that nothing uses and that is nearly a constant's would leave the constant to chance.
    fn is_misspelt(&self, name: &Placed, theory: &Theory) -> bool {
        let known: Vec<Name> = theory.scope("").into_iter().map(|decl| decl.name).collect();
        let near = Diagnostic::error(codes::UNKNOWN_NAME, "").suggesting(&name.text, &known).help;
        near.is_some() && !self.scenario.mentions(&name.text)
    }

    fn fix_constants(&self, reader: &mut Reader) {
        let locals = self.scenario.lets.iter().chain(&self.scenario.random).map(|(name, _)| name);
        let is_local = |name: &&Placed| undeclared(reader.theory, name, false, "").is_some();
        let locals: Vec<&str> = locals.filter(is_local).map(|name| &*name.text).collect();
        for equation in self.config.constants.iter().filter(|own| !locals.contains(&defined(own))) {
            let span = reader.log.source("--const", equation);
            reader.fix_constant("", &Placed { text: equation.clone(), span });
        }
        for (name, value) in &self.scenario.constants {
            if self.applies(name, false, reader) {
                reader.fix_constant(&format!("{} = ", name.text), value);
            }
        }
    }

    /// Whether the model has this name of the scenario, and no flag has overridden it.
    fn applies(&self, name: &Placed, is_set: bool, reader: &mut Reader) -> bool {
        match undeclared(reader.theory, name, is_set, codes::UNKNOWN_NAME) {
            None => return reader.places.of(&name.text).is_none(),
            Some(_) if self.borrowed => {
                reader.log.diagnose(left_out(&format!("`{}`", name.text), name.span));
            }
            Some(error) => reader.log.diagnose(error),
        }
        false
    }
}

impl Reader<'_> {
    fn fix_size(&mut self, set: &Placed, size: usize) {
        let name = Name::from(&*set.text);
        self.sized.set_carrier(name.clone(), size);
        self.choices.sizes.push((name.clone(), size));
        self.places.0.push((name, set.span));
    }

    /// `prefix` and `text` together are the equation.
    fn fix_constant(&mut self, prefix: &str, text: &Placed) {
        let equation = match self.locals.formula(prefix, text, &self.theory.scope(&text.text)) {
            Ok(equation) => equation,
            Err(errors) => return self.log.diagnose_all(errors),
        };
        let sides = match equation.as_app() {
            Some((Op::Eq, [name, value])) => name.as_free().zip(Some(value)),
            _ => None,
        };
        let error = match sides {
            None if prefix.is_empty() => Diagnostic::error(codes::CALL, "expected NAME=EXPRESSION"),
            None => Diagnostic::error(codes::SETTING_VALUE, "expected an expression"),
            Some((name, value)) => match eval::value(value, &self.sized) {
                Err(Stuck::IllDefined(why)) => {
                    Diagnostic::error(codes::ILL_DEFINED, why.to_string())
                }
                _ => {
                    self.choices.constants.push((name.clone(), value.clone()));
                    return self.places.0.push((name.clone(), text.span));
                }
            },
        };
        self.log.diagnose(error.at(text.span));
    }
}

impl Places {
    fn of(&self, name: &str) -> Option<Span> {
        self.0.iter().rfind(|(own, _)| **own == *name).map(|(_, span)| *span)
    }

    /// Reports why there is no instance, at the choice or the axiom that is to blame.
    pub fn blame(&self, unsettled: Unsettled, log: &mut Log) {
        let Unsettled { cause, message, source, choice, help, .. } = unsettled;
        let mut diagnostic = match cause {
            Cause::BadChoice => Diagnostic::error(codes::CALL, message),
            Cause::Contradiction | Cause::IllDefined => Diagnostic::error(codes::INSTANCE, message),
            _ => Diagnostic::warning(codes::UNDECIDED, message),
        };
        let (choice, axiom) = (choice.and_then(|name| self.of(&name)), source.map(|s| s.span));
        diagnostic.span = choice.or(axiom);
        diagnostic.related.extend(choice.and(axiom).map(|span| (span, "the axiom".into())));
        diagnostic.help = help;
        log.diagnose(diagnostic);
        log.status = Status::Undecided;
    }
}

/// Reads `prefix` and a text as one formula, and places its errors where the text stands.
pub(crate) fn formula(
    prefix: &str,
    text: &Placed,
    scope: &[Decl],
    language: &Language,
) -> Result<Term, Vec<Diagnostic>> {
    let whole = format!("{prefix}{}", text.text);
    let parsed = ebrust_notation::parse_formula_in(&whole, text.span.source, scope);
    parsed
        .and_then(|parsed| infer::closed_in(&parsed, scope, language))
        .map_err(|all| text.place(prefix, all))
}

/// The name that the value of `--const` is for.
pub fn defined(equation: &str) -> &str {
    equation.split('=').next().unwrap_or_default().trim()
}

/// The warning for a part of a borrowed scenario.
pub(crate) fn left_out(what: &str, span: Span) -> Diagnostic {
    let message = format!("{what} is left out, since it does not fit the machine that was chosen");
    Diagnostic::warning(codes::LEFT_OUT, message).at(span)
}

/// The error for a name that is no carrier set, or no constant.
fn undeclared(
    theory: &Theory,
    name: &Placed,
    is_set: bool,
    code: &'static str,
) -> Option<Diagnostic> {
    let known = theory.scope("").into_iter().filter(|decl| decl.is_carrier() == is_set);
    let known: Vec<Name> = known.map(|decl| decl.name).collect();
    let noun = if is_set { "carrier set" } else { "constant" };
    let is_known = known.iter().any(|known| **known == name.text);
    (!is_known).then(|| unknown(code, noun, &name.text, &known).at(name.span))
}

/// Parses the value of `--size`.
pub fn size(text: &str) -> Result<(String, usize), &'static str> {
    let (set, size) = text.split_once('=').ok_or("expected SET=N")?;
    match size.trim().parse::<u32>() {
        Ok(0) => Err("a carrier set is never empty"),
        Ok(size) => Ok((set.trim().into(), size as usize)),
        Err(_) => Err("N must be a number from 1 to 4294967295"),
    }
}
