//! Headless Chromium, driven through a pair of pipes, so that no port is opened.

use std::env;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --remote-debugging-pipe";
/// It only keeps a failing test from hanging.
const PATIENCE: Duration = Duration::from_secs(180);

pub struct Browser {
    child: Child,
    messages: Receiver<Value>,
    session: Option<String>,
    calls: u64,
    /// What the browser has said unasked since the page was opened.
    events: Vec<Value>,
    _profile: TempDir,
}

impl Browser {
    pub fn start() -> Browser {
        let profile = tempfile::tempdir().unwrap();
        let is_root = profile.path().metadata().unwrap().uid() == 0;
        // Chromium reads commands from descriptor 3, and answers on 4.
        let mut command = Command::new("sh");
        command.args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#]);
        command.arg(env::var_os("CHROMIUM").unwrap_or("chromium".into()));
        command.args(FLAGS.split_whitespace()).args(is_root.then_some("--no-sandbox"));
        command.arg(format!("--user-data-dir={}", profile.path().display())).arg("about:blank");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (sender, messages) = mpsc::channel();
        let answers = BufReader::new(child.stdout.take().unwrap()).split(0).map_while(Result::ok);
        let mut answers = answers.map(|bytes| serde_json::from_slice(&bytes).unwrap());
        thread::spawn(move || answers.try_for_each(|answer| sender.send(answer)));
        let events = Vec::new();
        let mut own =
            Browser { child, messages, session: None, calls: 0, events, _profile: profile };
        let target = own.call("Target.createTarget", json!({"url": "about:blank"}));
        let attach = json!({"targetId": target["targetId"], "flatten": true});
        own.session =
            own.call("Target.attachToTarget", attach)["sessionId"].as_str().map(Into::into);
        for domain in ["Page", "Network", "Log", "Runtime"] {
            own.call(&format!("{domain}.enable"), json!({}));
        }
        own
    }

    pub fn open(&mut self, page: &Path) {
        self.visit(&format!("file://{}", page.display()));
    }

    pub fn visit(&mut self, address: &str) {
        self.events.clear();
        self.call("Page.navigate", json!({"url": address}));
        while self.told("Page.loadEventFired").is_empty() {
            let event = self.next();
            self.events.push(event);
        }
    }

    pub fn eval(&mut self, script: &str) -> Value {
        let reply =
            self.call("Runtime.evaluate", json!({"expression": script, "returnByValue": true}));
        assert!(reply["exceptionDetails"].is_null(), "{reply}");
        reply["result"]["value"].clone()
    }

    /// The text of each element that matches and can be seen.
    pub fn seen(&mut self, selector: &str) -> Vec<String> {
        let all = format!("[...document.querySelectorAll({})]", json!(selector));
        let texts =
            format!("{all}.filter(e => e.checkVisibility()).map(e => e.textContent.trim())");
        serde_json::from_value(self.eval(&texts)).unwrap()
    }

    pub fn told(&self, method: &str) -> Vec<&Value> {
        self.events.iter().filter(|event| event["method"] == method).collect()
    }

    pub fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.calls += 1;
        let mut message = json!({"id": self.calls, "method": method, "params": parameters});
        if let Some(session) = &self.session {
            message["sessionId"] = json!(session);
        }
        let pipe = self.child.stdin.as_mut().unwrap();
        pipe.write_all(format!("{message}\0").as_bytes()).expect(MISSING);
        loop {
            let answer = self.next();
            if answer["id"] == self.calls {
                assert!(answer["error"].is_null(), "{method}: {answer}");
                return answer["result"].clone();
            }
            self.events.push(answer);
        }
    }

    fn next(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE).expect(MISSING);
        assert_ne!(message["method"], "Page.javascriptDialogOpening", "a model's script ran");
        message
    }
}

const MISSING: &str = "Chromium does not answer: put `chromium` on the PATH, or set CHROMIUM";

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
