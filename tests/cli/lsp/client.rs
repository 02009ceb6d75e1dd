//! Just enough of an editor.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{fs, thread};

use percent_encoding::percent_decode_str;
use serde_json::{Value, json};

use crate::support::{Bench, eventually};

pub const C0: &str = include_str!("../../neovim/model/c0.eventb");
pub const M0: &str = include_str!("../../neovim/model/m0.eventb");
pub const M1: &str = include_str!("../../neovim/model/m1.eventb");
const FOLDER: &str = "gare d'été [1]";

pub struct Client {
    pub bench: Bench,
    pub server: Child,
    messages: Receiver<Value>,
    texts: HashMap<String, String>,
    /// The last list for each file, by its name.
    diagnostics: HashMap<String, Vec<Value>>,
    pub refreshes: usize,
    requests: usize,
}

impl Client {
    /// A server that has been told nothing, and a folder with the three components.
    pub fn spawn(bench: Bench, flags: &[&str]) -> Client {
        let mut command = bench.command(&[&["lsp", "--stdio"], flags].concat());
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        thread::spawn(move || while read(&mut output).is_some_and(|m| sender.send(m).is_ok()) {});
        fs::create_dir(bench.path(FOLDER)).unwrap();
        let (texts, diagnostics) = Default::default();
        let mut client =
            Client { bench, server, messages, texts, diagnostics, refreshes: 0, requests: 0 };
        for (file, text) in [("c0.eventb", C0), ("m0.eventb", M0), ("m1.eventb", M1)] {
            client.write(file, text);
        }
        client
    }

    pub fn start() -> Client {
        Client::spawn(Bench::new(""), &[]).initialized(json!({"capabilities": {}}))
    }

    pub fn initialized(mut self, params: Value) -> Client {
        assert_eq!(self.request("initialize", params)["result"]["serverInfo"]["name"], "ebrust");
        self.notify("initialized", json!({}));
        self
    }

    pub fn send(&mut self, body: &str) {
        let input = self.server.stdin.as_mut().unwrap();
        write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.requests += 1;
        let id = self.requests;
        let request = json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params});
        self.send(&request.to_string());
        let mut messages = std::iter::repeat_with(|| self.receive());
        messages.find(|message| message["id"] == id && message["method"].is_null()).unwrap()
    }

    /// The limit only keeps a failing test from hanging.
    pub fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(Duration::from_secs(120));
        let message = message.unwrap_or_else(|_| panic!("silence after {:#?}", self.diagnostics));
        if let Some(list) = message["params"]["diagnostics"].as_array() {
            self.diagnostics.insert(self.file(&message["params"]["uri"]), list.clone());
        }
        self.refreshes += usize::from(message["method"] == "workspace/inlayHint/refresh");
        message
    }

    /// The brackets are left as they are, as some editors do.
    pub fn document(&self, file: &str) -> Value {
        let path = self.bench.path("gare%20d'%c3%a9t%c3%a9%20[1]").join(file);
        let uri =
            if file.contains(':') { file.into() } else { format!("file://{}", path.display()) };
        json!({"uri": uri})
    }

    pub fn file(&self, uri: &Value) -> String {
        let uri = percent_decode_str(uri.as_str().unwrap()).decode_utf8().unwrap();
        let folder = format!("file://{}/", self.bench.path(FOLDER).display());
        uri.strip_prefix(&folder).unwrap_or(&uri).into()
    }

    /// Behind the editor's back.
    pub fn write(&mut self, file: &str, text: &str) {
        fs::write(self.bench.path("draft"), text).unwrap();
        fs::rename(self.bench.path("draft"), self.bench.path(FOLDER).join(file)).unwrap();
        self.texts.insert(file.into(), text.into());
    }

    pub fn open(&mut self, file: &str, text: &str) {
        let uri = &self.document(file)["uri"];
        let item = json!({"uri": uri, "languageId": "eventb", "version": 0, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
        self.texts.insert(file.into(), text.into());
    }

    pub fn edit(&mut self, file: &str, text: &str) {
        let id = json!({"uri": self.document(file)["uri"], "version": 1});
        let params = json!({"textDocument": id, "contentChanges": [{"text": text}]});
        self.notify("textDocument/didChange", params);
        self.texts.insert(file.into(), text.into());
    }

    pub fn save(&mut self, file: &str, text: &str) {
        self.edit(file, text);
        self.write(file, text);
        self.notify("textDocument/didSave", json!({"textDocument": self.document(file)}));
    }

    /// The position of the `$` in `marked`, the rest of which occurs in the file.
    pub fn position(&self, file: &str, marked: &str) -> Value {
        let (text, mark) = (&self.texts[file], marked.find('$').unwrap());
        let before = &text[..text.find(&marked.replace('$', "")).expect(marked) + mark];
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        json!({"line": before.matches('\n').count(), "character": column})
    }

    pub fn ask(&mut self, what: &str, file: &str, marked: &str) -> Value {
        let (document, position) = (self.document(file), self.position(file, marked));
        let params = json!({"textDocument": document, "position": position});
        let response = self.request(&format!("textDocument/{what}"), params);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    pub fn hover(&mut self, file: &str, marked: &str) -> String {
        self.ask("hover", file, marked)["contents"]["value"].as_str().unwrap_or_default().into()
    }

    pub fn shown(&self, file: &str, code: &str) -> Vec<Value> {
        let all = self.diagnostics.get(file).into_iter().flatten();
        all.filter(|diagnostic| diagnostic["code"] == code).cloned().collect()
    }

    /// Waits until the file has diagnostics with this code.
    pub fn gets(&mut self, file: &str, code: &str) -> Vec<Value> {
        self.gets_all(file, code, 1)
    }

    /// Waits until the run has ended, and gives the verdicts of the label.
    pub fn settled(&mut self, file: &str, marked: &str) -> String {
        eventually("the verdicts", || {
            let text = self.hover(file, marked);
            (!text.contains("the prover is at work")).then_some(text)
        })
    }

    /// Waits until so many diagnostics have this code.
    pub fn gets_all(&mut self, file: &str, code: &str, count: usize) -> Vec<Value> {
        while self.shown(file, code).len() < count {
            self.receive();
        }
        self.shown(file, code)
    }

    /// Waits until it has none.
    pub fn loses(&mut self, file: &str, code: &str) {
        while !self.shown(file, code).is_empty() {
            self.receive();
        }
    }

    pub fn exit_status(&mut self) -> Option<i32> {
        eventually("the server ends", || self.server.try_wait().unwrap()).code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn read(output: &mut BufReader<impl Read>) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&length| length > 0)?;
    }
    let length = header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
    let mut body = vec![0; length];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}
