//! Type inference and the static checks, each shown on the smallest model that makes the point.

mod components;
mod convergence;
mod events;
mod inference;
mod manual;
mod recovery;
mod refinement;
mod witnesses;

use ebrust_kernel::Diagnostic;
use ebrust_kernel::model::{Event, Project};

/// Checks a model, whose diagnostics must be just those that its comments call for.
///
/// A comment `// ^^^ CODE: message` marks a place in the nearest line of the model above it. It
/// may leave out the message, or give only its start. After the message comes ` | help`.
#[track_caller]
fn check(text: &str) -> Project {
    let loaded = ebrust_notation::load_text("test.eventb", text);
    let mut found: Vec<String> = loaded.diagnostics.iter().map(|d| shown(d, text)).collect();
    let mut absent = Vec::new();
    for expected in expectations(text) {
        match found.iter().position(|diagnostic| diagnostic.starts_with(&expected)) {
            Some(index) => drop(found.remove(index)),
            None => absent.push(expected),
        }
    }
    assert!(absent.is_empty() && found.is_empty(), "absent: {absent:#?}\nunexpected: {found:#?}");
    loaded.project
}

fn shown(diagnostic: &Diagnostic, text: &str) -> String {
    let Diagnostic { code, message, help, span, .. } = diagnostic;
    assert_eq!(diagnostic.is_error(), code.starts_with('E'), "{diagnostic:?}");
    let span = span.expect("every diagnostic has a place");
    let before = &text[..span.start];
    let line = before.matches('\n').count();
    let column = before.chars().rev().take_while(|&c| c != '\n').count();
    let width = text[span.start..span.end].chars().count();
    format!("{line}:{column}+{width} {code}: {message} | {}", help.as_deref().unwrap_or(""))
}

fn expectations(text: &str) -> Vec<String> {
    let (mut marked, mut expected) = (0, Vec::new());
    for (number, line) in text.lines().enumerate() {
        match line.find('^').filter(|_| line.trim_start().starts_with("//")) {
            Some(column) => {
                let (carets, what) = line[column..].split_once(' ').expect("a code");
                expected.push(format!("{marked}:{column}+{} {what}", carets.len()));
            }
            None => marked = number,
        }
    }
    expected
}

/// The names of the contexts and then of the machines that passed.
fn passed(project: &Project) -> Vec<&str> {
    let contexts = project.contexts.iter().map(|context| &*context.name);
    contexts.chain(project.machines.iter().map(|machine| &*machine.name)).collect()
}

#[track_caller]
fn event<'a>(project: &'a Project, machine: &str, name: &str) -> &'a Event {
    project.machine(machine).expect("the machine passes").event(name).expect("the event exists")
}
