//! The commands, and how a line is told to be one of them or an event.

use ebrust_kernel::model::{Event, Machine};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verb {
    Fire,
    Init,
    Events,
    Why,
    State,
    Constants,
    Invariants,
    Eval,
    Undo,
    Redo,
    Goto,
    Watch,
    Reload,
    Reset,
    Random,
    Find,
    Trace,
    Chart,
    Save,
    Load,
    Help,
    Quit,
}

pub(super) struct Command {
    pub verb: Verb,
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub arguments: &'static str,
    pub purpose: &'static str,
}

const fn command(
    verb: Verb,
    (name, arguments): (&'static str, &'static str),
    aliases: &'static [&'static str],
    purpose: &'static str,
) -> Command {
    Command { verb, name, aliases, arguments, purpose }
}

pub(super) const COMMANDS: &[Command] = &[
    command(Verb::Events, ("events", "[EVENT]"), &["enabled", "ls"], "List what is enabled"),
    command(Verb::Fire, ("fire", "EVENT | NUMBER"), &["do"], "Take a step; `fire` can be left out"),
    command(
        Verb::Init,
        ("init", "[VALUES]"),
        &["initialise", "initialize"],
        "Take the initialisation",
    ),
    command(Verb::Why, ("why", "EVENT"), &["guards"], "Say which guard disables an event"),
    command(Verb::State, ("state", ""), &["variables", "vars", "show"], "Show the variables"),
    command(Verb::Constants, ("constants", ""), &["instance", "sets"], "Show sets and constants"),
    command(Verb::Invariants, ("invariants", ""), &["inv"], "Show the state of each invariant"),
    command(Verb::Eval, ("eval", "FORMULA"), &["print"], "Evaluate a formula in this state"),
    command(Verb::Undo, ("undo", "[N]"), &["back"], "Take steps back"),
    command(Verb::Redo, ("redo", "[N]"), &["forward"], "Take them again"),
    command(Verb::Goto, ("goto", "STEP"), &[], "Go back or forward to a step"),
    command(
        Verb::Watch,
        ("watch", "[FORMULA]"),
        &[],
        "Show a formula in every state, or no longer",
    ),
    command(Verb::Reload, ("reload", ""), &[], "Read the model again, and replay the run"),
    command(Verb::Reset, ("reset", ""), &["restart"], "Go back to the start"),
    command(Verb::Random, ("random", "[N [SEED]]"), &["walk"], "Take random steps"),
    command(Verb::Find, ("find", "PREDICATE"), &["search"], "Go to a nearest state where it holds"),
    command(Verb::Trace, ("trace", ""), &["history"], "List the steps so far"),
    command(Verb::Chart, ("chart", "[FILE.svg]"), &["msc"], "Draw a message sequence chart"),
    command(Verb::Save, ("save", "[--force] FILE"), &[], "Write the trace to a file"),
    command(Verb::Load, ("load", "FILE"), &["replay"], "Replay a saved trace"),
    command(Verb::Help, ("help", "[COMMAND]"), &["?"], "Explain the commands"),
    command(Verb::Quit, ("quit", ""), &["exit", "q"], "Leave; so does Ctrl-D"),
];

impl Command {
    pub fn called(word: &str) -> Option<&'static Command> {
        let word = word.strip_prefix(':').unwrap_or(word);
        COMMANDS.iter().find(|command| command.name == word || command.aliases.contains(&word))
    }

    pub fn usage(&self) -> String {
        format!("{} {}", self.name, self.arguments).trim_end().into()
    }
}

/// The command that a line gives, and its argument.
///
/// A command's own name always means the command, so that scripts do not depend on the model,
/// unless the line can only be meant for an event: `load t=T1`, or an event called `load truck`.
/// An alias gives way to an event, and so does a command that scripts for release 0.1.0 do not know.
pub(super) fn recognise<'a>(machine: &Machine, line: &'a str) -> (Option<Verb>, &'a str) {
    let (word, argument) = first_word(line);
    let command = Command::called(word);
    let is_event = event_at(machine, line).is_some_and(|(event, rest)| {
        let names = |name: &str| event.parameters.iter().any(|p| *p.name == *name.trim());
        let chooses = rest.split_once('=').is_some_and(|(name, _)| names(name));
        command.is_none_or(|own| {
            own.name != word || matches!(own.verb, Verb::Goto | Verb::Watch | Verb::Reload)
        }) || event.name.len() > word.len()
            || chooses
            || first_word(rest).0 == "where"
    });
    match command {
        Some(command) if !is_event => (Some(command.verb), argument),
        _ if is_event || word.bytes().all(|byte| byte.is_ascii_digit()) => (Some(Verb::Fire), line),
        _ => (None, line),
    }
}

