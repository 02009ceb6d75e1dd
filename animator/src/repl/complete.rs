//! What can come next on a line.

use std::sync::Arc;

use ebrust_kernel::model::Machine;

use super::command::{self, COMMANDS, Verb};

/// The words of a session at one moment, for an editor to complete.
pub struct Vocabulary {
    pub(super) machine: Arc<Machine>,
    /// Variables, constants, carrier sets and elements.
    pub(super) names: Vec<String>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Completion {
    /// Any of these words may replace the line from this byte on.
    Words(usize, Vec<String>),
    /// The name of a file is expected.
    File,
}

impl Vocabulary {
    /// `line` is the text before the cursor.
    pub fn complete(&self, line: &str) -> Completion {
        let text = line.trim_start();
        let start = |rest: &str| line.len() - rest.len();
        let commands = || COMMANDS.iter().map(|command| command.name.to_string());
        let Some((word, argument)) = text.split_once(char::is_whitespace) else {
            return offer(line, start(text), commands().chain(self.events()));
        };
        let argument = argument.trim_start();
        let verb = command::Command::called(word).map(|command| command.verb);
        let begun = self.events().any(|event| event.starts_with(text));
        match verb.filter(|_| !begun && command::recognise(&self.machine, text).1 != text) {
            None => self.occurrence(line, start(text)),
            Some(Verb::Fire | Verb::Why | Verb::Events) => self.occurrence(line, start(argument)),
            Some(Verb::Eval | Verb::Find) => offer(line, last_name(line), self.names.clone()),
            Some(Verb::Save | Verb::Load | Verb::Chart) => Completion::File,
            Some(Verb::Help) => offer(line, start(argument), commands().chain(self.events())),
            Some(_) => Completion::Words(line.len(), Vec::new()),
        }
    }

    fn events(&self) -> impl Iterator<Item = String> {
        self.machine.events.iter().map(|event| event.name.to_string())
    }

    /// An event that begins at `start`, and then its parameters and their values.
    fn occurrence(&self, line: &str, start: usize) -> Completion {
        let (text, at) = (&line[start..], last_name(line));
        let begun = self.events().any(|event| event.starts_with(text));
        let Some((event, rest)) = command::event_at(&self.machine, text).filter(|_| !begun) else {
            return offer(line, start, self.events());
        };
        let parameters = event.parameters.iter().map(|parameter| parameter.name.to_string());
        if rest.split_whitespace().any(|word| word == "where") {
            return offer(line, at, parameters.chain(self.names.clone()));
        }
        let before = line[..at].trim_end();
        let ends_value = |c| command::is_in_name(c) || ")]}∅".contains(c);
        if rest.contains('=') && !before.ends_with(ends_value) {
            return offer(line, at, self.names.clone());
        }
        let given = |word: &String| rest.split([' ', ',']).any(|part| part.starts_with(word));
        let open = parameters.map(|name| name + "=").filter(|word| !given(word));
        let words: Vec<String> = open.collect();
        // With `where` among them, a lone parameter would not be filled in.
        let keyword = (at < line.len()).then(|| "where ".to_string());
        offer(line, at, words.into_iter().chain(keyword))
    }
}

fn last_name(line: &str) -> usize {
    line.trim_end_matches(command::is_in_name).len()
}

fn offer(line: &str, start: usize, words: impl IntoIterator<Item = String>) -> Completion {
    let mut words: Vec<String> = words.into_iter().collect();
    words.retain(|word| word.starts_with(&line[start..]));
    words.sort();
    words.dedup();
    Completion::Words(start, words)
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    const MODEL: &str = r#"<~machineFile version="5">
        <~event ~convergence="0" ~label="INITIALISATION"/>
        <~event ~convergence="0" ~label="load truck"/>
        <~event ~convergence="0" ~label="lock">
          <~parameter ~identifier="agent"/><~parameter ~identifier="by"/>
          <~guard ~label="g" ~predicate="agent ∈ BOOL ∧ by ∈ ℕ"/></~event>
        </~machineFile>"#;

    #[rstest]
    #[case::commands_and_events("lo", 0, &["load", "load truck", "lock"])]
    #[case::name_with_a_space("load t", 0, &["load truck"])]
    #[case::event_after_a_command("why  loc", 5, &["lock"])]
    #[case::parameters("lock ", 5, &["agent=", "by="])]
    #[case::parameters_left("fire lock by=1 ", 15, &["agent="])]
    #[case::values("lock agent=A", 11, &["A1", "A2"])]
    #[case::predicate("lock where ¬a", 13, &["agent", "at"])]
    #[case::formula("eval A1∈a", 10, &["at"])]
    #[case::nothing("undo a", 6, &[])]
    fn candidates(#[case] line: &str, #[case] start: usize, #[case] words: &[&str]) {
        let words = words.iter().map(|word| word.to_string()).collect();
        assert_eq!(vocabulary().complete(line), Completion::Words(start, words));
    }

    #[test]
    fn files() {
        assert_eq!(vocabulary().complete("load x"), Completion::File);
    }

    fn vocabulary() -> Vocabulary {
        let loaded = ebrust_notation::load_text("m.bum", &MODEL.replace('~', "org.eventb.core."));
        let machine = loaded.project.machines[0].clone();
        Vocabulary { machine, names: ["at", "A1", "A2"].map(String::from).into() }
    }
}
