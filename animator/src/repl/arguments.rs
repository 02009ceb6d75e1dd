//! Reading formulas, and the values that follow an event's name.

use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_kernel::model::Event;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Diagnostic, Span, Term, Type};
use ebrust_machine::step::Request;
use ebrust_machine::trace::text;

use super::reply::{Refusal, codes};
use super::{Session, command, show};

/// A part of a line, which knows its place so that errors can point at it.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    whole: &'a str,
    pub text: &'a str,
}

impl<'a> Line<'a> {
    /// `text` is a slice of `whole`, or empty.
    pub fn new(whole: &'a str, text: &'a str) -> Line<'a> {
        Line { whole, text: text.trim() }
    }

    pub fn part(self, text: &'a str) -> Line<'a> {
        Line::new(self.whole, text)
    }

    fn span(self) -> Span {
        let start = self.text.as_ptr().addr().wrapping_sub(self.whole.as_ptr().addr());
        let start = start.min(self.whole.len());
        Span { source: 0, start, end: start + self.text.len() }
    }

    pub fn refuse(self, code: &'static str, message: impl Into<String>) -> Refusal {
        Refusal(vec![Diagnostic::error(code, message).at(self.span())])
    }

    /// Moves errors in the text to their places in the whole line.
    fn placed(self, mut errors: Vec<Diagnostic>) -> Refusal {
        let by = self.span().start;
        for error in &mut errors {
            let related = error.related.iter_mut().map(|(span, _)| span);
            for span in error.span.iter_mut().chain(related) {
                (span.start, span.end) = (span.start + by, span.end + by);
            }
        }
        Refusal(errors)
    }

    /// The places that are outside all brackets.
    fn outermost(self) -> impl Iterator<Item = (usize, char)> {
        let mut depth = 0;
        self.text.char_indices().filter(move |(_, c)| {
            depth += i32::from("([{".contains(*c));
            let outside = depth == 0;
            depth -= i32::from(")]}".contains(*c));
            outside
        })
    }

    fn split(self, separates: impl Fn(char) -> bool) -> Vec<Line<'a>> {
        let (mut parts, mut start) = (Vec::new(), 0);
        for (at, c) in self.outermost().filter(|(_, c)| separates(*c)) {
            parts.push(self.part(&self.text[start..at]));
            start = at + c.len_utf8();
        }
        parts.push(self.part(&self.text[start..]));
        parts.retain(|part| !part.text.is_empty());
        parts
    }

    /// What stands before the word `where`, and what after.
    fn conditioned(self) -> (Line<'a>, Option<Line<'a>>) {
        let is_keyword = |(at, _): &(usize, char)| {
            let after = self.text[*at..].strip_prefix("where");
            after.is_some_and(|after| !after.starts_with(command::is_in_name))
                && !self.text[..*at].ends_with(command::is_in_name)
        };
        match self.outermost().find(is_keyword) {
            Some((at, _)) => (self.part(&self.text[..at]), Some(self.part(&self.text[at + 5..]))),
            None => (self, None),
        }
    }

    /// The text within parentheses, if a pair of them holds all of it.
    fn unwrapped(self) -> Line<'a> {
        let inner = self.text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
        inner.filter(|_| self.outermost().next().is_none()).map_or(self, |text| self.part(text))
    }

    /// The names and values of `a=1, b'={2, 3}`, with or without the comma.
    fn equations(self) -> Option<Vec<(Line<'a>, Line<'a>)>> {
        let mut names: Vec<(usize, usize)> = Vec::new();
        for (at, _) in self.outermost().filter(|(_, c)| *c == '=') {
            let before = self.text[..at].trim_end();
            let ahead = before.trim_end_matches(|c| command::is_in_name(c) || c == '\'');
            let begins = ahead.is_empty() || ahead.ends_with([' ', '\t', ',']);
            // An equation in a lambda belongs to the value.
            let value = &self.text[names.last().map_or(0, |last| last.1)..at];
            let binds = value.contains(['λ', '%']) && !value.contains(['∣', '|']);
            if begins && ahead.len() < before.len() && !binds {
                names.push((ahead.len(), at));
            }
        }
        let ends = names.iter().skip(1).map(|(start, _)| *start).chain([self.text.len()]);
        let equation = |(&(start, sign), end): (&(usize, usize), usize)| {
            let value = self.text[sign + 1..end].trim_end().trim_end_matches(',');
            (self.part(&self.text[start..sign]), self.part(value))
        };
        (names.first()?.0 == 0).then(|| names.iter().zip(ends).map(equation).collect())
    }
}

impl Session {
    /// The values of the constants, and of the variables once they have any.
    pub(super) fn env(&self) -> Env {
        let instance = self.current();
        self.state().map_or_else(|| instance.env.clone(), |state| instance.env_in(state))
    }

    /// A formula over the instance, the variables and `more`.
    pub(super) fn formula(&self, line: Line, more: &[Decl]) -> Result<Term, Refusal> {
        text::formula(line.text, &self.scope(more), &self.current().env.language(), None)
            .map_err(|errors| line.placed(errors))
    }

    pub(super) fn predicate(&self, line: Line, more: &[Decl]) -> Result<Term, Refusal> {
        let term = self.formula(line, more)?;
        match term.ty() {
            Type::Pred => Ok(term),
            _ => Err(line.refuse(codes::COMMAND, "expected a predicate, found an expression")),
        }
    }

    fn scope(&self, more: &[Decl]) -> Vec<Decl> {
        [&self.current().scope(), more].concat()
    }

