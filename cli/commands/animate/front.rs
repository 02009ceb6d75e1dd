//! Between the user and a session: lines from a terminal or a script, and the replies to them.

use std::io::{self, BufRead, ErrorKind, IsTerminal, Write};

use ebrust_animator::repl::{Reply, Session, Tone};
use ebrust_kernel::{Diagnostic, Span};
use ebrust_project::{Status, codes};
use serde_json::{Value, json};

use super::editor::Editor;
use super::interrupt;
use super::model::Model;
use crate::report::Report;
use crate::terminal::{self, Style};

/// A script with so many errors is some other file.
const MOST_ERRORS: usize = 50;

/// Starts the session, from the model's trace if it has one, and runs it to the end of any input.
pub fn run(model: &mut Model, session: &mut Session, has_input: bool, report: &mut Report) {
    let interactive = has_input && io::stdin().is_terminal();
    let mut front = Front { report, interactive, results: Vec::new(), closed: false };
    let next = front.perform(Origin::Start, || session.start(model.saved.as_ref()));
    if interactive {
        front.converse(model, session);
    } else if has_input && next == Next::GoOn {
        front.follow_script(model, session);
    }
    if front.report.is_json() {
        front.report.field("commands", front.results);
        session.fields().into_iter().for_each(|(name, value)| report.field(&name, value));
    }
}

/// Where a reply comes from.
#[derive(Clone, Copy)]
enum Origin<'a> {
    Start,
    /// A line, and its number from 1.
    Line(&'a str, usize),
}

#[derive(PartialEq)]
enum Next {
    GoOn,
    /// What is left of the script, or of the pasted lines, is not run.
    Interrupted,
    Leave,
}

/// Carries lines to the session, and its replies to the user.
struct Front<'a> {
    report: &'a mut Report,
    interactive: bool,
    results: Vec<Value>,
    /// Nobody reads standard output any more.
    closed: bool,
}

impl Front<'_> {
    fn converse(&mut self, model: &mut Model, session: &mut Session) {
        self.write(&[(
            Tone::Plain,
            "Type an event or its number, or `help`. Tab completes.".into(),
        )]);
        if let Err(error) = self.edit(model, session) {
            self.cannot_read(&error);
        }
    }

    fn edit(&mut self, model: &mut Model, session: &mut Session) -> rustyline::Result<()> {
        let mut editor = Editor::new()?;
        let mut numbers = 1..;
        while let Some(text) = editor.read(&session.prompt(), session.vocabulary())? {
            for (line, number) in text.split(['\n', '\r']).zip(&mut numbers) {
                match self.perform(Origin::Line(line, number), || model.execute(session, line)) {
                    Next::GoOn => {}
                    Next::Interrupted => break,
                    Next::Leave => return Ok(()),
                }
            }
        }
        Ok(())
    }

    fn follow_script(&mut self, model: &mut Model, session: &mut Session) {
        for (bytes, number) in io::stdin().lock().split(b'\n').zip(1..) {
            let line = match &bytes {
                Ok(bytes) => String::from_utf8_lossy(bytes),
                Err(error) => return self.cannot_read(error),
            };
            let line = line.trim_start_matches('\u{FEFF}').trim_end_matches('\r');
            if self.perform(Origin::Line(line, number), || model.execute(session, line))
                != Next::GoOn
            {
                return;
            }
            if self.report.errors() >= MOST_ERRORS {
                let message =
                    format!("the script has too many errors, and is given up at line {number}");
                return self.report.diagnose(Diagnostic::error(codes::CALL, message));
            }
        }
    }

    fn cannot_read(&mut self, error: &dyn std::error::Error) {
        let message = format!("cannot read standard input: {error}");
        self.report.diagnose(Diagnostic::error(codes::CALL, message));
    }

    /// Runs a command and shows its reply.
    fn perform(&mut self, origin: Origin, command: impl FnOnce() -> Reply) -> Next {
        let (mut reply, interrupted) = interrupt::catching(command);
        self.write(&reply.lines);
        self.record(origin, &mut reply);
        reply.errors.into_iter().for_each(|error| self.complain(origin, error));
        // At a terminal the user has seen it all, and has left of their own accord.
        self.report.status = match self.report.status {
            status if self.interactive => status,
            _ if reply.violated => Status::Refuted,
            Status::Holds if reply.undecided || interrupted => Status::Undecided,
            status => status,
        };
        match (reply.quit || self.interactive && self.closed, interrupted) {
            (true, _) => Next::Leave,
            (_, true) => Next::Interrupted,
            _ => Next::GoOn,
        }
    }

    fn record(&mut self, origin: Origin, reply: &mut Reply) {
        let Origin::Line(line, number) = origin else { return };
        let is_blank = reply.lines.is_empty() && reply.errors.is_empty() && !reply.quit;
        if is_blank || !self.report.is_json() {
            return;
        }
        let mut result = Value::Object(std::mem::take(&mut reply.fields));
        result["line"] = json!(number);
        result["command"] = json!(line.trim());
        result["output"] = reply.lines.iter().map(|(_, text)| json!(text)).collect();
        result["status"] = json!(match reply {
            _ if !reply.errors.is_empty() => "error",
            Reply { violated: true, .. } => "violated",
            Reply { undecided: true, .. } => "undecided",
            _ => "ok",
        });
        self.results.push(result);
    }

    fn complain(&mut self, origin: Origin, mut error: Diagnostic) {
        if let Origin::Line(line, number) = origin {
            // Empty lines stand in for those before it, so that the place has the right number.
            let skipped = if self.interactive { 0 } else { number - 1 };
            let name = if self.interactive { "command" } else { "script" };
            let whole = self.report.source(name, &("\n".repeat(skipped) + line));
            let placed =
                |span: Span| Span { start: skipped + span.start, end: skipped + span.end, ..whole };
            let all = (!self.interactive).then_some(Span { start: skipped, ..whole });
            error.span = error.span.map(placed).or(all);
            error.related.iter_mut().for_each(|(span, _)| *span = placed(*span));
        }
        if self.interactive {
            self.report.display(&error);
        } else {
            self.report.diagnose(error);
        }
    }

    /// Replies are written at once, so that a program can drive the session through pipes.
    fn write(&mut self, lines: &[(Tone, String)]) {
        if self.report.is_json() {
            if self.interactive {
                terminal::warn(&styled(lines, terminal::has_colour(&io::stderr())));
            }
        } else if !self.closed {
            let text = styled(lines, self.interactive && terminal::has_colour(&io::stdout()));
            let mut out = io::stdout().lock();
            let Err(error) = out.write_all(text.as_bytes()).and_then(|()| out.flush()) else {
                return;
            };
            self.closed = true;
            if error.kind() != ErrorKind::BrokenPipe {
                let message = format!("cannot write to standard output: {error}");
                self.report.diagnose(Diagnostic::error(codes::CALL, message));
            }
        }
    }
}

fn styled(lines: &[(Tone, String)], colour: bool) -> String {
    let line = |(tone, text): &(Tone, String)| {
        let style = match tone {
            Tone::Heading if colour => Style::Bold,
            Tone::Good if colour => Style::Green,
            Tone::Bad if colour => Style::Red,
            Tone::Doubt if colour => Style::Yellow,
            _ => return terminal::plain(text) + "\n",
        };
        format!("\x1b[{}m{}\x1b[0m\n", style as u8, terminal::plain(text))
    };
    lines.iter().map(line).collect()
}
