//! Between the pages and the one session: their orders in turn, and a new view after each.

use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{fs, thread};

use ebrust_animator::page;
use ebrust_animator::picture::Picture;
use ebrust_animator::repl::{Reply, Session};
use ebrust_kernel::Diagnostic;
use ebrust_machine::{trace, updated};
use ebrust_project::codes;
use ebrust_project::paths::Stamp;
use serde_json::json;

use super::interrupt;
use super::model::Model;
use super::server::{Answer, Job, Order, Server};
use crate::report::Report;
use crate::{process, terminal};

/// How often the files are looked at.
const TICK: Duration = Duration::from_millis(250);

struct Desk<'a, 'm> {
    model: &'a mut Model<'m>,
    session: &'a mut Session,
    server: Arc<Server>,
    picture: Option<Picture>,
    stamps: Vec<Stamp>,
    /// Why the model, and the picture, are not those of the files.
    notices: [Option<String>; 2],
    /// They count the views, and the pictures.
    revision: u64,
    edition: u64,
}

/// Serves until Ctrl-C or `quit`.
pub fn run(
    model: &mut Model,
    session: &mut Session,
    picture: Option<Picture>,
    report: &mut Report,
) {
    let (port, (sender, jobs), ended) =
        (model.args.port.unwrap_or(0), mpsc::channel(), process::stop());
    let server = match Server::start(port, sender) {
        Ok(server) => server,
        Err(why) => {
            return report.diagnose(Diagnostic::error(
                codes::CALL,
                format!("cannot listen on port {port}: {why}"),
            ));
        }
    };
    let address = server.address() + "\n";
    if report.is_json() {
        terminal::warn(&address)
    } else {
        drop(io::stdout().write_all(address.as_bytes()))
    }
    terminal::warn("Open that address in a browser. Ctrl-C ends.\n");
    // The session has a flag of its own, which Cancel sets too.
    thread::spawn(move || {
        loop {
            interrupt::flag().fetch_or(ended.load(Relaxed), Relaxed);
            thread::sleep(TICK);
        }
    });
    let (stamps, reply) =
        (model.stamps(session, picture.as_ref()), session.start(model.saved.as_ref()));
    let mut desk = Desk {
        model,
        session,
        server,
        picture,
        stamps,
        notices: [None, None],
        revision: 0,
        edition: 0,
    };
    desk.publish(reply);
    while !ended.load(Relaxed) {
        let job = jobs.recv_timeout(TICK);
        interrupt::flag().store(false, Relaxed);
        if desk.stamps != desk.model.stamps(desk.session, desk.picture.as_ref()) {
            let reply = desk.reload();
            desk.publish(reply);
        }
        if let Ok((job, answer)) = job {
            let _ = answer.send(desk.work(job));
        }
    }
    interrupt::flag().store(false, Relaxed);
}

impl Desk<'_, '_> {
    fn work(&mut self, job: Job) -> Answer {
        let body = match job {
            Job::Obey(seen, _) if seen != self.revision => {
                return (409, "The session has changed meanwhile, so that was not done.".into());
            }
            Job::Obey(_, order) => {
                let reply = self.obey(order);
                process::stop().fetch_or(reply.quit, Relaxed);
                self.publish(reply)
            }
            Job::Picture => page::drawing(self.picture.as_ref()).to_string(),
            Job::Constants => self.session.constants_view().to_string(),
            Job::Chart => self.session.chart_view().to_string(),
            Job::Trace => self.session.saved().json(),
        };
        (200, body)
    }

    fn obey(&mut self, order: Order) -> Reply {
        match order {
            Order::Line(line) => {
                let reply = self.session.execute_confined(&line);
                if reply.reloads { self.reload() } else { reply }
            }
            Order::Pick(index) => self.session.pick(index, false),
            Order::Choice(index) => self.session.pick(index, true),
            Order::Click(id) => {
                self.picture.as_ref().map(|own| self.session.click(own, &id)).unwrap_or_default()
            }
            Order::Trace(name, text) => {
                let reply = match sent_trace(&name, &text) {
                    Ok(saved) => self.session.replay(&saved),
                    Err(why) => updated!(
                        Reply::default(),
                        errors = vec![Diagnostic::error(codes::TRACE_FILE, why)]
                    ),
                };
                // The trace may be of another instance.
                self.redraw();
                reply
            }
        }
    }

    fn reload(&mut self) -> Reply {
        // An editor may save in several steps.
        thread::sleep(TICK / 5);
        self.stamps = self.model.stamps(self.session, self.picture.as_ref());
        let reply = self.model.reload(self.session);
        let kept = |own: &Diagnostic| {
            format!(
                "The page shows the model as it was, since it now has an error: {}",
                own.message
            )
        };
        self.notices[0] = reply.errors.first().filter(|_| reply.lines.is_empty()).map(kept);
        self.redraw();
        reply
    }

    fn redraw(&mut self) {
        let loaded = self.model.picture(self.session);
        self.notices[1] = loaded.as_ref().err().map(|own| own.message.clone());
        (self.picture, self.edition) = (loaded.unwrap_or_default(), self.edition + 1);
    }

    fn publish(&mut self, reply: Reply) -> String {
        interrupt::flag().store(false, Relaxed);
        let mut view = self.session.view(self.picture.as_ref());
        let errors =
            reply.errors.iter().flat_map(|own| [&own.message].into_iter().chain(&own.help));
        let lines = reply
            .lines
            .iter()
            .map(|(tone, text)| json!([format!("{tone:?}").to_lowercase(), text]));
        view["reply"] = errors.map(|own| json!(["bad", own])).chain(lines).collect();
        view["notices"] = self.notices.iter().flatten().cloned().collect();
        self.revision += 1;
        (view["revision"], view["edition"]) = (self.revision.into(), self.edition.into());
        let view = view.to_string();
        self.server.publish(self.revision, view.clone());
        view
    }
}

fn sent_trace(name: &str, text: &str) -> Result<trace::Saved, String> {
    let file = tempfile::NamedTempFile::new().and_then(|own| fs::write(&own, text).map(|()| own));
    let file = file.map_err(|why| format!("cannot keep `{name}`: {why}"))?;
    let path: &Path = file.path();
    trace::load(path).map_err(|why| why.replace(&path.display().to_string(), name))
}