    /// Refuses a formula that reads a variable before the initialisation.
    pub(super) fn has_values(&self, term: &Term, line: Line) -> Result<(), Refusal> {
        let variables = &self.instance.system.variables;
        match variables.iter().find(|x| self.frames.is_empty() && term.mentions(&x.name)) {
            Some(x) => {
                let message = format!("`{}` has no value before the initialisation", x.name);
                Err(line.refuse(codes::COMMAND, message).help("take it with `init`"))
            }
            None => Ok(()),
        }
    }

    /// The event that a line begins with, and the rest of the line.
    pub(super) fn event<'a>(&self, line: Line<'a>) -> Result<(Event, Line<'a>), Refusal> {
        if let Some((event, rest)) = command::event_at(self.machine(), line.text) {
            return Ok((event.clone(), line.part(rest)));
        }
        let word = command::first_word(line.text).0;
        let near = |text| command::nearest(text, self.event_names());
        let all = show::clipped(&self.event_names().collect::<Vec<_>>().join(", "));
        let (machine, word_shown) = (&self.machine().name, show::clipped(word));
        let refusal = Refusal::wrong(format!("`{machine}` has no event called `{word_shown}`"));
        Err(refusal.near(near(line.text).or_else(|| near(word)), format!("its events are {all}")))
    }

    /// Reads `a=1 x'=2 where P`, or values for the parameters in their order.
    pub(super) fn request(&self, event: &Event, line: Line) -> Result<Request, Refusal> {
        let variables = &self.current().system.variables;
        let mut names = event.parameters.clone();
        names.extend(variables.iter().map(Decl::primed));
        // The initialisation has no values before, so `x` can only mean `x'`.
        let meant = |name: &str| {
            let after = variables.iter().find(|x| event.is_initialisation() && *x.name == *name);
            after.map(Decl::primed).or_else(|| names.iter().find(|x| *x.name == *name).cloned())
        };
        let (values, condition) = line.conditioned();
        let mut request = Request::default();
        for (decl, text) in given(event, values.unwrapped(), &meant)? {
            if request.values.iter().any(|(name, _)| *name == decl.name) {
                return Err(text.refuse(codes::COMMAND, format!("`{}` is given twice", decl.name)));
            }
            request.values.push((decl.name, self.value(text, &decl.ty)?));
        }
        if let Some(condition) = condition {
            let predicate = self.predicate(condition, &names)?;
            request.predicate = Some(predicate.substitute(&|name| Some((&meant(name)?).into())));
        }
        Ok(request)
    }

    fn value(&self, line: Line, ty: &Type) -> Result<Value, Refusal> {
        let term =
            text::formula(line.text, &self.scope(&[]), &self.current().env.language(), Some(ty));
        let term = term.map_err(|errors| line.placed(errors))?;
        self.has_values(&term, line)?;
        eval::value(&term, &self.env()).map_err(|stuck| match stuck {
            Stuck::IllDefined(fault) => line.refuse(codes::ILL_DEFINED, fault.to_string()),
            Stuck::Undecided(why) => line.refuse(codes::COMMAND, format!("it has no value: {why}")),
        })
    }
}

/// Which name each value is for.
fn given<'a>(
    event: &Event,
    line: Line<'a>,
    meant: &dyn Fn(&str) -> Option<Decl>,
) -> Result<Vec<(Decl, Line<'a>)>, Refusal> {
    let parameters = || event.parameters.iter().map(|parameter| &*parameter.name);
    let takes = match &parameters().map(|name| format!("{name}=…")).collect::<Vec<_>>()[..] {
        [] => "it has no parameters".to_string(),
        all => format!("it takes {}", all.join(" ")),
    };
    if let Some(equations) = line.equations() {
        let named = |(name, value): (Line, Line<'a>)| {
            let decl = meant(name.text).ok_or_else(|| {
                let message = format!("`{}` has no parameter `{}`", event.name, name.text);
                let near = command::nearest(name.text, parameters());
                name.refuse(codes::COMMAND, message).near(near, &takes)
            });
            Ok((decl?, value))
        };
        return equations.into_iter().map(named).collect();
    }
    let mut values = line.split(|c| c == ',');
    if values.len() == 1 && event.parameters.len() > 1 {
        values = line.split(char::is_whitespace);
    }
    if !values.is_empty() && values.len() != event.parameters.len() {
        let message = format!("this does not fit `{}`", event.name);
        return Err(line.refuse(codes::COMMAND, message).help(takes));
    }
    Ok(event.parameters.iter().cloned().zip(values).collect())
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::Line;

    #[rstest]
    #[case("a=1", Some("a:1"))]
    #[case("a = 1 + 2, b'={x ∣ x=1} c=A ↦ B", Some("a:1 + 2;b':{x ∣ x=1};c:A ↦ B"))]
    #[case("f=λx·x∈ℕ ∧ x=1 ∣ 2 g=3", Some("f:λx·x∈ℕ ∧ x=1 ∣ 2;g:3"))]
    #[case("bool(a=1)", None)]
    #[case("1 b=2", None)]
    fn equations(#[case] text: &str, #[case] expected: Option<&str>) {
        let spelt = |(name, value): (Line, Line)| format!("{}:{}", name.text, value.text);
        let found = Line::new(text, text).equations();
        let found = found.map(|all| all.into_iter().map(spelt).collect::<Vec<_>>().join(";"));
        assert_eq!(found.as_deref(), expected);
    }
}
