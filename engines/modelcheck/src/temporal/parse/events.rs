//! Events as properties name them: `send`, `send(A1, _)`, `send(to = A1)` and `send_*`.

use ebrust_kernel::Name;
use ebrust_kernel::model::{Event, INITIALISATION};
use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{take_till, take_while1};
use nom::combinator::opt;
use nom::multi::separated_list1;
use nom::sequence::{delimited, terminated};

use super::codes;
use super::parser::{Fallible, Parser, Read, fail, is_in_word, token};
use crate::temporal::{Events, Group};

/// How many events an error lists.
const LISTED: usize = 12;

struct Argument<'a> {
    parameter: Option<&'a str>,
    /// An expression, `_` or `*`.
    value: &'a str,
}

impl<'a> Parser<'a> {
    /// Events with commas between them.
    pub fn event_list(&self, input: &'a str) -> Read<'a, Vec<Events>> {
        let (rest, groups) = self.groups(input, false)?;
        Ok((rest, groups.into_iter().map(|group| group.events).collect()))
    }

    /// As [`Parser::event_list`]. Only if it is `for_fairness` may an argument be `*`.
    pub fn groups(&self, input: &'a str, for_fairness: bool) -> Read<'a, Vec<Group>> {
        let pattern = |input| self.pattern(input, for_fairness);
        separated_list1(token(","), pattern).map(|all| all.concat()).parse(input)
    }

    /// All but the initialisation.
    pub fn events(&self) -> impl Iterator<Item = &'a Event> {
        let all = self.scope.instance.system.machine.events.iter();
        all.filter(|event| !event.is_initialisation())
    }

    fn pattern(&self, input: &'a str, for_fairness: bool) -> Read<'a, Vec<Group>> {
        // Rodin lets a name hold any character.
        let quoted = delimited(token("\""), take_till(|c| c == '"'), |i| self.expect("\"", i));
        let bare = take_till(|c| "()[]{},".contains(c)).map(str::trim);
        let (rest, name) = alt((quoted, bare)).parse(input)?;
        if name.is_empty() {
            return Err(self.expected("an event", input));
        }
        let events = self.matching(name)?;
        let arguments = separated_list1(token(","), |i| self.argument(i));
        let (rest, arguments) = opt(delimited(token("("), arguments, token(")"))).parse(rest)?;
        let arguments = arguments.unwrap_or_default();
        if let Some(star) = arguments.iter().find(|given| given.value == "*" && !for_fairness) {
            let error = self.error(codes::EVENT, "an argument is `*` only in fairness", star.value);
            return Err(fail(error.with_help("`_` stands for any value")));
        }
        let groups = events.into_iter().map(|event| self.group(event, name, &arguments));
        Ok((rest, groups.collect::<Fallible<_>>()?))
    }

    fn argument(&self, input: &'a str) -> Read<'a, Argument<'a>> {
        let named = terminated(take_while1(is_in_word), token("="));
        let (rest, parameter) = opt(named).parse(input.trim_start())?;
        match self.balanced(rest, &[')', ','])? {
            (_, value) if value.trim().is_empty() => Err(self.expected("a value or `_`", rest)),
            (rest, value) => Ok((rest, Argument { parameter, value: value.trim() })),
        }
    }

    fn matching(&self, pattern: &str) -> Fallible<Vec<&'a Event>> {
        let exact = self.events().find(|event| *event.name == *pattern);
        let fitting = || self.events().filter(|event| fits(pattern, &event.name)).collect();
        let events: Vec<_> = exact.map_or_else(fitting, |event| vec![event]);
        if !events.is_empty() {
            return Ok(events);
        }
        let machine = &self.scope.instance.system.machine.name;
        let message = match pattern {
            INITIALISATION => "a run begins after the initialisation, which is no step".into(),
            _ if pattern.contains('*') => format!("no event of `{machine}` matches `{pattern}`"),
            _ => format!("`{machine}` has no event called `{pattern}`"),
        };
        let known: Vec<&Name> = self.events().map(|event| &event.name).collect();
        let mut listed: Vec<&str> = known.iter().take(LISTED).map(|name| &***name).collect();
        listed.extend((known.len() > LISTED).then_some("…"));
        let mut error = self.error(codes::EVENT, message, pattern);
        error.help = (!known.is_empty()).then(|| format!("its events are {}", listed.join(", ")));
        Err(fail(error.suggesting(pattern, known)))
    }

    fn group(&self, event: &Event, pattern: &str, given: &[Argument]) -> Fallible<Group> {
        let (mut arguments, mut each) = (Vec::new(), Vec::new());
        for (place, value) in self.places(event, pattern, given)? {
            let ty = &event.parameters[place].ty;
            match value {
                "_" => {}
                "*" => each.push(place),
                _ => arguments
                    .push((place, self.placed(value, self.scope.constant(value, Some(ty)))?)),
            }
        }
        Ok(Group { events: Events { event: event.name.clone(), arguments }, each })
    }

    /// Which parameter each value is for, in the event's order.
    fn places<'b>(
        &self,
        event: &Event,
        pattern: &str,
        given: &[Argument<'b>],
    ) -> Fallible<Vec<(usize, &'b str)>> {
        let names: Vec<&str> = event.parameters.iter().map(|decl| &*decl.name).collect();
        let wrong = |message: String, at| {
            fail(self.error(codes::EVENT, message, at).with_help(match names.is_empty() {
                true => format!("`{}` has no parameters", event.name),
                false => format!("it is `{}({})`", event.name, names.join(", ")),
            }))
        };
        if let [Argument { parameter: None, value: all @ ("_" | "*") }] = given {
            return Ok((0..names.len()).map(|place| (place, *all)).collect());
        }
        if given.iter().any(|argument| argument.parameter.is_none()) && given.len() != names.len() {
            return Err(wrong(format!("wrong number of arguments for `{}`", event.name), pattern));
        }
        let mut places = std::collections::BTreeMap::new();
        for (place, Argument { parameter, value }) in given.iter().enumerate() {
            let place = parameter.map_or(Ok(place), |name| {
                let missing = || wrong(format!("`{}` has no parameter `{name}`", event.name), name);
                names.iter().position(|own| *own == name).ok_or_else(missing)
            })?;
            if places.insert(place, *value).is_some() {
                return Err(wrong(format!("`{}` is given twice", names[place]), value));
            }
        }
        Ok(places.into_iter().collect())
    }
}

/// Whether `name` is `pattern` with some text for each `*`.
fn fits(pattern: &str, name: &str) -> bool {
    let Some((head, tail)) = pattern.rsplit_once('*') else { return pattern == name };
    let mut parts = head.split('*');
    let middle = parts.next().and_then(|start| name.strip_prefix(start)?.strip_suffix(tail));
    middle
        .and_then(|name| parts.try_fold(name, |name, part| Some(name.split_once(part)?.1)))
        .is_some()
}
