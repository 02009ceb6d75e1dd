//! HTTP on loopback, for one user: it lets in only what has the token, and passes work to the session.

use std::fs::File;
use std::io::{self, Read};
use std::net::{Ipv4Addr, TcpListener};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use ebrust_animator::page;
use serde::Deserialize;
use tiny_http::{Header, Method, Request, Response};

use super::interrupt;

/// The most bytes of an order, which may hold a trace.
const LARGEST: u64 = 64 << 20;

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Order {
    Line(String),
    Pick(usize),
    Choice(usize),
    Click(String),
    /// The name of a file, and its text.
    Trace(String, String),
}

pub enum Job {
    /// An order from a page that shows this revision of the view.
    Obey(u64, Order),
    Picture,
    Constants,
    Chart,
    Trace,
}

/// A status and a body, which is JSON if the status is 200.
pub type Answer = (u16, String);

pub struct Server {
    port: u16,
    token: String,
    nonce: String,
    /// The latest view and its revision. It is served even while the session is busy.
    view: Mutex<(u64, String)>,
    jobs: Sender<(Job, Sender<Answer>)>,
}

fn secret() -> io::Result<String> {
    let mut bytes = [0; 16];
    File::open("/dev/urandom")?.read_exact(&mut bytes)?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

impl Server {
    /// Port 0 stands for any that is free.
    pub fn start(port: u16, jobs: Sender<(Job, Sender<Answer>)>) -> io::Result<Arc<Server>> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let (port, token, nonce) = (listener.local_addr()?.port(), secret()?, secret()?);
        let server = Arc::new(Server { port, token, nonce, view: Mutex::default(), jobs });
        let (http, shared) = (
            tiny_http::Server::from_listener(listener, None).map_err(io::Error::other)?,
            server.clone(),
        );
        thread::spawn(move || {
            for request in http.incoming_requests() {
                let server = shared.clone();
                let _ = thread::Builder::new().spawn(move || server.serve(request));
            }
        });
        Ok(server)
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    pub fn publish(&self, revision: u64, view: String) {
        *self.view.lock().unwrap_or_else(PoisonError::into_inner) = (revision, view);
    }

    fn serve(&self, mut request: Request) {
        let (kind, (status, body)) = match self.admitted(&request) {
            None => {
                ("text/plain", (403, "Open the address that `ebrust animate` has printed.".into()))
            }
            Some(path) if path.is_empty() => ("text/html", (200, page::live(&self.nonce))),
            Some(path) => ("application/json", self.answer(&path, &mut request)),
        };
        let headers = [
            (
                "Content-Type",
                format!("{}; charset=utf-8", if status == 200 { kind } else { "text/plain" }),
            ),
            ("Content-Security-Policy", "frame-ancestors 'none'".into()),
            ("X-Content-Type-Options", "nosniff".into()),
            ("Referrer-Policy", "same-origin".into()),
            ("Cache-Control", "no-store".into()),
        ];
        let headers =
            headers.into_iter().filter_map(|(name, value)| Header::from_bytes(name, value).ok());
        let response =
            Response::from_data(body).with_status_code(status).with_chunked_threshold(usize::MAX);
        let _ = request.respond(headers.fold(response, Response::with_header));
    }

    /// The path after the token. Another site's name may lead to this port, so Host counts too.
    fn admitted(&self, request: &Request) -> Option<String> {
        let header = |name| {
            request.headers().iter().find(|own| own.field.equiv(name)).map(|own| own.value.as_str())
        };
        let host = header("Host")?;
        let is_own =
            ["127.0.0.1", "localhost"].iter().any(|own| host == format!("{own}:{}", self.port));
        let is_same_origin = header("Origin").is_none_or(|own| own == format!("http://{host}"));
        let (token, path) = request.url().strip_prefix('/')?.split_once('/')?;
        // The time of the comparison tells nothing of where the first difference is.
        let difference = token.bytes().zip(self.token.bytes()).fold(0, |all, (a, b)| all | (a ^ b));
        (is_own && is_same_origin && token.len() == self.token.len() && difference == 0)
            .then(|| path.into())
    }

    fn answer(&self, path: &str, request: &mut Request) -> Answer {
        #[derive(Deserialize)]
        struct Sent {
            revision: u64,
            order: Order,
        }
        let job = match (request.method(), path) {
            (Method::Get, "picture") => Job::Picture,
            (Method::Get, "constants") => Job::Constants,
            (Method::Get, "chart") => Job::Chart,
            (Method::Get, "trace") => Job::Trace,
            (Method::Get, _) if let Some(known) = path.strip_prefix("view/") => {
                let view = self.view.lock().unwrap_or_else(PoisonError::into_inner);
                let is_new = view.0 > 0 && known != view.0.to_string();
                return if is_new { (200, view.1.clone()) } else { (204, String::new()) };
            }
            (Method::Post, "cancel") => {
                interrupt::flag().store(true, Ordering::Relaxed);
                return (204, String::new());
            }
            (Method::Post, "order") => {
                match serde_json::from_reader(io::BufReader::new(request.as_reader().take(LARGEST)))
                {
                    Ok(Sent { revision, order }) => Job::Obey(revision, order),
                    Err(why) => {
                        return (
                            400,
                            format!(
                                "The order cannot be read, or has over {} MiB: {why}",
                                LARGEST >> 20
                            ),
                        );
                    }
                }
            }
            _ => return (404, "There is no such page.".into()),
        };
        let (sender, answer) = mpsc::channel();
        let _ = self.jobs.send((job, sender));
        answer.recv().unwrap_or((503, "The animator has ended.".into()))
    }
}