pub(super) fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim())
}

/// The event with the longest name that `text` begins with, bare or in quotes, and the rest.
pub(super) fn event_at<'m, 't>(
    machine: &'m Machine,
    text: &'t str,
) -> Option<(&'m Event, &'t str)> {
    let after = |name: &str| {
        let quoted = || text.strip_prefix('"')?.strip_prefix(name)?.strip_prefix('"');
        let ends = |rest: &&str| rest.chars().next().is_none_or(|c| c.is_whitespace() || c == '(');
        text.strip_prefix(name).or_else(quoted).filter(ends)
    };
    let found = machine.events.iter().filter_map(|e| Some((e, after(e.name.trim())?.trim())));
    found.max_by_key(|(event, _)| event.name.len())
}

/// The line without its comment, which begins with `//` or `#` at the start of a word.
pub(super) fn without_comment(line: &str) -> &str {
    let begins = |(at, c): &(usize, char)| {
        let (before, rest) = line.split_at(*at);
        let first = before.trim().is_empty();
        (first || before.ends_with(char::is_whitespace))
            && before.matches('"').count().is_multiple_of(2)
            && (rest.starts_with("//") || *c == '#' && (first || !binds(&rest[1..])))
    };
    let marks = line.char_indices().filter(|(_, c)| matches!(c, '#' | '/'));
    line[..marks.into_iter().find(begins).map_or(line.len(), |(at, _)| at)].trim()
}

/// Whether the `#` before `text` is the ASCII for `∃`, as in `#x,y.x<y`.
fn binds(text: &str) -> bool {
    let Some((names, body)) = text.split_once(['.', '·']) else { return false };
    let is_name = |name: &str| !name.is_empty() && name.chars().all(is_in_name);
    let typed = names.contains('⦂') || names.contains(" oftype ");
    !body.trim().is_empty() && (typed || names.split(',').map(str::trim).all(is_name))
}

pub(super) fn is_in_name(c: char) -> bool {
    ebrust_notation::continues_word(c) && !matches!(c, 'ℕ' | 'ℤ' | 'ℙ')
}

/// The known name that `word` is most likely a slip for, or the start of.
pub(super) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (word, length) = (word.to_lowercase(), word.chars().count());
    let slack = ((length + 1) / 3).min(3);
    let distance = |name: &str| {
        let name = name.to_lowercase();
        let comparable = name.chars().count().abs_diff(length) <= slack;
        let slip = comparable.then(|| strsim::osa_distance(&word, &name));
        let slip = slip.filter(|distance| *distance <= slack && *distance < length);
        slip.or((length > 1 && name.starts_with(&word)).then_some(slack + 1))
    };
    let near = known.into_iter().filter_map(|name| Some((distance(name)?, name)));
    near.min_by_key(|(distance, _)| *distance).map(|(_, name)| name)
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("  # all of it", "")]
    #[case("#x.x>0", "")]
    #[case("undo // twice", "undo")]
    #[case("lock a=A1 # the first agent. Then", "lock a=A1")]
    #[case("undo # done.", "undo")]
    #[case("eval #x, y.x<y # true", "eval #x, y.x<y")]
    #[case("save a//b#1.json", "save a//b#1.json")]
    #[case("fire \"a # b\" # c", "fire \"a # b\"")]
    fn comments(#[case] line: &str, #[case] left: &str) {
        assert_eq!(without_comment(line), left);
    }

    #[rstest]
    #[case("udno", Some("undo"))]
    #[case("LOCK", Some("lock"))]
    #[case("invar", Some("invariants"))]
    #[case("z", None)]
    #[case("banana", None)]
    fn near_names(#[case] word: &str, #[case] near: Option<&str>) {
        assert_eq!(nearest(word, ["undo", "lock", "invariants", "q"]), near);
    }
}
